package runs

import (
	"cmp"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/blocks"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/kway"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/engine/ranges"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A worker sorts and writes the tasks of a run, one at a time.
type worker struct {
	coder   *order.Coder
	kernel  *heap.Kernel
	noSplit bool

	sorter  *pieces.Sorter
	merger  *blocks.Merger
	fetcher arena.Fetcher

	lines       arena.Lines // the text of the run
	scratchSize int         // from the run's ranges.Plan

	task     ranges.Task      // the task that is being written
	portions []blocks.Portion // the task's portions, in input order
	gathered pieces.Range     // the lines of the portions that are being sorted

	_ [64]byte // keeps the next worker off this cache line
}

func newWorker(o *order.Order, options Options) *worker {
	kind := cmp.Or(options.Heap, heap.Smooth)
	w := &worker{coder: order.NewCoder(o), kernel: heap.NewKernel(kind), noSplit: options.NoSplit}
	w.sorter = pieces.NewSorter(w.coder, w.kernel)
	rule := kway.Rule{Stable: kind == heap.Smooth, Pairing: kind == heap.Pairing}
	w.merger = blocks.NewMerger(w.coder, rule, w.sortBetweenBlocks)
	return w
}

// addCounts adds the work of the worker's heaps to stats.
func (w *worker) addCounts(stats *Stats) {
	stats.Counts.Add(w.kernel.Counts())
	stats.Counts.Add(heap.Counts(w.merger.Counts()))
	sorted := w.sorter.Counts()
	stats.Counts.Add(heap.Counts{Links: sorted.Links, Comparisons: sorted.Comparisons})
	stats.Heaps += sorted.Heaps
	stats.HeapItems += sorted.Items
}

// write writes the sorted lines of a task, by the cheapest method that applies.
func (w *worker) write(out *emit.Buffer, task ranges.Task) {
	w.task = task
	w.portions = task.Portions(w.portions[:0])
	if task.Equal {
		w.writeEqual(out)
		return
	}
	if sequences := w.merger.Sequences(&w.lines, w.portions); sequences != nil {
		w.gathered.Reset(w.lines, w.scratchSize)
		w.sorter.Merge(&w.gathered, sequences)
		w.gathered.Write(out, w.coder.Groups())
		return
	}
	if w.merger.Merge(out, &w.lines, w.portions, w.scratchSize) {
		return
	}
	w.gather(w.portions)
	w.fetch()
	w.sort()
	w.gathered.Write(out, w.coder.Groups())
}

// writeEqual writes a task whose lines all compare equal.
func (w *worker) writeEqual(out *emit.Buffer) {
	policy := w.coder.Groups()
	if !policy.KeepsOnlyFirst() && !w.coder.IsTotal() {
		w.gather(w.portions)
		w.fetch()
		w.gathered.Write(out, policy)
		return
	}
	// Either the later lines are not written or they are copies of the first, so they need not be fetched.
	group := emit.Group{First: w.lines.Get(w.portions[0].Refs[0])}
	for _, part := range w.portions {
		group.Count += int64(arena.Count(part.Refs))
	}
	group.Close(out, policy)
}

// sortBetweenBlocks is the merger's callback. It sorts the lines of the
// unsorted portions. It only prefetches them, since the merger needs refs to
// the run's own text.
func (w *worker) sortBetweenBlocks(unsorted []blocks.Portion) []arena.Ref {
	w.gather(unsorted)
	arena.Prefetch(w.lines.Text, w.gathered.Refs)
	w.sort()
	return w.gathered.Refs
}

// gather collects the lines of the portions in w.gathered. It keeps their
// symbols only if all portions have symbols.
func (w *worker) gather(portions []blocks.Portion) {
	r := &w.gathered
	r.Reset(w.lines, w.scratchSize)
	for _, part := range portions {
		r.Refs = append(r.Refs, part.Refs...)
		r.Symbols = append(r.Symbols, part.Symbols...)
	}
	if len(r.Symbols) < len(r.Refs) {
		r.Symbols = r.Symbols[:0]
	}
}

func (w *worker) fetch() {
	w.gathered.Lines = w.fetcher.Fetch(w.lines, w.gathered.Refs, w.scratchSize)
}

func (w *worker) sort() {
	if w.noSplit {
		w.sorter.SortUnsplit(&w.gathered)
	} else {
		w.sorter.Sort(&w.gathered, w.task.Common)
	}
}
