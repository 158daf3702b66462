// Package lineio reads and writes streams in whole lines.
package lineio

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/frontcode"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// MaxLine is the length of the longest line that is accepted. Without a limit,
// input such as /dev/zero would be read until the machine ran out of memory.
const MaxLine = 1 << 30

// ErrLineTooLong reports a line longer than MaxLine.
var ErrLineTooLong = errors.New("a line is longer than the limit of 1 GiB")

// Fill reads until p is full, src ends or fails, or ctx is cancelled. Unlike
// io.ReadFull it passes on io.EOF as it is, so that a decompressor's
// io.ErrUnexpectedEOF cannot be mistaken for the end.
func Fill(ctx context.Context, src io.Reader, p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		if err = ctx.Err(); err == nil {
			var got int
			got, err = Read(src, p[n:])
			n += got
		}
	}
	return n, err
}

// NoEOF turns io.EOF into io.ErrUnexpectedEOF, for a read that must not meet the end of its input.
func NoEOF(err error) error {
	if err == io.EOF {
		return io.ErrUnexpectedEOF
	}
	return err
}

// Cut returns the first line of text, without its delimiter, and what follows.
// The text must end with a delimiter.
func Cut(text []byte, delimiter byte) (line, rest []byte) {
	end := bytes.IndexByte(text, delimiter)
	return text[:end], text[end+1:]
}

// LineBounds returns the bounds of the line that contains text[at]. end is the
// offset of its delimiter. The text must end with a delimiter.
func LineBounds(text []byte, at int, delimiter byte) (start, end int) {
	return scan.LastIndex(text[:at], delimiter) + 1, LineEnd(text, at, delimiter)
}

// LineEnd returns the offset of the delimiter of the line that contains
// text[at].
func LineEnd(text []byte, at int, delimiter byte) int {
	return at + bytes.IndexByte(text[at:], delimiter)
}

// A StrictWriter skips empty writes, and turns a short write without an error
// into io.ErrShortWrite.
type StrictWriter struct{ io.Writer }

func (w StrictWriter) Write(p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	n, err := w.Writer.Write(p)
	if err == nil && n != len(p) {
		err = io.ErrShortWrite
	}
	return n, err
}

// A StallReporter is a reader that can tell when a Read would wait for the
// producer of its data. A caller that has lines to work on should not read
// then, because the producer may itself be waiting for the caller's output.
type StallReporter interface {
	Stalled() bool
}

// Stalled reports whether src is a StallReporter whose Read would wait.
func Stalled(src io.Reader) bool {
	s, ok := src.(StallReporter)
	return ok && s.Stalled()
}

// A DeferredValidator is a reader that can put off validating its lines until
// one of them looks suspect.
//
// Under keys such as times, durations and addresses, the input's format
// validates each value: it warns of values that it cannot read, and infers
// whether dates have the day or the month first. A merge or a check then parses
// the same value again to make its key. Deferred validation exists to avoid
// that: without it, merging logs with -m -k1,2t takes 1.36 times as long,
// because each time is parsed twice.
//
// A merge or a check makes every line's key in input order, so it can notice
// the first line that needs validation. That is a suspect line: one with a
// value that may call for a warning, or with a date whose reading is not yet
// settled (see order.Coder.AppendPrimaryKeys). The reader and its consumer work
// together in three steps:
//
// First, the reader validates the start of its input. If that leaves nothing
// undecided, it passes on its lines without validating them, and
// DefersValidation reports true.
//
// Second, the consumer makes keys, and stops before the first suspect line. If
// there is none, the rest of the input is parsed only once.
//
// Third, the consumer calls ValidateFrom to give back the suspect line and
// everything that it has read after it. It then reads that text again, and the
// reader validates every line from there to the end of the input.
type DeferredValidator interface {
	// DefersValidation reports whether the reader is passing on lines without
	// validating them, so that the caller must watch for suspect lines.
	DefersValidation() bool

	// ValidateFrom ends deferred validation. text is the end of what has been
	// read so far, and must start at the start of a line. lines is the number
	// of lines read before text, for the line numbers in messages. The
	// following reads return text again and then the rest of the input, all
	// validated.
	ValidateFrom(text []byte, lines int64)
}

// DefersValidation reports whether src is a DeferredValidator that is currently
// deferring validation.
func DefersValidation(src io.Reader) bool {
	r, ok := src.(DeferredValidator)
	return ok && r.DefersValidation()
}

// An Outliner is a reader that may already know where its lines end, and how
// long a prefix each shares with the previous line.
type Outliner interface {
	// ReadOutlined is like Read. It may also append to outline, and then
	// describes all the lines that it has read. outline may be nil.
	ReadOutlined(p []byte, outline *frontcode.Outline) (int, error)
}

// A Sizer is a reader that may know its approximate total size.
type Sizer interface {
	Size() int64 // 0 if unknown
}

// Size returns the size of src if it is a Sizer, and otherwise 0.
func Size(src io.Reader) int64 {
	if s, ok := src.(Sizer); ok {
		return s.Size()
	}
	return 0
}

// A MemoryBorrower is a reader that needs a lot of memory, which counts against
// the budget of its consumer. The amount may change as it is read.
type MemoryBorrower interface {
	Borrowed() int64
}

// Borrowed returns the memory of src if it is a MemoryBorrower, and otherwise 0.
func Borrowed(src io.Reader) int64 {
	if b, ok := src.(MemoryBorrower); ok {
		return b.Borrowed()
	}
	return 0
}

// A Depositor is a reader whose own workers can copy its lines to their
// destination in parallel. With Read, a single core would have to do that
// copying.
type Depositor interface {
	// Deposits reports whether Deposit may be called.
	Deposits() bool

	// Deposit passes sink the text that Read would return next, in pieces. It
	// returns nil if sink has no room for more or the next text must be taken by
	// Read, and io.EOF at the end of the input. In all cases, every piece that
	// was reserved has been stored.
	Deposit(sink Sink) error
}

// A Sink takes the text of a Depositor.
type Sink interface {
	// Reserve makes room for the next text, given its size, its number of delimiters, and how many of its
	// bytes follow the last delimiter. It returns a function that stores the text, and that any goroutine
	// may call. It returns nil if there is no room.
	Reserve(size, lines, unfinished int) (store func(text []byte))
}

// ErrBadCount reports a Read that returned a negative count, or one larger than
// its buffer.
var ErrBadCount = errors.New("a Read returned an impossible count")

// Read calls src.Read and checks the count that it returns, because code
// without bounds checks relies on that count.
func Read(src io.Reader, p []byte) (int, error) {
	n, err := src.Read(p[:len(p):len(p)])
	if n < 0 || n > len(p) {
		return 0, ErrBadCount
	}
	return n, err
}
