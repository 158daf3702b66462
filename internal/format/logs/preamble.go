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

// A preamble is the lines above a log's first timestamp. They belong to the first entry, so they
// have to wait for that entry's key. There may be many megabytes of them, which wait in a spool.
//
// The engine would have to hold a single keyed line in memory whole. Unless Config.WholeRecords
// forbids it, a long preamble is therefore passed on in pieces, each a keyed line with the same
// key. The sort is stable, and keeps the pieces together.
type preamble struct {
	buffered []byte        // the latest lines, escaped
	spool    io.ReadWriter // the lines before those in buffered; nil if there are none
}

func (p *preamble) empty() bool { return len(p.buffered) == 0 && p.spool == nil }

// add appends a line, which includes its line end.
func (p *preamble) add(in *format.Input, line []byte) error {
	p.buffered = keyed.AppendEscaped(p.buffered, line)
	if len(p.buffered) < windowSize {
		return nil
	}
	if p.spool == nil {
		p.spool = in.NewSpool()
	}
	_, err := p.spool.Write(p.buffered)
	p.buffered = p.buffered[:0]
	return err
}

// preambleReader returns a reader of the spooled part of a preamble as keyed lines. Each begins
// with start, which is the first entry's key and label. The last is left unterminated, so that the
// rest of the entry can follow.
func (r *reader) preambleReader(spool io.Reader, start []byte) io.Reader {
	window := newWindow(spool, r.lineEnd)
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
