package pieces

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Heap returns the indexes of keys in sorted order, and calls tie to order equal keys.
// heap.Kernel implements it.
type Heap interface {
	Sort(keys []uint64, tie func(i, j int) int) []uint32
}

// A heapSorter sorts with a Heap, and counts how often it does.
type heapSorter struct {
	heap         Heap
	heaps, items int64 // the number of sorts, and the total of their items
	pairs        int64 // the number of further sorts, of two items each, that sortPairs has done

	oldRefs []arena.Ref // the old order, while refs are rearranged
	sorted  []uint64
}

// order returns the indices of keys in sorted order. The result is valid until
// the next call.
func (h *heapSorter) order(keys []uint64, tie func(i, j int) int) []uint32 {
	h.heaps++
	h.items += int64(len(keys))
	return h.heap.Sort(keys, tie)
}

// sort orders refs by their symbols. It returns the sorted symbols, which are
// valid until the next call, and whether any two of them are equal.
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
