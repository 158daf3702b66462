package aligned

import (
	"bytes"
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Reading a whole row takes several times as long as sorting it. This file has two short cuts that find one cell
// without dividing the whole row.

// findQuickly returns the offsets of the cell in a column, and reports whether one of the short cuts applies.
func (t *Table) findQuickly(line []byte, column int) (start, end int, ok bool) {
	line = trimEnd(line)
	if start, end, ok = t.findAfterSingleWords(line, column); ok || t.gutterMasks == nil {
		return start, end, ok
	}
	return t.findBetweenGutters(line, column)
}

// findAfterSingleWords is for a row that has one word in place in each column, up to the one after the given column.
// Reading by position and reading by count then give the same cell, whatever the rest of the row is like.
func (t *Table) findAfterSingleWords(line []byte, column int) (start, end int, ok bool) {
	i, wordStart := 0, 0 // the index and the offset of the current word
	inWord := uint64(0)
	for at := 0; at <= len(line); at += scan.Width {
		text := textMask(line, at)
		for edges := text ^ (text<<1 | inWord); edges != 0; edges &= edges - 1 {
			offset := at + bits.TrailingZeros64(edges)
			inWord ^= 1
			if inWord == 1 {
				wordStart = offset
				continue
			}
			switch {
			case !t.columns[i].isInPlace(span{wordStart, offset}):
				return 0, 0, false
			case i > column:
				return start, end, isASCII(line[:offset]) // otherwise the offsets are not positions
			case i == len(t.columns)-1:
				return wordStart, len(line), isASCII(line[:offset])
			}
			start, end = wordStart, offset
			i++
		}
	}
	return 0, 0, false
}

// textMask returns a bit for each of the scan.Width bytes from line[at] on, which is set if the byte is part of a word.
func textMask(line []byte, at int) uint64 {
	within := uint64(1)<<uint(len(line)-at) - 1
	return ^scan.MaskEither(line[at:], ' ', '\t') & within
}

// setGutterMasks enables findBetweenGutters for a table that has empty cells or cells with spaces, if its rows line up
// and every column has a gutter.
func (t *Table) setGutterMasks() {
	inner := t.columns[:len(t.columns)-1]
	masks := make([]uint64, t.columns[len(inner)].start/scan.Width+1)
	hasIrregularColumn := false
	for _, c := range inner {
		if c.gutter == 0 {
			return
		}
		masks[c.gutter/scan.Width] |= 1 << (c.gutter % scan.Width)
		hasIrregularColumn = hasIrregularColumn || c.irregular
	}
	if hasIrregularColumn && !t.hasPushedCells {
		t.gutterMasks = masks
	}
}

// findBetweenGutters is for a row of ASCII that is blank at every gutter and reaches the last column, and whose cell in
// the given column is like those of the first rows.
func (t *Table) findBetweenGutters(line []byte, column int) (start, end int, ok bool) {
	last := len(t.columns) - 1
	lastStart := t.columns[last].start
	if len(line) <= lastStart || !isASCII(line[:lastStart]) {
		return 0, 0, false
	}
	for i, gutters := range t.gutterMasks {
		if textMask(line, i*scan.Width)&gutters != 0 {
			return 0, 0, false
		}
	}
	c := &t.columns[column]
	end = len(line)
	if column < last {
		end = c.gutter
	}
	if column > 0 {
		start = t.columns[column-1].gutter
	}
	for start < end && line[start] == ' ' {
		start++
	}
	if start == end {
		return len(line), len(line), c.irregular
	}
	end = start + len(trimEnd(line[start:end]))
	return start, end, c.isInPlace(span{start, end}) && (c.irregular || bytes.IndexByte(line[start:end], ' ') < 0)
}
