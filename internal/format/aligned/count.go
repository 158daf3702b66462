package aligned

import "slices"

// readByCount returns the cell in a column of a row that is out of line, and reports whether that cell is certain.
// cells and f are the results of readByPosition, or zero if it has not been called.
func (t *Table) readByCount(cells []wordRange, words []word, f fit, column int) (_ wordRange, certain bool) {
	// Counting starts after the reliable cells, so that the empty ones and the spaces among them do no harm.
	from, firstWord := f.reliableColumns, f.reliableWords
	wordsLeft, columnsLeft := len(words)-firstWord, len(t.columns)-from
	switch {
	case len(words) == len(t.columns):
		cell := wordRange{column, column + 1}
		hasOtherReading := !t.hasPushedCells && f.isExact() && isPadded(words) && cells[column] != cell
		return cell, !hasOtherReading
	case t.splitsAtWideGaps(words, 0):
		return groupAtWideGaps(words, 0, column), true
	case column < from:
		return cells[column], true
	case wordsLeft != columnsLeft && t.splitsAtWideGaps(words[firstWord:], from):
		return groupAtWideGaps(words, firstWord, column-from), true
	}

	i := firstWord + column - from
	cell := wordRange{min(i, len(words)), min(i+1, len(words))}
	if column == len(t.columns)-1 {
		cell.end = len(words)
	}
	return cell, wordsLeft == columnsLeft || t.isCountLikely(words, cell, from, column, wordsLeft > columnsLeft)
}

// splitsAtWideGaps reports whether gaps of two or more blanks separate the names of the columns from index from on,
// and divide words into one group for each of those columns.
func (t *Table) splitsAtWideGaps(words []word, from int) bool {
	for i := from + 1; i < len(t.columns); i++ {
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
	return groups == len(t.columns)-from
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
// it has columns. The words were counted from the column with index from.
func (t *Table) isCountLikely(words []word, cell wordRange, from, column int, hasExtraWords bool) bool {
	last := len(t.columns) - 1
	for i := from; i <= column && i < last; i++ {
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
