package detect

import (
	"math"

	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
)

// earlierRows describes the rows of a table above those that are searched for a footer.
type earlierRows struct {
	dialect dialect.Dialect
	text    []byte // their text, if all of it is available
	unseen  int    // otherwise, their number
}

// addTo adds the numbers in each column of the text to that column's sum, unless the sum is nil. It holds only
// one row at a time.
func (e earlierRows) addTo(sums []*columnSum) {
	var row Row
	for text := e.text; len(text) > 0; text = text[row.Size():] {
		e.dialect.SplitLoosely(&row.Record, text, true)
		for column, s := range sums[:min(len(sums), len(row.Cells))] {
			if s == nil {
				continue
			}
			if n, ok := s.convention.Approximate(row.cell(column)); ok {
				s.add(n)
			}
		}
	}
}

// findSumRow returns the index of the first row that holds the sums of the rows
// above it, or len(rows) if there is none. It considers only rows[end] and the
// few rows before it.
func findSumRow(rows []Row, end int, earlier earlierRows) int {
	const minEvidence = 3 // the lowest score from columnSum.evidence that counts as a sum rather than chance
	first := max(end-maxSummaryRows, 1)
	if first >= len(rows) {
		return len(rows)
	}
	candidates := rows[first:min(end+1, len(rows))]
	sums := make([]*columnSum, len(rows[0].Cells)) // nil for a column in which no candidate has a number
	for column := range sums {
		s := &columnSum{unseen: earlier.unseen}
		if s.learnDecimalMark(candidates, column) {
			sums[column] = s
		}
	}
	earlier.addTo(sums)
	evidence := make([]int, len(candidates))
	for column, s := range sums {
		if s == nil {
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

// startsSummaries reports whether rows[0], which matches the sums, can start
// the table's summary rows. rows extends up to any notes, and before is the row
// above it. If both before and the row after the sum start with a number or
// date, the data simply continues, and the match was chance.
func startsSummaries(rows []Row, before Row) bool {
	if len(rows) <= 1 {
		return true
	}
	return !value.KindOf(before.cell(0)).Typed() || !value.KindOf(rows[1].cell(0)).Typed()
}

// A columnSum is the running sum of a column.
type columnSum struct {
	convention value.Convention
	unseen     int // how many earlier rows are not included

	total, largest float64
	last, step     float64 // the latest term, and its difference from the one before
	terms          int     // the number of non-zero terms
	hasNegative    bool    // some term is negative

	subtotals  float64 // the sum of the terms that are themselves the sum of the terms just above them
	group      float64 // the sum of the terms since the last subtotal
	groupTerms int     // the number of those terms
}

// learnDecimalMark infers the decimal mark from a column of rows, and reports
// whether the column has a number.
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
		s.addToGroup(n)
	}
}

// addToGroup adds a term to the current group, or ends the group if the term is its subtotal.
func (s *columnSum) addToGroup(n float64) {
	if s.groupTerms >= minSumTerms && isNear(n, s.group, exactTolerance) {
		s.subtotals += n
		s.group, s.groupTerms = 0, 0
	} else {
		s.group += n
		s.groupTerms++
	}
}

const (
	minSumTerms    = 2
	exactTolerance = 1e-9 // allows only for the errors of floating-point addition
)

func isNear(n, sum, tolerance float64) bool { return math.Abs(n-sum) <= tolerance*math.Abs(n) }

// evidence scores how unlikely it is that n matches the total by chance: one
// point for each term after the first, and one if n is at least 10 or has a
// fraction. So 1+2+3 = 6 is not enough by itself. The score is 0 if n does not
// match, or merely continues an arithmetic sequence.
func (s *columnSum) evidence(n float64) int {
	if n == 0 || s.terms < minSumTerms || n-s.last == s.step || !s.matchesTotal(n) {
		return 0
	}
	if math.Abs(n) >= 10 || n != math.Trunc(n) {
		return s.terms
	}
	return s.terms - 1
}

func (s *columnSum) matchesTotal(n float64) bool {
	if s.unseen > 0 {
		// With unseen rows, the total can only be estimated. But no ordinary
		// row comes near the total of so many rows.
		const minTerms, slack = 30, 4
		estimate := s.total * float64(s.unseen+s.terms) / float64(s.terms)
		return !s.hasNegative && s.terms >= minTerms && n > max(s.total, estimate/slack)
	}
	// Published figures are rounded, so allow a small error. The exception is a
	// column in which one term is nearly the whole total, since a repeat of
	// that term would then pass for the total.
	const rounded, nearlyAll = 2e-3, 0.9
	tolerance := exactTolerance
	if !s.hasNegative && s.terms > 2 && s.largest < nearlyAll*s.total {
		tolerance = rounded
	}
	return isNear(n, s.total, tolerance) || isNear(n, s.total-s.subtotals, exactTolerance)
}
