package aligned

import (
	"bytes"
	"math"
	"slices"
	"sort"
)

// A row is one of the first lines of a table, with its words.
type row struct {
	line  []byte
	words []word
}

// hasText reports whether some word of r overlaps a span. The search is binary because a table may have thousands of columns.
func (r row) hasText(at span) bool {
	i := sort.Search(len(r.words), func(i int) bool { return r.words[i].end > at.start })
	return i < len(r.words) && r.words[i].overlaps(at)
}

// Detect returns the Table for a header and the first lines below it. It returns nil if the text shows no sign of
// being aligned, in which case its fields are simply separated by blanks. A header of one word always gives a Table,
// so that each whole line is a cell.
//
// Words of the header that are one space apart are one name if the rows show that, or if they match one of
// knownNames, whatever their case.
func Detect(header []byte, lines [][]byte, knownNames []string) *Table {
	return detect(header, lines, func(t *Table, rows []row) {
		t.joinKnownNames(knownNames)
		t.addUnnamedColumn(rows)
		t.joinNamesByRows(rows, knownNames)
	})
}

// ForOtherInput is like Detect, for an input that has the same columns as t, perhaps in other widths. It returns nil
// if the header has other words than t's.
func (t *Table) ForOtherInput(header []byte, lines [][]byte) *Table {
	if !slices.EqualFunc(bytes.Fields(header), bytes.Fields(t.header), bytes.Equal) {
		return nil
	}
	return detect(header, lines, func(other *Table, _ []row) {
		if len(other.words) == len(t.words) {
			other.columns = nil
			for _, c := range t.columns {
				other.columns = append(other.columns, other.newColumn(c.name))
			}
			other.columns[0].holdsRowNumbers = t.columns[0].holdsRowNumbers
		}
	})
}

// detect makes a Table in each measure, and returns the one in which the most rows line up. groupNames turns the
// columns of a new Table, of which there is one for each word of the header, into the real columns.
func detect(header []byte, lines [][]byte, groupNames func(*Table, []row)) (best *Table) {
	header = bytes.Clone(header)
	allASCII := isASCII(header) && !slices.ContainsFunc(lines, func(line []byte) bool { return !isASCII(line) })
	mostAligned, hasPaddedRow := -1, false
	for m := range numMeasures {
		t := &Table{header: header, words: appendWords(nil, header, math.MaxInt), measure: m}
		if len(t.words) == 0 {
			return nil
		}
		m.setPositions(header, t.words)
		for i := range t.words {
			t.columns = append(t.columns, t.newColumn(wordRange{i, i + 1}))
		}
		rows := t.newRows(lines)
		groupNames(t, rows)
		switch aligned := t.learnFromAlignedRows(rows); {
		case aligned > mostAligned:
			t.measureIsKnown = best != nil
			best, mostAligned = t, aligned
		case aligned < mostAligned:
			best.measureIsKnown = true
		}
		hasPaddedRow = slices.ContainsFunc(rows, func(r row) bool { return isPadded(r.words) })
		if allASCII { // the measures agree
			break
		}
	}
	namesWereRegrouped := len(best.columns) != len(best.words)
	paddedRowsLineUp := hasPaddedRow && best.rowsAreAligned
	if isPadded(best.words) || paddedRowsLineUp || namesWereRegrouped || len(best.columns) == 1 {
		return best
	}
	return nil
}

func (t *Table) newColumn(name wordRange) column {
	if name.len() == 0 { // the cells of a column without a name start the line
		return column{span: span{0, 1}}
	}
	return column{span: name.span(t.words), name: name}
}

// newRows returns the lines that can show where the columns are. A line needs two words for that.
func (t *Table) newRows(lines [][]byte) (rows []row) {
	for _, line := range lines {
		if words := appendWords(nil, line, t.maxWords()); len(words) > 1 {
			t.measure.setPositions(line, words)
			rows = append(rows, row{line, words})
		}
	}
	return rows
}
