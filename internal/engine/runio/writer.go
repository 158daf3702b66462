package runio

import (
	"cmp"
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/pagecache"
)

// A Writer writes one run. It does not buffer: each Write ends a block, so writes should be large.
// Once a write to the destination has failed, Write, WritePacked and Close return that error.
type Writer struct {
	dst       io.Writer
	chooser   *effort.Chooser
	frontCode bool // the run has version 2, which allows front-coded blocks
	delimiter byte

	started bool
	chain   uint32
	size    int64
	scratch []byte
	err     error
}

// NewWriter returns a Writer to dst for lines that end with delimiter. The Writer may read up to mem.Slack
// bytes of spare capacity beyond the text that it is given, and is fastest if the text has that much.
func NewWriter(dst io.Writer, chooser *effort.Chooser, delimiter byte) *Writer {
	return &Writer{dst: dst, chooser: chooser, frontCode: true, delimiter: delimiter}
}

// NewVersion1Writer returns a Writer that treats its data as plain bytes rather than lines, and writes
// version 1 of the format.
func NewVersion1Writer(dst io.Writer, level effort.Level) *Writer {
	return &Writer{dst: dst, chooser: effort.Fixed(level)}
}

// NewFailingWriter returns a Writer whose writes and Close all return err.
func NewFailingWriter(err error) *Writer { return &Writer{dst: io.Discard, err: err} }

// Write adds p to the run.
func (w *Writer) Write(p []byte) (n int, err error) {
	for n < len(p) {
		size, _ := nextBlock(p[n:], w.frontCode, w.delimiter)
		w.scratch = w.Pack(w.scratch[:0], p[n:n+size])
		if err := w.WritePacked(w.scratch); err != nil {
			return n, err
		}
		n += size
	}
	return n, w.err
}

// Pack is the costly half of Write: it appends to dst the blocks that hold text,
// for WritePacked. Any number of goroutines may call it at any time.
func (w *Writer) Pack(dst, text []byte) []byte {
	if len(text) == 0 || w.chooser == nil { // a zero or failing Writer has no chooser
		return dst
	}
	p := packers.Get().(*packer)
	defer packers.Put(p)
	p.level = w.chooser.Choose(len(text))
	p.frontCode = w.frontCode && p.level != effort.None
	p.delimiter = w.delimiter
	p.result = effort.PackResult{}
	dst = p.appendBlocks(dst, text)
	w.chooser.RecordPacked(p.level, p.result)
	return dst
}

// WritePacked adds blocks from Pack to the run.
func (w *Writer) WritePacked(packed []byte) error {
	if err := w.addToChain(packed); err != nil {
		return err
	}
	return w.timeWrite(len(packed), func() error { return w.write(packed) })
}

// A ConcurrentWriter is a destination for a run that can take several writes at once.
type ConcurrentWriter interface {
	io.Writer

	// Concurrency returns how many consecutive writes can be under way without waiting for each other.
	Concurrency() int

	// StartWrite gives p its place after the bytes of all earlier calls, and returns a function that writes it. Any
	// goroutine may call that function, but only once the functions from all earlier calls have been called.
	StartWrite(p []byte) (finish func() error)
}

// Concurrency returns that of the destination if it is a ConcurrentWriter, and otherwise 1. StartWritePacked may be
// called only if it is more than 1.
func (w *Writer) Concurrency() int {
	if dst, ok := w.dst.(ConcurrentWriter); ok {
		return dst.Concurrency()
	}
	return 1
}

// StartWritePacked is like WritePacked, but leaves the write itself to the function that it returns, as
// ConcurrentWriter.StartWrite does. If that function fails, the caller must abandon the run.
func (w *Writer) StartWritePacked(packed []byte) (finish func() error) {
	err := cmp.Or(w.addToChain(packed), w.write(nil)) // writing nothing starts the run, if it is new
	if err != nil || len(packed) == 0 {
		return func() error { return err }
	}
	write := w.dst.(ConcurrentWriter).StartWrite(packed)
	return func() error { return w.timeWrite(len(packed), write) }
}

// addToChain adds the checksums and sizes of blocks to those of the run.
func (w *Writer) addToChain(packed []byte) error {
	for rest := packed; len(rest) > 0; {
		if len(rest) < headerSize || (*header)(rest).storedSize() > int64(len(rest)-headerSize) {
			return errors.New("codec: WritePacked needs whole blocks from Pack")
		}
		h := (*header)(rest)
		w.chain = h.extendChain(w.chain)
		w.size += h.rawSize()
		rest = rest[headerSize+h.storedSize():]
	}
	return nil
}

// timeWrite calls write, which writes size bytes, and tells an adaptive chooser how long that took.
func (w *Writer) timeWrite(size int, write func() error) (err error) {
	if !w.chooser.IsAdaptive() {
		return write()
	}
	took, waited := pagecache.TimeWrite(size, func() { err = write() })
	w.chooser.RecordWrite(size, took, waited)
	return err
}

// Size returns the number of bytes in the run so far, before compression.
func (w *Writer) Size() int64 { return w.size }

// Close marks the end of the run. It does not close the underlying writer.
func (w *Writer) Close() error {
	end := endHeader(w.chain)
	err := w.write(end[:])
	if err == nil {
		w.err = errors.New("codec: the Writer is closed")
	}
	return err
}

func (w *Writer) write(b []byte) error {
	if w.dst == nil {
		w.err = errors.New("codec: the Writer has no destination; use NewWriter")
	}
	dst := lineio.StrictWriter{Writer: w.dst}
	if w.err == nil && !w.started {
		w.started = true
		_, w.err = dst.Write(append([]byte(magic), w.version()))
	}
	if w.err == nil {
		_, w.err = dst.Write(b)
	}
	return w.err
}

func (w *Writer) version() byte {
	if w.frontCode {
		return version2
	}
	return version1
}
