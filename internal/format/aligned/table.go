// Package aligned finds the cells of a table whose columns are lined up with spaces, as docker ps, kubectl get,
// df and lsof print them. Such a table cannot simply be split at blanks, because a cell may be empty or contain
// spaces, and so may a name:
//
//	CONTAINER ID   STATUS       PORTS     SIZE
//	a1b2c3d4e5f6   Up 2 hours   80/tcp   12 kB
//	0f9e8d7c6b5a   Up 3 days               0 B
//
// A row is read by position (position.go) if it lines up: each word then belongs to the name that it stands under.
// Otherwise it is read by count (count.go), which goes by the number of its words and the gaps between them. A row
// of ps needs that when a number is too wide for its column, and pushes the later cells to the right.
//
// The package uses these terms:
//
//   - A word is a run of characters other than blanks, and a wide gap is two or more blanks between words.
//   - A cell is anchored if it starts where its name starts, or ends where its name ends.
//   - A cell is in place if it starts or ends where most cells of its column do. Mostly it is then anchored too.
//   - A cell lines up if it stays clear of the other columns' names, and is anchored, in place or a single word
//     under its own name. A row lines up if all its cells do, and is otherwise out of line.
//   - A column is irregular if some of its cells are empty or have several words. Above, STATUS, PORTS and SIZE are.
//   - A gutter is a position between two names that is blank in every row.
//
// Detect examines the header and the first rows. After that, the cells of a row depend on that row alone.
package aligned

import "slices"

// A Table describes the columns of an aligned table. It does not change once it has been detected, and is safe for
// concurrent use.
type Table struct {
	header  []byte
	words   []word // of the header
	columns []column
	measure measure // how the program that wrote the table counted characters

	measureIsKnown bool // the first rows rule out at least one other measure

	rowsAreAligned bool // enough of the first rows line up with the header for positions to be trusted

	// hasPushedCells is true if more than a few of the first rows are out of line. A cell that has been pushed to the
	// right may then line up with the next name by chance, so a cell that is empty or has several words is
	// accepted only in an irregular column or in the last.
	hasPushedCells bool

	gutterMasks []uint64 // a bit for each column's gutter, or nil if findBetweenGutters cannot be used
}

// A column is one column of a Table.
type column struct {
	span                      // where its name is
	name            wordRange // the words of the header that are its name; empty for a first column that has no name
	holdsRowNumbers bool      // the column has no name, and each cell is the number of its row

	// The remaining fields are learnt from the first rows.
	alignment alignment
	offset    int  // how far the cells are to the right of the name, at the side of the alignment; mostly 0
	irregular bool // some cell is empty or has several words
	gutter    int  // a position between this name and the next that divides the two columns in every row, or 0
}

// An alignment says at which side of their name the cells of a column line up.
type alignment uint8

const (
	unknownAlignment alignment = iota
	leftAligned
	rightAligned
)

// isInPlace reports whether a cell is aligned as most cells of the column are.
func (c *column) isInPlace(cell span) bool {
	return cell.start == c.start+c.offset && c.alignment != rightAligned || cell.end == c.end+c.offset && c.alignment != leftAligned
}

// A wordRange is the words of a line from index first up to, but not including, index end.
type wordRange struct{ first, end int }

func (r wordRange) len() int { return r.end - r.first }

// span returns the positions that the words cover. r must not be empty.
func (r wordRange) span(words []word) span { return span{words[r.first].start, words[r.end-1].end} }

// Names returns the name of each column. The first is empty if that column has no name, as in R's tables.
func (t *Table) Names() (names [][]byte) {
	for _, c := range t.columns {
		start, end := byteRange(t.header, t.words, c.name)
		names = append(names, t.header[start:end])
	}
	return names
}

// MayBePartOfName reports whether the name of a column that has no cells may really be a word of its neighbour's name.
// That needs a neighbour one space away whose cells would grow towards the column. hasCells reports whether a column
// has any cells.
func (t *Table) MayBePartOfName(column int, hasCells func(column int) bool) bool {
	previous, next := column-1, column+1
	endsPrevious := previous >= 0 && t.followsOneSpace(column) && hasCells(previous) && t.columns[previous].alignment != rightAligned
	startsNext := next < len(t.columns) && t.followsOneSpace(next) && hasCells(next) && t.columns[next].alignment != leftAligned
	return endsPrevious || startsNext
}

// ColumnOfWord returns the index of the column whose name includes the header's word with index i.
func (t *Table) ColumnOfWord(i int) (column int) {
	for t.columns[column].name.end <= i {
		column++
	}
	return column
}

// usualWords is the number of words and cells for which Cell has room without allocating.
const usualWords = 32

// Cell returns the offsets in line of the cell in the column with the given index. They are equal if the cell is
// empty. certain is false if the row could well be read in a way that gives another cell.
func (t *Table) Cell(line []byte, column int) (start, end int, certain bool) {
	if start, end, ok := t.findQuickly(line, column); ok {
		return start, end, true
	}
	return t.findInWholeRow(line, column)
}

func (t *Table) findInWholeRow(line []byte, column int) (start, end int, certain bool) {
	var wordBuffer [usualWords]word
	var cellBuffer [usualWords]wordRange
	words := appendWords(wordBuffer[:0], line, t.maxWords())
	cells := slices.Grow(cellBuffer[:0], len(t.columns))[:len(t.columns)]
	f, byPosition := t.read(cells, line, words)
	cell := cells[column]
	if byPosition {
		certain = !f.endIsGuessed(column-1, cells, line, words) && !f.endIsGuessed(column, cells, line, words)
	} else {
		cell, certain = t.readByCount(cells, words, f, column)
	}
	start, end = byteRange(line, words, cell)
	return start, end, certain
}

// Cells returns the text of each cell of a line, or none for a blank line. It is for samples of a table's values.
func (t *Table) Cells(line []byte) (texts [][]byte) {
	words := appendWords(nil, line, t.maxWords())
	if len(words) == 0 {
		return nil
	}
	cells := make([]wordRange, len(t.columns))
	f, byPosition := t.read(cells, line, words)
	for column, cell := range cells {
		if !byPosition {
			cell, _ = t.readByCount(cells, words, f, column)
		}
		start, end := byteRange(line, words, cell)
		texts = append(texts, line[start:end])
	}
	return texts
}

// read sets the positions of a line's words, and tries to fill cells by position. If it reports false, the line
// must be read by count.
func (t *Table) read(cells []wordRange, line []byte, words []word) (f fit, byPosition bool) {
	if !t.rowsAreAligned {
		t.measure.setPositions(line, words)
		return fit{}, len(words) == 0
	}
	f = t.readByPositionInAnyMeasure(cells, line, words)
	return f, t.trustsPositions(cells, words, f)
}

// maxWords limits the memory for a very long line. The words beyond the limit are taken together as one.
func (t *Table) maxWords() int {
	const wordsPerColumn = 256
	return wordsPerColumn * len(t.columns)
}

// byteRange returns the offsets in line of some of its words. If there are none, it returns the end of the line.
func byteRange(line []byte, words []word, r wordRange) (start, end int) {
	if r.len() == 0 {
		return len(line), len(line)
	}
	return words[r.first].startByte, words[r.end-1].endByte
}
