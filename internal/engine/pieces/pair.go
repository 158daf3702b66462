package pieces

import (
	"math/bits"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// In real text, half of all pieces have two keys. A heap of any kind sorts two items by one comparison and one link,
// and setting up a Heap for that would take ten times as long. So sortPairs makes that comparison and that link
// itself, and counts them as the work of a heap.

// sortPairs sorts pieces of two keys each, and overwrites pairs. Each round compares the next symbols of all pairs
// that are still undecided.
func (s *keySorter) sortPairs(text []byte, pairs []piece) {
	total := len(pairs)
	ties := slices.Grow(s.queues[tieQueue], total+1)
	earlierTies := len(ties)
	for len(pairs) > 0 {
		undecided, tied := comparePairs(pairs, ties[len(ties):cap(ties)], s.refs, text)
		pairs = pairs[:undecided]
		ties = ties[:len(ties)+int(tied)]
	}
	s.queues[tieQueue] = ties
	s.heap.pairs += int64(total - (len(ties) - earlierTies))
}

// comparePairs is one round of sortPairs. It swaps the refs of a pair if the second symbol is less than the first.
// If the symbols are equal, it advances the pair's depth past them, and moves the pair to the front of pairs if the keys
// continue, and otherwise to ties. It returns the number of pairs of each of those two kinds.
//
// None of those outcomes is predictable, so there are no branches: each pair is stored in both lists, and a list
// grows only if the pair belongs there.
func comparePairs(pairs, ties []piece, refs []arena.Ref, text []byte) (undecided, tied uint32) {
	for _, p := range pairs {
		first, second := unchecked.At(refs, uint32(p.lo)), unchecked.At(refs, uint32(p.lo+1))
		a, b := first.Symbol(text, p.depth), second.Symbol(text, p.depth)
		_, secondWins := bits.Sub64(b, a, 0)
		swap := (*first ^ *second) & arena.Ref(-secondWins)
		*first ^= swap
		*second ^= swap

		equal, continues := oneIf(a == b), oneIf(arena.Continues(a))
		p.depth += keyBytesIn(a)
		*unchecked.At(pairs, undecided) = p
		*unchecked.At(ties, tied) = p
		undecided += equal & continues
		tied += equal &^ continues
	}
	return undecided, tied
}
