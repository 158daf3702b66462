package aligned

import (
	"bytes"
	"slices"
)

// A fit says how well a row lines up with the header. There are three grades, each stricter than the one before:
//
//	NAME   TYPE  SIZE
//	 ab     dir    1     linesUp: each word is under its name
//	ab      dir    12    isConvincing: at most one cell is not in place
//	ab     dir     12    isExact: every cell is in place
type fit struct {
	linesUp    bool // every cell lines up
	outOfPlace int  // how many cells are not in place
	hasWideGap bool // some cell has a wide gap; free text in the last column, such as a command, does not count

	// lastInPlace is the index of the last column whose cell is in place, and before which all cells line up.
	// It is 0 if there is none.
	lastInPlace int

	guessedEnds uint64 // bit i is set if no position shows where cell i ends and the next one starts

	// If the row is out of line, the first reliableColumns cells can still be used. They have reliableWords words.
	reliableColumns, reliableWords int
}

// markReliable records that the cells before one that is in place are reliable, unless one of them has a wide gap.
// That cell itself is reliable only if its end is known, as it is in a right-aligned column.
func (f *fit) markReliable(column int, cell wordRange, endIsKnown bool) {
	switch {
	case f.hasWideGap:
	case endIsKnown:
		f.reliableColumns, f.reliableWords = column+1, cell.end
	default:
		f.reliableColumns, f.reliableWords = column, cell.first
	}
}

// readByPositionInAnyMeasure is like readByPosition, but first sets the positions of the words. If the table's
// measure is not known, it uses the first one in which the row lines up convincingly.
func (t *Table) readByPositionInAnyMeasure(cells []wordRange, line []byte, words []word) fit {
	if isASCII(line) {
		return t.readByPosition(cells, words)
	}
	for m := inCharacters; m < numMeasures && !t.measureIsKnown; m++ {
		m.setPositions(line, words)
		if f := t.readByPosition(cells, words); f.isConvincing() {
			return f
		}
	}
	t.measure.setPositions(line, words)
	return t.readByPosition(cells, words)
}

// readByPosition sets each of cells to the words that stand under that column's name, together with their
// neighbours in the gaps between the names. It stops at the first cell that does not line up.
func (t *Table) readByPosition(cells []wordRange, words []word) (f fit) {
	next := t.countMarkers(words) // the first word that is in no cell yet
	previousIsAnchored := false
	for i := range t.columns {
		end, isGuess := t.cellEnd(i, words, next)
		if isGuess {
			f.guessedEnds |= 1 << i
		}
		cell := wordRange{next, end}
		cells[i], next = cell, cell.end
		isLast := i == len(t.columns)-1
		if cell.len() != 1 && t.hasPushedCells && !isLast && !t.columns[i].irregular {
			return f
		}
		if cell.len() == 0 {
			continue
		}
		name, at := t.columns[i].span, cell.span(words)
		isAnchored := at.sharesEdge(name) || t.columns[i].isInPlace(at)
		isClear := t.isClearOfNeighbours(i, at)
		if !t.columns[i].isInPlace(at) {
			f.outOfPlace++
		} else if at.start == name.start || isClear { // a cell that overflows to the right still starts in its own column
			f.lastInPlace = i
			f.markReliable(i, cell, t.columns[i].alignment == rightAligned && !isLast)
		}
		isIndented := isLast && previousIsAnchored && at.start > name.start // as the commands of ps --forest are
		if !isClear || !(isAnchored || isIndented || cell.len() == 1 && at.overlaps(name)) {
			return f
		}
		isFreeText := isLast && len(words) != len(cells)
		f.hasWideGap = f.hasWideGap || !isFreeText && hasWideGap(words[cell.first:cell.end])
		previousIsAnchored = isAnchored
	}
	f.linesUp = true
	return f
}

// isClearOfNeighbours reports whether a blank separates a cell of column i from the names on both sides. If a
// neighbour's cells are offset away from column i, the cell may come that much closer.
func (t *Table) isClearOfNeighbours(i int, cell span) bool {
	if i > 0 {
		left := &t.columns[i-1]
		if cell.start <= left.end+min(left.offset, 0) {
			return false
		}
	}
	if i == len(t.columns)-1 {
		return true
	}
	right := &t.columns[i+1]
	return cell.end < right.start+max(right.offset, 0)
}

// countMarkers returns 1 if a row starts with a word in the margin to the left of the first column, such as the dot
// with which systemctl marks a failed unit. That word belongs to no cell. Otherwise it returns 0.
func (t *Table) countMarkers(words []word) int {
	if c := &t.columns[0]; len(words) > 1 && words[1].start == c.start && c.alignment == leftAligned {
		return 1
	}
	return 0
}

