package pieces

import "slices"

// Much real input is almost in order: a word list that was sorted by other rules, a
// directory listing, a log from several threads. Such a piece needs no radix pass. It
// has seams, places where all before is less than all after, and can be cut at those.

// looksOrdered reports whether a few evenly spaced symbols ascend.
func looksOrdered(symbols []uint64) bool {
	const looks = 6 // shuffled symbols pass once in 5,040 times
	step := (len(symbols) - 1) / looks
	for i := range looks {
		if symbols[i*step] > symbols[(i+1)*step] {
			return false
		}
	}
	return true
}

// cutAtSeams sorts p as pieces of about pieceSize, unless it has too few seams.
func (s *Sorter) cutAtSeams(p piece) bool {
	symbols := s.Symbols[p.lo:p.hi]
	leastAfter := s.spareSymbols[:len(symbols)]
	least := ^uint64(0)
	for i, symbol := range slices.Backward(symbols) {
		least = min(least, symbol)
		leastAfter[i] = least
	}

	ends := s.cursors[:0]
	var greatest uint64
	start, largest := 0, 0
	for i, symbol := range symbols {
		if i-start >= pieceSize && greatest < leastAfter[i] {
			ends = append(ends, uint32(i))
			largest = max(largest, i-start)
			start = i
		}
		greatest = max(greatest, symbol)
	}
	s.cursors = append(ends, uint32(len(symbols)))
	if max(largest, len(symbols)-start) > len(symbols)/2 {
		return false
	}

	part := piece{span{p.lo, p.lo}, p.depth, true}
	for _, end := range s.cursors {
		part.span = span{part.hi, p.lo + int(end)}
		if part.len() < leastGathered {
			s.sortSmall(part)
		} else {
			s.pieces = append(s.pieces, part)
		}
	}
	return true
}
