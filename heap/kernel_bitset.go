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
}

const smallHeapCapacity = 63

// sort fills order with the numbers of the items in ascending order of key, as Kernel.Sort does.
//
// In each linking pass, a root is made a child of the root below it as soon as it is pushed on the stack. If
// a later root pops several roots, only the last one popped changes its parent, to that later root. So the
// stack need not be unwound at the end of the pass, and the smallest root is then the child of node 0.
func (h *smallHeap) sort(order []uint32, keys []uint64) Counts {
	for i, key := range keys {
		h.keys[(i+1)&63] = key
		h.children[(i+1)&63] = 0
	}
	var links, comparisons uint64
	roots := uint64(2)<<len(keys) - 2
	for i := range order {
		top := leftmost(roots)
		second := uint64(0)
		h.children[0] = roots & -roots
		h.below[top] = 0
		for roots &= roots - 1; roots != 0; {
			w := uint64(bits.TrailingZeros64(roots)) % 64
			rest := roots & (roots - 1)
			key := h.keys[w]

			// Whether w pops the top of the stack is unpredictable, so the first pop is done by arithmetic
			// instead of a branch. The loop makes any further pops, and is seldom entered.
			_, pops := bits.Sub64(key, h.keys[top%64], 0)
			popped := pops << (top % 64)
			for top ^= (top ^ second) & -pops; key < h.keys[top%64]; top = uint64(h.below[top%64]) {
				popped = 1 << (top % 64)
				pops++
			}
			comparisons += pops + (top+63)/64 // a comparison with node 0 does not count
			links++                           // every root but one loses a link

			h.children[top%64] ^= popped | (roots ^ rest)
			h.children[w] |= popped
			h.below[w] = uint8(top)
			second = top
			top = w
			roots = rest
		}
		least := leftmost(h.children[0])
		order[i] = uint32(least - 1)
		roots = h.children[least]
	}
	return Counts{int64(links), int64(comparisons)}
}

// leftmost returns the lowest node in a set that is not empty. It sets the top bit so that the compiler can
// omit the code for a zero word.
func leftmost(set uint64) uint64 { return uint64(bits.TrailingZeros64(set|1<<63)) % 64 }
