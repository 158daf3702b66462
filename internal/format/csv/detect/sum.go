package detect

import (
	"math"

	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
)

// firstSum returns the index of the first of the rows around end that has the sums of those above
// it, or len(rows). So many rows came before them unseen.
func firstSum(rows []Row, end, unseen int) int {
	const minEvidence = 3 // see sum.evidence
	first := max(end-mostSummaries, 1)
	if first >= len(rows) {
		return len(rows)
	}
	candidates := rows[first:min(end+1, len(rows))]
	evidence := make([]int, len(candidates))
	for column := range rows[0].Cells {
		s := columnSum{unseen: unseen}
		if !s.learnDecimalMark(candidates, column) {
			continue
		}
		for i := range first + len(candidates) {
			n, ok := s.convention.Approximate(rows[i].cell(column))
			if ok && i >= first {
				evidence[i-first] += s.evidence(n)
			}
			if ok {
				s.add(n)
			}
		}
	}
	for i, e := range evidence {
		if e >= minEvidence && startsSummaries(candidates[i:max(end-first, i)], rows[first+i-1]) {
			return first + i
		}
	}
	return len(rows)
}

// startsSummaries reports whether a sum is the last row before any notes, or only such rows follow it
// as an average would be. If they go on counting or dating as the data did, it was chance.
func startsSummaries(rows []Row, before Row) bool {
	if len(rows) <= 1 {
		return true
	}
	return !value.KindOf(before.cell(0)).Typed() || !value.KindOf(rows[1].cell(0)).Typed()
}

// A columnSum is that of a column so far.
type columnSum struct {
	convention value.Convention
	unseen     int // how many rows it lacks

	total, largest float64
	last, step     float64 // the latest term, and its difference from the one before
	terms          int     // other than 0
	hasNegative    bool    // some term is negative
}

// learnDecimalMark reports whether some rows have a number in a column, and takes the decimal mark from them.
func (s *columnSum) learnDecimalMark(rows []Row, column int) (found bool) {
	for _, cell := range Column(rows, column) {
		s.convention.Learn(cell, order.Numeric)
		found = found || value.KindOf(cell) == value.Number
	}
	return found
}

func (s *columnSum) add(n float64) {
	if n != 0 {
		s.total += n
		s.largest = max(s.largest, n)
		s.last, s.step = n, n-s.last
		s.terms++
		s.hasNegative = s.hasNegative || n < 0
	}
}

// evidence returns how unlikely it is that n is the total by chance: a point for each term after
// the first, and one for having two digits. So 1+2+3 = 6 is not enough by itself.
func (s *columnSum) evidence(n float64) int {
	const minTerms = 2
	if n == 0 || s.terms < minTerms || n-s.last == s.step || !s.matchesTotal(n) {
		return 0
	}
	if math.Abs(n) >= 10 || n != math.Trunc(n) {
		return s.terms
	}
	return s.terms - 1
}

func (s *columnSum) matchesTotal(n float64) bool {
	if s.unseen > 0 {
		// Only an estimate can be had. No ordinary row comes near to that of so many.
		const minTerms, slack = 30, 4
		estimate := s.total * float64(s.unseen+s.terms) / float64(s.terms)
		return !s.hasNegative && s.terms >= minTerms && n > max(s.total, estimate/slack)
	}
	// Published terms are rounded. But where one is nearly all, its repeat would then pass for the total.
	const exact, rounded, nearlyAll = 1e-9, 2e-3, 0.9
	tolerance := exact
	if !s.hasNegative && s.terms > 2 && s.largest < nearlyAll*s.total {
		tolerance = rounded
	}
	return math.Abs(n-s.total) <= tolerance*math.Abs(n)
}
