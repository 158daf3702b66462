package pieces

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Heap sorts as a heap.Kernel does.
type Heap interface {
	Sort(keys []uint64, tie func(i, j int) int) []uint32
}

// A heapSorter is where lines get their order.
type heapSorter struct {
	heap         Heap
	heaps, items int64 // how many heaps have sorted how many items

	oldRefs []arena.Ref // the old order, while refs are rearranged
	sorted  []uint64
}

// order returns the indices of some keys, in their order. It is valid until the next call.
func (h *heapSorter) order(keys []uint64, tie func(i, j int) int) []uint32 {
	h.heaps++
	h.items += int64(len(keys))
	return h.heap.Sort(keys, tie)
}

// sort rearranges refs by their symbols. It returns those in the new order, until the next
// call, and whether any two are the same.
func (h *heapSorter) sort(refs []arena.Ref, symbols []uint64, tie func(i, j int) int) (sorted []uint64, repeated bool) {
	from := h.order(symbols, tie)[:len(refs)]
	h.oldRefs = append(h.oldRefs[:0], refs...)
	h.sorted = mem.Resize(h.sorted, len(refs))
	oldRefs, sorted := h.oldRefs, h.sorted[:len(refs)]
	last := ^symbols[from[0]]
	for i, j := range from {
		symbol := symbols[j]
		refs[i] = oldRefs[j]
		sorted[i] = symbol
		if symbol == last {
			repeated = true
		}
		last = symbol
	}
	return sorted, repeated
}
