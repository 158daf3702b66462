package pieces

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// Much real input is almost in order: a word list that was sorted by other
// rules, a directory listing, a log from several threads. An almost sorted
// piece needs no radix pass, because it can be divided at its cut points. A cut
// point is a position where every symbol before it is less than every symbol
// after it:
//
//	2 1 3 | 5 4 | 7 8 6

// looksOrdered reports whether a few evenly spaced symbols ascend.
func looksOrdered(symbols []uint64) bool {
	const steps = 6 // shuffled symbols pass once in 5,040 times
	step := (len(symbols) - 1) / steps
	for i := range steps {
		if symbols[i*step] > symbols[(i+1)*step] {
			return false
		}
	}
	return true
}

// A cutPointFinder finds the cut points of a piece.
type cutPointFinder struct {
	suffixMin []uint64
	ends      []uint32
}

// find chooses cut points that divide symbols into pieces of about pieceSize,
// and returns where the pieces end. The result is valid until the next call. It
// is nil if one piece would have more than half of the symbols.
func (s *cutPointFinder) find(symbols []uint64) []uint32 {
	s.suffixMin = mem.Resize(s.suffixMin, len(symbols))
	suffixMin := s.suffixMin[:len(symbols)]
	least := ^uint64(0)
	for i, symbol := range slices.Backward(symbols) {
		least = min(least, symbol)
		suffixMin[i] = least
	}

	ends := s.ends[:0]
	var greatest uint64
	start, largest := 0, 0
	for i, symbol := range symbols {
		if i-start >= pieceSize && greatest < suffixMin[i] {
			ends = append(ends, uint32(i))
			largest = max(largest, i-start)
			start = i
		}
		greatest = max(greatest, symbol)
	}
	s.ends = append(ends, uint32(len(symbols)))
	if max(largest, len(symbols)-start) > len(symbols)/2 {
		return nil
	}

	return s.ends
}
