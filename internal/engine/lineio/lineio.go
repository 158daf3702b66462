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

// Around returns the bounds of the line in which text[at] lies, the end being
// the offset of its delimiter. The text must end with a delimiter.
func Around(text []byte, at int, delimiter byte) (start, end int) {
	return scan.LastIndex(text[:at], delimiter) + 1, End(text, at, delimiter)
}

// End is Around for a caller that needs no start.
func End(text []byte, at int, delimiter byte) int { return at + bytes.IndexByte(text[at:], delimiter) }

// A StrictWriter skips empty writes and lets no short one pass for success.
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

// A Staller is a reader that can tell when its writer has fallen behind. Whoever
// has lines to work on should then not read: that writer may be waiting for them.
type Staller interface {
	Stalled() bool
}

// Stalled reports whether src is a Staller that is stalled.
func Stalled(src io.Reader) bool {
	s, ok := src.(Staller)
	return ok && s.Stalled()
}

// A DeferredValidator is a reader that must see the unusual values in its lines, for instance to warn
// of them, but may leave it to whoever makes their keys to notice the first.
type DeferredValidator interface {
	// DefersValidation reports whether it does that.
	DefersValidation() bool

	// ValidateFrom takes back the text that was read last, which starts after so many lines. It is
	// then read again, and the reader is no longer DefersValidation.
	ValidateFrom(text []byte, lines int64)
}

// DefersValidation reports whether src is a DeferredValidator that is DefersValidation.
func DefersValidation(src io.Reader) bool {
	r, ok := src.(DeferredValidator)
	return ok && r.DefersValidation()
}

// An Outliner is a reader that may know where the lines that it gives end, and what they share.
type Outliner interface {
	// ReadOutlined is Read, but may also append to outline the lines of all that it reads.
	ReadOutlined(p []byte, outline *frontcode.Outline) (int, error)
}

// A Sizer is a reader that may know about how much it has in all.
type Sizer interface {
	Size() int64 // 0 if it does not
}

// Size returns that of a Sizer, and otherwise 0.
func Size(src io.Reader) int64 {
	if s, ok := src.(Sizer); ok {
		return s.Size()
	}
	return 0
}

// A Borrower is a reader that needs much memory, which must come out of the budget
// of whoever reads it. That may change as it is read.
type Borrower interface {
	Borrowed() int64
}

// A Depositor is a reader whose own workers can put its lines where they are wanted, which spares
// the caller of Read a copy that only one core could make.
type Depositor interface {
	// Deposits reports whether Deposit may be called.
	Deposits() bool

	// Deposit gives sink what Read would return next, up to the end of a line each time. It returns
	// nil if sink refuses more, and io.EOF at the end. Either way, all that was reserved has been stored.
	Deposit(sink Sink) error
}

// A Sink takes the text of a Depositor.
type Sink interface {
	// Reserve makes room for the next text, given its size and its number of delimiters. The text ends
	// with a delimiter. It returns a function that stores the text, and that any goroutine may call. It
	// returns nil if there is no room.
	Reserve(size, lines int) (store func(text []byte))
}

// ErrBadCount reports a reader that claims to have read what it cannot have.
var ErrBadCount = errors.New("a Read returned an impossible count")

// Read is src.Read with a check of the count, which code that has no bounds
// checks will go by.
func Read(src io.Reader, p []byte) (int, error) {
	n, err := src.Read(p[:len(p):len(p)])
	if n < 0 || n > len(p) {
		return 0, ErrBadCount
	}
	return n, err
}
