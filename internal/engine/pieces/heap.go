package pieces

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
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

	oldRefs   []arena.Ref // the old order, while refs are rearranged
	edges     []uint32
	stretches []stretch
}

// order returns the indices of keys in sorted order. The result is valid until
// the next call.
func (h *heapSorter) order(keys []uint64, tie func(i, j int) int) []uint32 {
	h.heaps++
	h.items += int64(len(keys))
	return h.heap.Sort(keys, tie)
}

// sort orders refs by their symbols, and where those are equal by tie. It returns their stretches, which are valid
// until the next call.
func (h *heapSorter) sort(refs []arena.Ref, symbols []uint64, tie func(i, j int) int) []stretch {
	from := h.order(symbols, tie)
	h.oldRefs = append(h.oldRefs[:0], refs...)
	h.edges = mem.Resize(h.edges, len(refs)+1)
	edges := h.edges[:permute(refs, h.oldRefs, symbols, from, h.edges)]
	h.stretches = mem.Resize(h.stretches, len(edges)/2)
	for i := range h.stretches {
		lo, hi := edges[2*i]-1, edges[2*i+1]
		h.stretches[i] = stretch{lo, hi, symbols[from[lo]]}
	}
	return h.stretches
}

// permute sets each refs[i] to oldRefs[from[i]]. It also finds the stretches in that new order, and stores two edges
// for each: the index of its second key, and the index after its last. It returns the number of edges.
//
// Where stretches start and end is unpredictable, so every index is stored, and the count of edges advances only past
// those that are wanted.
func permute(refs, oldRefs []arena.Ref, symbols []uint64, from, edges []uint32) (n uint32) {
	var inStretch uint32
	previous := ^symbols[from[0]]
	for i, j := range from {
		*unchecked.At(refs, uint32(i)) = *unchecked.At(oldRefs, j)
		symbol := *unchecked.At(symbols, j)
		repeats := oneIf(symbol == previous)
		*unchecked.At(edges, n) = uint32(i)
		n += repeats ^ inStretch
		previous, inStretch = symbol, repeats
	}
	edges[n] = uint32(len(from))
	return n + inStretch
}
