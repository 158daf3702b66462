package lineio

import (
	"bytes"
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Window buffers the next lines of a stream. Its buffer grows only for a line
// that does not fit. If the stream's last line has no delimiter, it adds one.
type Window struct {
	src       io.Reader
	delimiter byte
	minRead   int
	buffer    []byte // its length is what has been read
	start     int    // the start of the unconsumed lines
	end       int    // the end of the last whole line
	ended     bool
}

// reserved is the capacity that reads leave unused: for an added final
// delimiter, and for code that reads past the end of a line.
const reserved = 1 + mem.Slack

// alignment is the size of a cache line. The kernel copies about 5% faster if
// source and destination have the same alignment, so reads start and end at
// multiples of it where they can.
const alignment = 64

// NewWindow returns an empty Window that reads src into buffer. Once it holds a
// line, it makes no read smaller than minRead.
func NewWindow(src io.Reader, delimiter byte, buffer []byte, minRead int) *Window {
	minRead = (max(minRead, 1) + alignment - 1) &^ (alignment - 1)
	return &Window{src: src, delimiter: delimiter, buffer: buffer[:0], minRead: minRead}
}

// Lines returns the whole lines in the window, valid until the next Fill.
func (w *Window) Lines() []byte { return w.buffer[w.start:w.end] }

// Consume drops the first n bytes of Lines.
func (w *Window) Consume(n int) { w.start += n }

// Ended reports whether Lines is all that remains of the stream.
func (w *Window) Ended() bool { return w.ended }

// NeedsFill reports whether Fill is worth calling: the stream has not ended,
// and the window either has no line, or is at most half full and has space for
// a read.
func (w *Window) NeedsFill() bool {
	lines := w.end - w.start
	free := cap(w.buffer) - reserved - (len(w.buffer) - w.start)
	return !w.ended && (lines == 0 || lines <= cap(w.buffer)/2 && free >= w.minRead)
}

// Fill reads until the buffer is full or the source stalls. Unless the stream
// has ended, the window then has at least one line. Fill must run under
// parallel.Guard.
func (w *Window) Fill(ctx context.Context) error { return w.FillPast(ctx, 0) }

// FillPast is like Fill, but keeps reading until Lines is longer than n bytes.
func (w *Window) FillPast(ctx context.Context, n int) error {
	return w.fill(ctx, n, func() bool { return true })
}

// FillWhile is like Fill, but calls wanted after each read. If wanted returns
// false and the window has a line, it stops reading.
func (w *Window) FillWhile(ctx context.Context, wanted func() bool) error {
	return w.fill(ctx, 0, wanted)
}

func (w *Window) fill(ctx context.Context, minSize int, wanted func() bool) error {
	w.moveTo(w.buffer)
	for more := true; !w.ended; more = wanted() {
		full := w.full()
		if len(w.Lines()) > minSize && (full || !more || Stalled(w.src)) {
			break
		}
		if full {
			w.buffer = mem.Grow(w.buffer, min(len(w.buffer), w.end+MaxLine-len(w.buffer))+w.minRead+reserved)
		}
		if err := w.read(ctx); err != nil {
			return err
		}
	}
	return nil
}

// FillInto moves the window to another buffer, which must be large enough for
// its contents, and reads until that is full or the source stalls. It returns
// the old buffer, whose contents stay unchanged, so earlier results of Lines
// remain valid.
func (w *Window) FillInto(ctx context.Context, buffer []byte) (old []byte, err error) {
	old = w.buffer
	w.moveTo(buffer)
	for err == nil && !w.ended && !w.full() && !Stalled(w.src) {
		err = w.read(ctx)
	}
	return old, err
}

// TakeAfter removes everything after the first n bytes of Lines from the
// window, including any incomplete last line, and returns a copy of it.
func (w *Window) TakeAfter(n int) []byte {
	w.end = w.start + n
	text := append(mem.Grow(nil, len(w.buffer)-w.end), w.buffer[w.end:]...)
	w.buffer = w.buffer[:w.end]
	w.ended = false
	return text
}

// Cap returns the size of the window's buffer.
func (w *Window) Cap() int { return cap(w.buffer) }

// moveTo moves the window's contents to the start of buffer, or a little
// further if that aligns the next read and leaves enough space for it.
func (w *Window) moveTo(buffer []byte) {
	kept, lines := w.buffer[w.start:], len(w.Lines())
	w.start = -len(kept) & (alignment - 1)
	if w.start+len(kept)+w.minRead+reserved > cap(buffer) {
		w.start = 0
	}
	w.end = w.start + lines
	w.buffer = append(buffer[:w.start], kept...)
}

func (w *Window) full() bool { return cap(w.buffer)-reserved-len(w.buffer) < w.minRead }

func (w *Window) read(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	old := len(w.buffer)
	size := (cap(w.buffer) - reserved - old) &^ (alignment - 1)
	n, err := Read(w.src, w.buffer[old:old+size])
	w.buffer = w.buffer[:old+n]
	w.ended = err == io.EOF
	if w.ended && len(w.buffer) > w.end && w.buffer[len(w.buffer)-1] != w.delimiter {
		w.buffer = append(w.buffer, w.delimiter)
	}
	fresh := w.buffer[old:]
	length := len(w.buffer) - w.end
	if first := bytes.IndexByte(fresh, w.delimiter); first >= 0 {
		length = old + first - w.end
		w.end = old + scan.LastIndex(fresh, w.delimiter) + 1
	}
	switch {
	case length > MaxLine:
		return ErrLineTooLong
	case w.ended:
		return nil
	}
	return err
}
