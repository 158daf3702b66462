package logs

import (
	"cmp"
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A preamble is the lines above a log's first timestamp. They belong to its first entry, so they have to
// wait for that entry's key. There may be many megabytes of them, which wait in a spool.
//
// Nor should the engine get them as one line, which it would have to hold whole. So they go to it
// in pieces, each a keyed line with the same key. The sort is stable, and keeps those together.
type preamble struct {
	buffered []byte        // escaped
	spool    io.ReadWriter // the lines before the latest; nil if there are none
}

func (b *preamble) empty() bool { return len(b.buffered) == 0 && b.spool == nil }

// add takes a line with its end.
func (b *preamble) add(in *format.Input, line []byte) error {
	b.buffered = keyed.AppendEscaped(b.buffered, line)
	if len(b.buffered) < windowSize {
		return nil
	}
	if b.spool == nil {
		b.spool = in.NewSpool()
	}
	_, err := b.spool.Write(b.buffered)
	b.buffered = b.buffered[:0]
	return err
}

// preambleReader returns a reader of what a banner has in its spool, after the start of the first
// entry's keyed line. That line is left open for the rest of the entry.
func (r *reader) preambleReader(spool io.Reader, start []byte) io.Reader {
	window := lineio.NewWindow(spool, r.lineEnd, mem.Grow(nil, windowSize+2*mem.Slack), 1)
	first := true
	return lineio.NewFilter(func(dst []byte) ([]byte, error) {
		if err := window.Fill(context.Background()); err != nil || len(window.Lines()) == 0 {
			return dst, cmp.Or(err, io.EOF)
		}
		switch {
		case first:
			dst = append(dst, start...)
		case !r.WholeRecords: // a new piece starts
			dst = append(append(dst, keyed.Delimiter), start...)
			r.extraLines.Add(1)
		}
		first = false
		dst = append(mem.Grow(dst, len(window.Lines())), window.Lines()...)
		window.Consume(len(window.Lines()))
		return dst, nil
	})
}

// ExtraLines returns how many more lines the engine has been given than there are entries.
func (f *Format) ExtraLines() int64 { return f.extraLines.Load() }
