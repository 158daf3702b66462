package aligned

import (
	"slices"
	"strings"
)

// At first each word of the header is the name of a column. This file finds the names that have several words, and
// a first column that has no name.

// join makes one column of the columns from index first to index last.
func (t *Table) join(first, last int) {
	name := wordRange{t.columns[first].name.first, t.columns[last].name.end}
	t.columns = slices.Replace(t.columns, first, last+1, t.newColumn(name))
}

// joinKnownNames joins the columns whose words, with the single spaces between them, are one of names.
func (t *Table) joinKnownNames(names []string) {
	for _, name := range names {
		name = strings.TrimSpace(name)
		extraWords := strings.Count(name, " ")
		for i := 0; extraWords > 0 && i+extraWords < len(t.columns); i++ {
			start, end := byteRange(t.header, t.words, wordRange{t.columns[i].name.first, t.columns[i+extraWords].name.end})
			if strings.EqualFold(string(t.header[start:end]), name) {
				t.join(i, i+extraWords)
			}
		}
	}
}

// addUnnamedColumn adds a first column without a name, if every row starts with a label to the left of the first
// name. R, pandas and free print such labels.
func (t *Table) addUnnamedColumn(rows []row) {
	firstName := t.columns[0].span
	allHaveExtraWord, someGapIsWide := true, false
	for _, r := range rows {
		if r.words[0].start > 0 || r.words[0].end >= firstName.start {
			return
		}
		allHaveExtraWord = allHaveExtraWord && len(r.words) == len(t.columns)+1
		i := slices.IndexFunc(r.words, func(w word) bool { return w.overlaps(firstName) })
		someGapIsWide = someGapIsWide || i > 0 && gapBefore(r.words, i) > 1
	}
	// Without one of these signs, the word may be the start of a long cell in a right-aligned column.
	if len(rows) > 0 && (allHaveExtraWord || someGapIsWide) {
		t.columns = slices.Insert(t.columns, 0, t.newColumn(wordRange{}))
	}
}

// joinNamesByRows joins neighbouring names that are one space apart, if more rows line up then. That is so if
// /dev/shm stands under "Mounted on".
func (t *Table) joinNamesByRows(rows []row, knownNames []string) {
	if !slices.ContainsFunc(rows, func(r row) bool { return len(r.words) != len(t.words) || isPadded(r.words) }) {
		return // the fields are simply separated by spaces
	}
	crossed, separate := make([]int, len(t.columns)), make([]int, len(t.columns))
	for i := 1; i < len(t.columns); i++ {
		crossed[i], separate[i] = t.countAtSpace(i, rows)
	}
	isKnown := func(i int) bool { return t.hasKnownWord(t.columns[i].name, knownNames) }
	// Each trial joins more names than the one before. The last is for a table such as docker's, whose columns are
	// all more than one space apart. There the space in a name may happen to be above a space in every cell.
	trials := []*Table{
		t.withJoins(func(i int) bool { return crossed[i] > separate[i] }),
		t.withJoins(func(i int) bool { return crossed[i] > 0 }),
		t.withJoins(func(i int) bool { return crossed[i] > 0 || !isKnown(i-1) && !isKnown(i) }),
	}
	mostAligned := t.learnAndCountAligned(rows)
	for _, trial := range trials {
		// A cell that is too wide for its column crosses a space too, but it pushes the rest of its row out of line.
		n := trial.learnAndCountAligned(rows)
		if n > mostAligned && isNearlyAll(n, len(rows)) && !trial.hidesKnownColumn(rows, knownNames) && !trial.hasWideGapUnderJoin(rows) {
			t.columns, mostAligned = trial.columns, n
		}
	}
}

// withJoins returns a copy of t in which column i is joined to the one before it, for each i that is one space away
// and that shouldJoin accepts.
func (t *Table) withJoins(shouldJoin func(i int) bool) *Table {
	joined := *t
	joined.columns = slices.Clone(t.columns)
	for i := len(t.columns) - 1; i > 0; i-- {
		left, right := &t.columns[i-1], &t.columns[i]
		if left.name.len() > 0 && right.start == left.end+1 && shouldJoin(i) {
			joined.join(i-1, i)
		}
	}
	return &joined
}

// countAtSpace returns the number of rows in which a word crosses the space before the name of column i, and the
// number in which separate words are anchored at the names on both sides of that space.
func (t *Table) countAtSpace(i int, rows []row) (crossed, separate int) {
	left, right := t.columns[i-1].span, t.columns[i].span
	for _, r := range rows {
		isAnchored := func(name span) bool {
			return slices.ContainsFunc(r.words, func(w word) bool { return w.sharesEdge(name) })
		}
		if slices.ContainsFunc(r.words, func(w word) bool { return w.overlaps(span{left.end, right.start}) }) {
			crossed++
		} else if isAnchored(left) && isAnchored(right) {
			separate++
		}
	}
	return crossed, separate
}

// hidesKnownColumn reports whether a name of several words includes one of knownNames, although that word could be
// a column of its own. A cell with fewer words than the name proves that the name is one column.
func (t *Table) hidesKnownColumn(rows []row, knownNames []string) bool {
	cells := make([]wordRange, len(t.columns))
	for i, c := range t.columns {
		hasFewerWords := func(r row) bool {
			return t.readByPosition(cells, r.words).linesUp && 0 < cells[i].len() && cells[i].len() < c.name.len()
		}
		if c.name.len() > 1 && t.hasKnownWord(c.name, knownNames) && !slices.ContainsFunc(rows, hasFewerWords) {
			return true
		}
	}
	return false
}

// hasWideGapUnderJoin reports whether some cell under a name of several words looks like several cells, because its
// own words are more than one space apart.
func (t *Table) hasWideGapUnderJoin(rows []row) bool {
	cells := make([]wordRange, len(t.columns))
	for _, r := range rows {
		if !t.readByPosition(cells, r.words).linesUp {
			continue
		}
		for i, cell := range cells {
			if t.columns[i].name.len() > 1 && hasWideGap(r.words[cell.first:cell.end]) {
				return true
			}
		}
	}
	return false
}

// hasKnownWord reports whether one of the given words of the header is among knownNames.
func (t *Table) hasKnownWord(name wordRange, knownNames []string) bool {
	for _, w := range t.words[name.first:name.end] {
		text := string(t.header[w.startByte:w.endByte])
		if slices.ContainsFunc(knownNames, func(known string) bool { return strings.EqualFold(known, text) }) {
			return true
		}
	}
	return false
}
