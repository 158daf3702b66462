package heap

import "math/bits"

// A smallHeap is a smooth heap whose nodes fit the bits of a word. It makes the
// very links and comparisons of treapify, with far fewer branches to mispredict.
//
// Stable links never reorder nodes, so a list of siblings is fully described by
// which nodes are in it. That makes a list one word, and a tie a matter of
// comparing with < rather than <=.
//
// Items are nodes 1 and up. Node 0, which no key precedes, is the bottom of the
// stack. Indices are reduced modulo 64 only to spare the bounds checks.
type smallHeap struct {
	keys, children [64]uint64
	below          [64]uint8 // on the stack
}

const smallHeapCapacity = 63

// sort is sorting mode. In each pass, a root becomes a child of the one below it
// as it is pushed, and moves if it is the last that a later root pops. So the
// stack never needs unwinding, and the winner is the child of node 0.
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

			// Whether w pops the top is a toss-up, so arithmetic decides it. The
			// loop, which is seldom entered, then goes on from whatever is on top.
			_, pops := bits.Sub64(key, h.keys[top%64], 0)
			popped := pops << (top % 64)
			for top ^= (top ^ second) & -pops; key < h.keys[top%64]; top = uint64(h.below[top%64]) {
				popped = 1 << (top % 64)
				pops++
			}
			comparisons += pops + (top+63)/64 // being stopped by node 0 is none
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

// leftmost sets the top bit to show the compiler that the word is not zero.
func leftmost(set uint64) uint64 { return uint64(bits.TrailingZeros64(set|1<<63)) % 64 }
