package heap

import "math/bits"

// A smallHeap is a smooth heap of at most 63 items, so that a set of its nodes fits in the bits of a word.
// It makes exactly the same links and comparisons as treapify, with far fewer branches to mispredict.
//
// Stable links never reorder nodes, so a list of siblings is fully described by the set of nodes in it, and
// is stored as one word. For the same reason the left one of two roots always has the lower number, so
// comparing keys with < rather than <= is enough to break ties.
//
// Item i is node i+1. Node 0 has the key 0, which no key is less than, and is the bottom of the stack.
// Indices are reduced modulo 64 only so that the compiler omits bounds checks.
type smallHeap struct {
	keys, children [64]uint64
	below          [64]uint8 // for each node on the stack, the node under it

	// These count the work of one sort. They are fields because the loop has no registers to spare for them.
	pushes, pushesOnBottom, pops uint64
}

const smallHeapCapacity = 63

// sort fills order with the numbers of the items in ascending order of key, as Kernel.Sort does.
//
// In each linking pass, a root is made a child of the root below it as soon as it is pushed on the stack. If
// a later root pops several roots, only the last one popped changes its parent, to that later root. So the
// stack need not be unwound at the end of the pass, and the smallest root is the last one that was pushed on node 0.
func (h *smallHeap) sort(order []uint32, keys []uint64) Counts {
	for i, key := range keys {
		h.keys[(i+1)&63] = key
		h.children[(i+1)&63] = 0
	}
	h.pushes, h.pushesOnBottom, h.pops = 0, 0, 0
	roots := uint64(2)<<len(keys) - 2
	for i := range order {
		top, second := leftmost(roots), uint64(0) // the two highest nodes on the stack
		topKey, secondKey := h.keys[top], uint64(0)
		h.below[top] = 0
		least := top
		for roots &= roots - 1; roots != 0; roots &= roots - 1 {
			w := uint64(bits.TrailingZeros64(roots)) % 64
			key := h.keys[w]

			// Pop the roots that are greater than w. The highest root that remains is w's parent, and is stored in
			// second, because it will be the second node on the stack once w has been pushed.
			var lastPopped uint64 // a mask with the bit of the last root that was popped, or 0
			if key >= secondKey {
				// Whether w pops the top of the stack is unpredictable, so that is done by arithmetic
				// instead of a branch.
				_, pops := bits.Sub64(key, topKey, 0)
				h.pops += pops
				lastPopped = pops << (top % 64)
				second = top ^ (top^second)&-pops
				secondKey = topKey ^ (topKey^secondKey)&-pops
			} else {
				h.pops++
				for key < secondKey {
					h.pops++
					lastPopped = 1 << (second % 64)
					second = uint64(h.below[second%64])
					secondKey = h.keys[second%64]
				}
			}

			isOnBottom := (second - 1) >> 63
			least ^= (least ^ w) & -isOnBottom
			h.pushes++
			h.pushesOnBottom += isOnBottom
			h.children[second%64] ^= lastPopped | roots&-roots
			h.children[w] |= lastPopped
			h.below[w] = uint8(second)
			top, topKey = w, key
		}
		order[i] = uint32(least - 1)
		roots = h.children[least%64]
	}
	// Every root but the first of a pass is pushed by the loop, and every root but one loses a link. A pushed root
	// has been compared with each root that it popped, and with its parent unless that is node 0.
	return Counts{Links: int64(h.pushes), Comparisons: int64(h.pops + h.pushes - h.pushesOnBottom)}
}

// leftmost returns the lowest node in a set that is not empty. It sets the top bit so that the compiler can
// omit the code for a zero word.
func leftmost(set uint64) uint64 { return uint64(bits.TrailingZeros64(set|1<<63)) % 64 }
