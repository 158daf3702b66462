package aligned

import "slices"

// This file learns from the first rows how the cells of each column are laid out.

// learnFromAlignedRows sets the fields of t that describe the rows that line up, and returns the number of such rows.
func (t *Table) learnFromAlignedRows(rows []row) (aligned int) {
	// Positions are trusted if a quarter of the rows line up. That is so few because most rows of ps may have
	// a number that is too wide for its column.
	const rowsPerAlignedRow = 4
	aligned = t.learnAndCountAligned(rows)
	t.rowsAreAligned = aligned*rowsPerAlignedRow >= len(rows)
	if t.rowsAreAligned {
		t.learnIrregularColumns(rows, aligned)
	}
	t.hasPushedCells = !isNearlyAll(aligned, len(rows))
	t.setGutterMasks()
	return aligned
}

// learnIrregularColumns finds the columns that have empty cells or cells of several words. aligned is the number
// of rows that line up.
func (t *Table) learnIrregularColumns(rows []row, aligned int) {
	last := len(t.columns) - 1
	cells := make([]wordRange, len(t.columns))
	// A row with one word for each column may line up in another way by chance. It is evidence only if it is padded,
	// all rows line up, and some row shows that the last column is where its name is.
	reachesLast := func(r row) bool {
		return t.readByPosition(cells, r.words).lastInPlace == last || endsWithSpace(r.line)
	}
	isNeatTable := aligned == len(rows) && slices.ContainsFunc(rows, reachesLast)
	counts := make([]int, len(t.columns))
	for _, r := range rows {
		f := t.readByPosition(cells, r.words)
		isEvidence := f.linesUp && f.outOfPlace <= 1
		if len(r.words) == len(cells) {
			isEvidence = (isNeatTable && f.isExact() || t.contradictsCount(cells, r.words, f)) && isPadded(r.words)
		}
		if !isEvidence {
			continue
		}
		for i, cell := range cells {
			if cell.len() != 1 {
				counts[i]++
			}
		}
	}
	for i, count := range counts {
		// If many rows are out of line, a few of them will seem by chance to have an empty cell.
		isRare := isNearlyAll(len(rows)-count, len(rows))
		mayBeChance := isRare && i < last && !isNearlyAll(aligned, len(rows))
		t.columns[i].irregular = count > 0 && !mayBeChance
	}
}

// learnAndCountAligned returns the number of rows that line up. It first learns the alignments and the gutters, on
// which that depends.
func (t *Table) learnAndCountAligned(rows []row) (n int) {
	t.learnAlignments(rows)
	t.learnGutters(rows)
	cells := make([]wordRange, len(t.columns))
	for _, r := range rows {
		f := t.readByPosition(cells, r.words)
		// Under the header "NAME     AGE", the row "bob 25" is taken for two cells that are out of line, and not for one.
		hasOnlyFirstCell := f.linesUp && !f.hasWideGap && cells[0].len() == len(r.words) && len(r.words) != len(t.words)
		if f.isExact() || f.isConvincing() && isPadded(r.words) || hasOnlyFirstCell {
			n++
		}
	}
	return n
}

// isNearlyAll reports whether n rows are at least nine tenths of all. A table may end with a total or a note.
func isNearlyAll(n, all int) bool { return 10*n >= 9*all }

// learnAlignments sets the alignment of each column. A column is left-aligned if more words start where its name starts
// than end where its name ends, and right-aligned if it is the other way round.
func (t *Table) learnAlignments(rows []row) {
	starts, ends := map[int]int{}, map[int]int{} // the number of words that start or end at each position
	for _, r := range rows {
		for _, w := range r.words {
			starts[w.start]++
			ends[w.end]++
		}
	}
	for i := range t.columns {
		c := &t.columns[i]
		c.alignment, c.offset = unknownAlignment, 0
		switch left, right := starts[c.start], ends[c.end]; {
		case left > right:
			c.alignment = leftAligned
		case left < right:
			c.alignment = rightAligned
		}
		// Two rows can agree by chance, so they count only if no cell is anchored.
		if anchored := max(starts[c.start], ends[c.end]); anchored < len(rows) && (len(rows) > 2 || len(rows) == 2 && anchored == 0) {
			c.learnOffset(starts, ends, len(rows))
		}
	}
}

// learnOffset is for a column whose cells are not all anchored. It looks for a position under the name, or just after
// it, at which a word of every row ends or starts. The df of macOS ends each Capacity two positions before the name ends.
func (c *column) learnOffset(starts, ends map[int]int, rows int) {
	for at := c.start + 1; at <= c.end+1; at++ {
		switch {
		case ends[at] == rows:
			c.alignment, c.offset = rightAligned, at-c.end
		case starts[at] == rows && at < c.end:
			c.alignment, c.offset = leftAligned, at-c.start
		default:
			continue
		}
		return
	}
}

// learnGutters chooses a gutter between each two names. Of the positions that are blank in every row, it takes the one
// that lies in the widest gaps. If two are equally good, the column gets no gutter.
func (t *Table) learnGutters(rows []row) {
	const hasText = -1
	gapWidths := make([]int, t.columns[len(t.columns)-1].start) // for each position, the sum over all rows
	for _, r := range rows {
		at := 0
		for _, w := range r.words {
			gap := w.start - at
			for ; at < min(w.end, len(gapWidths)); at++ {
				if at >= w.start {
					gapWidths[at] = hasText
				} else if gapWidths[at] != hasText {
					gapWidths[at] += gap
				}
			}
		}
	}
	for i := range len(t.columns) - 1 {
		c := &t.columns[i]
		c.gutter = 0
		widest := hasText
		for at := c.end; at < t.columns[i+1].start; at++ {
			startsStretch := at == c.end || gapWidths[at-1] == hasText
			if gapWidths[at] > widest {
				widest, c.gutter = gapWidths[at], at
			} else if gapWidths[at] == widest && startsStretch {
				c.gutter = 0
			}
		}
	}
}
