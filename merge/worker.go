package merge

import (
	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/frontcode"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/kway"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A worker merges one range at a time.
type worker struct {
	*kway.Merger
	comparer *index.Comparer
	inputs   []kway.EntryRange
	outline  frontcode.Outline // of the block that it has just read
}

func newWorker(o *order.Order, kind heap.Kind) *worker {
	comparer := index.NewComparer(order.NewCoder(o))
	rule := kway.Rule{Stable: kind == heap.Smooth, Pairing: kind == heap.Pairing}
	return &worker{Merger: kway.New(comparer, rule), comparer: comparer}
}

// mergeRange merges the entries from from[s] to to[s] of each stream s.
func (w *worker) mergeRange(out *emit.Buffer, streams []*stream, from, to []int) {
	w.inputs = w.inputs[:0]
	for i, s := range streams {
		if from[i] < to[i] {
			w.inputs = append(w.inputs, kway.EntryRange{Index: &s.index, From: from[i], To: to[i]})
		}
	}
	w.Merge(out, w.inputs)
}
