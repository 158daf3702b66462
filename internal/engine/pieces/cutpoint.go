package pieces

import (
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
	fillSuffixMinima(suffixMin, symbols)

	ends := s.ends[:0]
	var greatest uint64
	start, largest := 0, 0
	for start+pieceSize < len(symbols) {
		greatest = max(greatest, maxOfPiece((*[pieceSize]uint64)(symbols[start:])))
		end := start + pieceSize
		for ; end < len(symbols) && greatest >= suffixMin[end]; end++ {
			greatest = max(greatest, symbols[end])
		}
		if end == len(symbols) {
			break
		}
		ends = append(ends, uint32(end))
		largest = max(largest, end-start)
		start = end
	}
	s.ends = append(ends, uint32(len(symbols)))
	if max(largest, len(symbols)-start) > len(symbols)/2 {
		return nil
	}
	return s.ends
}

// fillSuffixMinima sets each minima[i] to the least of symbols[i:]. It takes two symbols at a time, so that only every
// other step has to wait for the minimum so far.
func fillSuffixMinima(minima, symbols []uint64) {
	minima = minima[:len(symbols)]
	least := ^uint64(0)
	for i := len(symbols) - 1; i > 0; i -= 2 {
		minima[i] = min(least, symbols[i])
		least = min(least, min(symbols[i], symbols[i-1]))
		minima[i-1] = least
	}
	minima[0] = min(least, symbols[0])
}

// maxOfPiece returns the greatest of the symbols. It keeps two maxima, which the processor can update at the same time.
func maxOfPiece(symbols *[pieceSize]uint64) uint64 {
	var even, odd uint64
	for i := 1; i < pieceSize; i += 2 {
		even = max(even, symbols[i-1])
		odd = max(odd, symbols[i])
	}
	return max(even, odd, symbols[pieceSize-1])
}
