package pieces

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
)

// MaxSequences is the most sequences that Sorter.Merge takes.
const MaxSequences = 63

// A wideHeap is a smooth heap of wide symbols, with a node for each sequence of a merge. It keeps each list of
// siblings as the bits of a word, so siblings are always in the order of their numbers. When the root gets its
// sequence's next symbol, it and its former children form the next list to be linked.
//
// A list is linked from left to right with a stack of roots, as in the smallHeap of package heap, which explains the
// method. Sequence i is node i+1. Node 0 has the symbol 0, which no symbol is less than, and is the bottom of the stack.
// Indices are reduced modulo 64 only so that the compiler omits bounds checks.
type wideHeap struct {
	symbols  [64]arena.WideSymbol // each is tagged with its node's number, so no two are equal
	children [64]uint64
	below    [64]uint8 // for each node on the stack, the node under it

	pushes, pushesOnBottom, pops int64
}

// counts returns the links and comparisons of all calls of combine. A root that is pushed on the stack has been compared
// with each root that it popped, and with its parent unless that is node 0.
func (h *wideHeap) counts() (links, comparisons int64) {
	return h.pushes, h.pops + h.pushes - h.pushesOnBottom
}

// combine links a set of roots, which must not be empty, into one tree. It returns the root of that tree.
func (h *wideHeap) combine(roots uint64) (least uint64) {
	top, second := uint64(bits.TrailingZeros64(roots|1<<63))%64, uint64(0) // the two highest nodes on the stack
	h.below[top] = 0
	least = top
	for roots &= roots - 1; roots != 0; roots &= roots - 1 {
		w := uint64(bits.TrailingZeros64(roots)) % 64
		symbol := &h.symbols[w]

		// Pop the roots that are greater than w. The highest root that remains is w's parent, and is stored in second,
		// because it will be the second node on the stack once w has been pushed.
		var lastPopped uint64 // a mask with the bit of the last root that was popped, or 0
		if symbol.Below(&h.symbols[second%64]) == 0 {
			// Whether the top is popped cannot be predicted, so this case has no branch.
			popsTop := symbol.Below(&h.symbols[top%64]) // 1 or 0
			h.pops += int64(popsTop)
			lastPopped = popsTop << (top % 64)
			second = top ^ (top^second)&-popsTop // unchanged if the top is popped, and otherwise the top
		} else {
			h.pops++
			for popsMore := true; popsMore; popsMore = symbol.Below(&h.symbols[second%64]) == 1 {
				h.pops++
				lastPopped = 1 << (second % 64)
				second = uint64(h.below[second%64])
			}
		}

		isOnBottom := (second - 1) >> 63
		least ^= (least ^ w) & -isOnBottom // w if it is on the bottom, and otherwise unchanged
		h.pushes++
		h.pushesOnBottom += int64(isOnBottom)
		// w, which is the lowest bit of roots, replaces the popped root as a child of the parent, and adopts that root.
		h.children[second%64] ^= lastPopped | roots&-roots
		h.children[w] |= lastPopped
		h.below[w] = uint8(second)
		top = w
	}
	return least
}
