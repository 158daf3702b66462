package merge

import (
	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/kway"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A worker merges one range at a time.
type worker struct {
	*kway.Merger
	coder  *order.Coder
	kernel *heap.Kernel // for samples, and for sources that are not sorted
	spans  []kway.Span
}

func newWorker(o *order.Order, kind heap.Kind) *worker {
	coder := order.NewCoder(o)
	rule := kway.Rule{Stable: kind == heap.Smooth, Pairing: kind == heap.Pairing}
	return &worker{Merger: kway.New(coder, rule), coder: coder, kernel: heap.NewKernel(kind)}
}

// mergeRange merges the bytes from from[s] to to[s] of each stream s.
func (w *worker) mergeRange(out *emit.Buffer, streams []*stream, from, to []int) {
	w.spans = w.spans[:0]
	for i, s := range streams {
		if from[i] < to[i] {
			w.spans = append(w.spans, kway.Span{Text: s.Lines()[from[i]:to[i]], Counted: s.counted})
		}
	}
	w.Merge(out, w.spans)
}

// closeGroup writes the equal lines seen last, if they are dropped or counted.
func (w *worker) closeGroup(out *emit.Buffer) { w.Close(out, w.coder.Repeats() == order.Count) }
