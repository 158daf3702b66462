package lineio

import (
	"bytes"
	"io"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Filter is a reader of the text that a function makes, a stretch at a time.
type Filter struct {
	next   func(dst []byte) ([]byte, error)
	buffer []byte
	unread []byte
	err    error
}

// NewFilter returns a reader of what next appends to dst, up to its first error.
func NewFilter(next func(dst []byte) ([]byte, error)) *Filter { return &Filter{next: next} }

func (f *Filter) Read(p []byte) (int, error) {
	for len(f.unread) == 0 {
		if f.err != nil {
			return 0, f.err
		}
		f.buffer, f.err = f.next(f.buffer[:0])
		f.unread = f.buffer
	}
	n := copy(p, f.unread)
	f.unread = f.unread[n:]
	return n, nil
}

// A Rewriter passes on what a function makes of each line written to it. A line
// may arrive in pieces, but the last must have its delimiter.
type Rewriter struct {
	dst             io.Writer
	delimiter       byte
	rewrite         func(dst, line []byte) []byte
	partial, buffer []byte
}

// NewRewriter returns a Rewriter whose function gets lines without the delimiter.
func NewRewriter(dst io.Writer, delimiter byte, rewrite func(dst, line []byte) []byte) *Rewriter {
	return &Rewriter{dst: dst, delimiter: delimiter, rewrite: rewrite}
}

func (r *Rewriter) Write(p []byte) (int, error) {
	r.buffer = r.buffer[:0]
	for rest := p; len(rest) > 0; {
		line, after, whole := bytes.Cut(rest, []byte{r.delimiter})
		rest = after
		if !whole || len(r.partial) > 0 {
			r.partial = append(mem.Grow(r.partial, len(line)), line...)
			line = r.partial
		}
		if whole {
			r.buffer = r.rewrite(mem.Grow(r.buffer, len(line)), line)
			r.partial = r.partial[:0]
		}
	}
	if _, err := r.dst.Write(r.buffer); err != nil {
		return 0, err
	}
	return len(p), nil
}
