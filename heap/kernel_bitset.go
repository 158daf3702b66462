package heap

import "math/bits"

// bitsetSize is the most items that sortBitset takes: one for each bit.
const bitsetSize = 64

// sortBitset is sorting mode for a small smooth heap, with the very links and
// comparisons of treapify. Stable links never reorder nodes, so a list of
// siblings is fully described by which nodes are in it. That makes a list one
// word, a link one OR, and a tie a matter of comparing with < rather than <=.
//
// Indices are reduced modulo bitsetSize only to spare the bounds checks.
func (k *Kernel) sortBitset(list []uint64) {
	var (
		keys, children     [bitsetSize]uint64
		stack              [bitsetSize]uint8
		links, comparisons int64
	)
	copy(keys[:], list)
	roots := ^uint64(0) >> (bitsetSize - len(list))
	for i := range k.order {
		v, depth := leftmost(roots), uint(0)
		for roots &= roots - 1; roots != 0; roots &= roots - 1 {
			w := leftmost(roots)
			links++
			comparisons++
			if keys[w] < keys[v] {
				for ; depth > 0; depth-- {
					u := uint(stack[(depth-1)%bitsetSize]) % bitsetSize
					comparisons++
					if keys[w] >= keys[u] {
						break
					}
					children[u] |= 1 << v
					v = u
				}
				children[w] |= 1 << v
			} else {
				stack[depth%bitsetSize] = uint8(v)
				depth++
			}
			v = w
		}
		for ; depth > 0; depth-- {
			u := uint(stack[(depth-1)%bitsetSize]) % bitsetSize
			children[u] |= 1 << v
			v = u
		}
		k.order[i], roots = index(v), children[v]
	}
	k.counts.Add(Counts{links, comparisons})
}

func leftmost(set uint64) uint { return uint(bits.TrailingZeros64(set)) % bitsetSize }
