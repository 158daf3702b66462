package aligned

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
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
			if strings.EqualFold(t.textOf(wordRange{t.columns[i].name.first, t.columns[i+extraWords].name.end}), name) {
				t.join(i, i+extraWords)
			}
		}
	}
}

// addUnnamedColumn adds a first column without a name, if every row starts with a label to the left of the first
// name. R, pandas and free print such labels.
func (t *Table) addUnnamedColumn(rows []row) {
	firstName := t.columns[0].span
	allHaveExtraWord, allAreIndexes, someGapIsWide := true, true, false
	labels := map[string]bool{}
	for _, r := range rows {
		if r.words[0].start > 0 || r.words[0].end >= firstName.start {
			return
		}
		label := string(r.line[:r.words[0].endByte])
		allAreIndexes = allAreIndexes && !labels[label] && strings.Trim(label, "0123456789") == ""
		labels[label] = true
		allHaveExtraWord = allHaveExtraWord && len(r.words) == len(t.columns)+1
		i := slices.IndexFunc(r.words, func(w word) bool { return w.overlaps(firstName) })
		someGapIsWide = someGapIsWide || i > 0 && max(gapBefore(r.words, 1), gapBefore(r.words, i)) > 1
	}
	// Without one of these signs, the word may be the start of a long cell in a right-aligned column.
	if len(rows) > 0 && (allHaveExtraWord || allAreIndexes || someGapIsWide) {
		t.columns = slices.Insert(t.columns, 0, t.newColumn(wordRange{}))
		t.columns[0].holdsRowNumbers = allAreIndexes
	}
}

// joinNamesByRows joins neighbouring names that are one space apart, unless the rows show them to be separate columns
// or line up better without the join.
func (t *Table) joinNamesByRows(rows []row, knownNames []string) {
	if !slices.ContainsFunc(rows, func(r row) bool { return len(r.words) != len(t.words) || isPadded(r.words) }) {
		return // the fields are simply separated by spaces
	}
	crossed, separate := make([]int, len(t.columns)), make([]int, len(t.columns))
	someSpaceDividesColumns := false
	for i := 1; i < len(t.columns); i++ {
		crossed[i], separate[i] = t.countAtSpace(i, rows)
		someSpaceDividesColumns = someSpaceDividesColumns || t.followsOneSpace(i) && crossed[i] == 0 && separate[i] > 0
	}
	// The rows may be too short to show whether a space is within a name. It is taken to be so if all the known columns
	// are divided by wide gaps, as kubectl's are, or if a word in lower case follows it, as in "Mounted on".
	hasOnlyWideGaps := !someSpaceDividesColumns && hasWideGap(t.words)
	// The user's names count as evidence too: a known name is taken for a whole name, unless it occurs twice, as
	// NODE does in "NODE   NOMINATED NODE".
	isKnown := func(i int) bool { return t.isKnownName(t.columns[i].name, knownNames) && !t.isRepeatedName(i) }
	isLikelyJoin := func(i int) bool {
		continuesPhrase := t.startsLower(i) && !t.startsLower(i-1)
		return crossed[i] > separate[i] || separate[i] == 0 && (continuesPhrase || hasOnlyWideGaps && !isKnown(i-1) && !isKnown(i))
	}
	// The first trial is the likeliest. The last allows for a space in a name that happens to be above a space in
	// every cell.
	trials := []*Table{
		t.withJoins(isLikelyJoin),
		t.withJoins(func(i int) bool { return crossed[i] > separate[i] }),
		t.withJoins(func(i int) bool { return crossed[i] > 0 }),
		t.withJoins(func(i int) bool { return isLikelyJoin(i) || crossed[i] > 0 || !isKnown(i-1) && !isKnown(i) }),
	}
	// The first trial needs only to be as good as the table without joins, and each later one better than any before.
	// A cell that is too wide for its column crosses a space too, but it pushes the rest of its row out of line.
	needed := t.learnAndCountAligned(rows)
	for i, trial := range trials {
		n := trial.learnAndCountAligned(rows)
		if n >= needed && 2*n > len(rows) && !trial.hidesKnownColumn(rows, knownNames) && !trial.hasWideGapUnderJoin(rows) {
			t.columns, needed = trial.columns, n+1
		} else if i == 0 {
			needed++
		}
	}
}

// followsOneSpace reports whether the name of column i is one space after that of the column before it.
func (t *Table) followsOneSpace(i int) bool {
	left := &t.columns[i-1]
	return left.name.len() > 0 && t.columns[i].start == left.end+1
}

func (t *Table) startsLower(column int) bool {
	first, _ := utf8.DecodeRune(t.header[t.words[t.columns[column].name.first].startByte:])
	return unicode.IsLower(first)
}

// withJoins returns a copy of t in which column i is joined to the one before it, for each i that is one space away
// and that shouldJoin accepts. Names that joinKnownNames has made stay as they are.
func (t *Table) withJoins(shouldJoin func(i int) bool) *Table {
	joined := *t
	joined.columns = slices.Clone(t.columns)
	for i := len(t.columns) - 1; i > 0; i-- {
		if t.followsOneSpace(i) && t.columns[i-1].name.len() == 1 && t.columns[i].name.len() == 1 && shouldJoin(i) {
			joined.join(i-1, i)
		}
	}
	return &joined
}

// countAtSpace returns the number of rows in which a word crosses the space before the name of column i, and the
// number in which separate words stand under the names on both sides of that space.
func (t *Table) countAtSpace(i int, rows []row) (crossed, separate int) {
	left, right := t.columns[i-1].span, t.columns[i].span
	for _, r := range rows {
		if r.hasText(span{left.end, right.start}) {
			crossed++
		} else if r.hasText(left) && r.hasText(right) {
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
	for i := name.first; i < name.end; i++ {
		if t.isKnownName(wordRange{i, i + 1}, knownNames) {
			return true
		}
	}
	return false
}

func (t *Table) isKnownName(name wordRange, knownNames []string) bool {
	return slices.ContainsFunc(knownNames, func(known string) bool { return strings.EqualFold(known, t.textOf(name)) })
}

// isRepeatedName reports whether another column has the same name as column i.
func (t *Table) isRepeatedName(i int) bool {
	name := t.columns[i].name
	return slices.ContainsFunc(t.columns, func(c column) bool { return c.name != name && t.textOf(c.name) == t.textOf(name) })
}

// textOf returns the text of some words of the header.
func (t *Table) textOf(name wordRange) string {
	start, end := byteRange(t.header, t.words, name)
	return string(t.header[start:end])
}
