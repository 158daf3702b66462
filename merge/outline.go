package merge

import (
	"context"
	"math"

	"github.com/smoothsort/smoothsort/internal/engine/frontcode"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
)

// The decoder of a spilled run provides an outline of each block, which says
// where its lines end and saves the index most of its work. Each block is
// indexed as soon as it is read. So one outline buffer for each worker is
// enough, and reading stops as soon as the index is full.

// An outlinedReader adapts a lineio.Outliner to the io.Reader that a window
// needs, and keeps the outline of the latest read.
type outlinedReader struct {
	src     lineio.Outliner
	outline *frontcode.Outline // receives the outline; nil while none is wanted
}

func (r *outlinedReader) Read(p []byte) (int, error) {
	if r.outline != nil {
		*r.outline = (*r.outline)[:0]
	}
	return r.src.ReadOutlined(p, r.outline)
}

// readOutlined is like read, for a stream that provides outlines. It also
// indexes what it reads.
func (s *stream) readOutlined(ctx context.Context, w *worker) error {
	s.drop()
	s.index.Extend(w.comparer, math.MaxInt)
	if !s.needsRead() {
		return nil
	}
	s.outlined.outline = &w.outline
	defer func() { s.outlined.outline = nil }()
	return s.fillWindow(ctx, w.comparer.Delimiter(), func() bool {
		s.index.SetText(s.window.Lines())
		s.index.ExtendOutlined(w.comparer, w.outline)
		return s.fullyIndexed()
	})
}
