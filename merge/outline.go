package merge

import (
	"context"
	"math"

	"github.com/smoothsort/smoothsort/internal/engine/frontcode"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
)

// A spilled run comes with an outline of each block, which spares the index most of its work.
// Each block is indexed as soon as it is read, so that outlines need no room but the worker's,
// and none is read that the index would not get to.

// An outlinedReader is what a window reads of such a run.
type outlinedReader struct {
	src     lineio.Outliner
	outline *frontcode.Outline // of the latest read; nil while none is wanted
}

func (r *outlinedReader) Read(p []byte) (int, error) {
	if r.outline != nil {
		*r.outline = (*r.outline)[:0]
	}
	return r.src.ReadOutlined(p, r.outline)
}

// readOutlined is read for such a run, and indexes it too.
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
