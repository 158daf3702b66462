package aligned

import "slices"

// readByCount returns the cell in a column of a row that is out of line, and reports whether that cell is certain.
// cells and f are the results of readByPosition, or zero if it has not been called.
func (t *Table) readByCount(cells []wordRange, words []word, f fit, column int) (_ wordRange, certain bool) {
	// Counting starts after the reliable cells, so that the empty ones and the spaces among them do no harm.
	firstColumn, firstWord := f.reliableColumns, f.reliableWords
	wordsLeft, columnsLeft := len(words)-firstWord, len(t.columns)-firstColumn
	switch {
	case len(words) == len(t.columns): // each word is a cell
		cell := wordRange{column, column + 1}
		hasOtherReading := !t.hasPushedCells && f.isExact() && isPadded(words) && cells[column] != cell
		return cell, !hasOtherReading
	case t.splitsAtWideGaps(words, 0): // as in "web  Up 2 hours  80"
		return groupAtWideGaps(words, 0, column), true
	case column < firstColumn: // the row goes out of line only after this column
		return cells[column], true
	case wordsLeft != columnsLeft && t.splitsAtWideGaps(words[firstWord:], firstColumn): // only the rest of the row has a part for each column
		return groupAtWideGaps(words, firstWord, column-firstColumn), true
	}

	// Each remaining column gets one word, and the last gets all that are left.
	i := firstWord + column - firstColumn
	cell := wordRange{min(i, len(words)), min(i+1, len(words))}
	if column == len(t.columns)-1 {
		cell.end = len(words)
	}
	return cell, wordsLeft == columnsLeft || t.isCountLikely(words, cell, firstColumn, column, wordsLeft > columnsLeft)
}

// splitsAtWideGaps reports whether gaps of two or more blanks separate the names of the columns that start at index firstColumn,
// and divide words into one group for each of those columns.
func (t *Table) splitsAtWideGaps(words []word, firstColumn int) bool {
	for i := firstColumn + 1; i < len(t.columns); i++ {
		if t.columns[i].start-t.columns[i-1].end < 2 {
			return false
		}
	}
	groups := min(len(words), 1)
	for i := 1; i < len(words); i++ {
		if gapBefore(words, i) > 1 {
			groups++
		}
	}
	return groups == len(t.columns)-firstColumn
}

// groupAtWideGaps divides the words from index first on into groups, at each gap of two or more blanks, and returns
// the group with index n.
func groupAtWideGaps(words []word, first, n int) wordRange {
	group := wordRange{first, first}
	for range n + 1 {
		group = wordRange{group.end, group.end + 1}
		for group.end < len(words) && gapBefore(words, group.end) == 1 {
			group.end++
		}
	}
	return group
}

// isCountLikely reports whether cell is probably right for a column, although the row has more or fewer words than
// it has columns. The words were counted starting at the column with index firstColumn.
func (t *Table) isCountLikely(words []word, cell wordRange, firstColumn, column int, hasExtraWords bool) bool {
	last := len(t.columns) - 1
	for i := firstColumn; i <= column && i < last; i++ {
		if t.columns[i].irregular { // this column may be the one that upsets the count
			return false
		}
	}
	name := t.columns[column].span
	switch {
	case column == 0, hasExtraWords && t.columns[last].irregular:
		return true
	case cell.len() == 0:
		return !slices.ContainsFunc(words, func(w word) bool { return w.overlaps(name) })
	case words[cell.first].overlaps(name):
		return true
	}
	// A long cell may have pushed this one out from under its name. In that case no other word is anchored
	// there or lies within the name.
	return hasExtraWords && !slices.ContainsFunc(words, func(w word) bool {
		return w.sharesEdge(name) || name.start <= w.start && w.end <= name.end
	})
}