// cellEnd returns the index of the word after the cell in column i, given the index of the cell's first word.
// isGuess is true if the cell could just as well end at another word.
func (t *Table) cellEnd(i int, words []word, first int) (end int, isGuess bool) {
	if i == len(t.columns)-1 {
		return len(words), false
	}
	left, right := &t.columns[i], &t.columns[i+1]
	// The words from gapStart to gapEnd lie between the two names.
	gapStart := first
	for gapStart < len(words) && words[gapStart].start < left.end {
		gapStart++
	}
	gapEnd := gapStart
	for gapEnd < len(words) && words[gapEnd].end <= right.start {
		gapEnd++
	}
	switch {
	case gapStart == gapEnd || gapStart == first: // there is no such word, or the left cell is empty
		return gapStart, false
	case gapEnd == len(words) || !words[gapEnd].overlaps(right.span): // the right cell is empty
		return gapEnd, false
	case left.holdsRowNumbers: // a row number is one word
		return gapStart, false
	case right.alignment == leftAligned && words[gapEnd].start == right.start:
		return gapEnd, false
	case left.alignment == rightAligned && words[gapStart-1].end == left.end:
		return gapStart, false
	}
	// Both cells may reach into the gap. They are divided at the gutter, or else where the words are furthest apart.
	for end := gapStart; end <= gapEnd; end++ {
		if words[end-1].end <= left.gutter && left.gutter < words[end].start {
			return end, false
		}
	}
	widest := gapEnd
	for end := gapEnd - 1; end >= gapStart; end-- {
		if gapBefore(words, end) > gapBefore(words, widest) {
			widest, isGuess = end, false
		} else if gapBefore(words, end) == gapBefore(words, widest) {
			isGuess = true
		}
	}
	return widest, isGuess
}

// endIsGuessed reports whether cell i of a row might as well end earlier. A number by itself in the next cell settles
// that, since a column of numbers has no other words.
func (f fit) endIsGuessed(i int, cells []wordRange, line []byte, words []word) bool {
	if i < 0 || f.guessedEnds>>i&1 == 0 {
		return false
	}
	start, end := byteRange(line, words, cells[i+1])
	return len(bytes.Trim(line[start:end], "0123456789.,-")) > 0
}

// isConvincing reports whether a row lines up so well that it can hardly do so by chance. One cell may be out of
// place, as the FD of lsof is. A row in which only the first cell is in place proves nothing, since most rows start
// where the header does.
func (f fit) isConvincing() bool { return f.linesUp && f.outOfPlace <= 1 && f.lastInPlace > 0 }

// isExact reports whether a row lines up convincingly, with every cell in place and no wide gap within a cell.
func (f fit) isExact() bool { return f.isConvincing() && f.outOfPlace == 0 && !f.hasWideGap }

// trustsPositions reports whether the cells that readByPosition has found, with the fit f, should be used. A row can
// line up by chance, so it needs more evidence if it could also be read by count.
func (t *Table) trustsPositions(cells []wordRange, words []word, f fit) bool {
	switch {
	case !f.linesUp:
		return false
	case len(words) != len(cells):
		// A wide gap within a cell may really divide two cells, unless the last column shows that none is missing.
		if f.outOfPlace == 0 && (!f.hasWideGap || f.lastInPlace == len(cells)-1) {
			return true
		}
		// A cell that was pushed to the right leaves its own column empty, and is out of place in the next.
		mayBePushed := !f.isConvincing() && slices.ContainsFunc(cells[:len(cells)-1], func(r wordRange) bool { return r.len() == 0 })
		return !mayBePushed && !t.splitsAtWideGaps(words, 0)
	}
	if t.contradictsCount(cells, words, f) {
		return true
	}
	// There is one word for each column, so any empty cell is offset by a cell of several words. Under the header
	// "NAME  CITY      NOTE", the row "bob   New York" has an empty NOTE only if the first rows show that CITY can have spaces.
	for i, cell := range cells {
		if cell.len() > 1 && !t.columns[i].irregular {
			return false
		}
	}
	return !f.hasWideGap && f.outOfPlace <= 1
}

// contradictsCount reports whether a row that has one word for each column lines up convincingly, and shows that counting
// its words would be wrong: counting would move two of the cells that are in place, or move one across two empty cells.
func (t *Table) contradictsCount(cells []wordRange, words []word, f fit) bool {
	if !f.isConvincing() || f.hasWideGap || t.hasPushedCells {
		return false
	}
	moved := 0
	for i, cell := range cells {
		switch {
		case cell.len() == 0 || !t.columns[i].isInPlace(cell.span(words)):
		case cell.first < i: // empty cells precede it, and each of them counts
			moved += i - cell.first
		case cell.first > i: // extra words precede it; they count once, since a row without padding has many
			moved++
		}
	}
	return moved >= 2
}
