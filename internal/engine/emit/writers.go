package emit

import "io"

// This file has the optional interfaces through which a Queue can use its destination better than by Write.

// A Packer is a writer whose costly step, such as compression, can be done
// ahead of time by many goroutines. *codec.Writer is one.
type Packer interface {
	Pack(dst, text []byte) []byte
	WritePacked(packed []byte) error
}

// A LinePacker is a Packer that may be able to pack lines that are scattered in
// memory, which saves copying them together first.
type LinePacker interface {
	// PacksLines reports whether PackLines may be called.
	PacksLines() bool

	// PackLines packs lines that are given as separate slices, each followed in
	// memory by its delimiter. It may change the elements of lines. It should
	// append at most as many bytes as the lines have with their delimiters.
	PackLines(dst []byte, lines [][]byte) []byte
}

// A ConcurrentPacker is a Packer that may be able to take several writes at once.
type ConcurrentPacker interface {
	// Concurrency returns how many consecutive writes can be under way without waiting for each other.
	// StartWritePacked may be called only if that is more than 1.
	Concurrency() int

	// StartWritePacked is like WritePacked, but only gives the text its place in the output, and returns a function
	// that writes it. Any goroutine may call that function, but only once the functions from all earlier calls have
	// been called.
	StartWritePacked(packed []byte) (finish func() error)
}

// An IsolatedWriter is a writer that can report that it shares no state with
// the code that reads the input, so that writes may run concurrently with
// reads. That cannot be assumed of a writer that a library caller supplies.
type IsolatedWriter interface {
	Isolated() bool
}

// Isolated reports whether dst is an IsolatedWriter whose Isolated method
// returns true.
func Isolated(dst io.Writer) bool {
	i, ok := dst.(IsolatedWriter)
	return ok && i.Isolated()
}
