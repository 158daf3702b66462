// Package detect infers how a table was saved, from its first and last rows. All of its rules are
// guesses that an option can override, and docs/csv.md lists them.
package detect

import (
	"bytes"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
)

// PreviewSize is how much of the start of a file is examined to detect its layout.
const PreviewSize = 128 << 10

// A Preview is the start of a table.
type Preview struct {
	Text        []byte
	Whole       bool // Text reaches the end of the table
	LinesBefore int  // the number of input lines before Text
}

// A Row is one record of a Preview.
type Row struct {
	dialect.Record
	Line    int  // the number of the line on which the row starts
	Comment bool // the row starts with #, and no data comes before it
	filled  int
}

func (r *Row) blank() bool { return r.filled == 0 && !r.Quoted }

// Rows returns the complete records at the start of p, up to a limit. unclosed reports whether it
// stopped at a quote that does not seem to be closed.
func (p Preview) Rows(d dialect.Dialect) (rows []Row, unclosed bool) {
	const enough = maxTitleRows + 1000
	text, line := p.Text, p.LinesBefore+1
	inComments := true
	// The slices are allocated at their full size. A merge previews thousands of inputs, and
	// growing the slices bit by bit would fill its memory budget with garbage.
	rows = make([]Row, 0, min(d.CountLines(text)+1, enough))
	width := 0
	for len(text) > 0 && len(rows) < enough {
		row := Row{Line: line, Comment: inComments && text[0] == '#'}
		row.Cells = make([][]byte, 0, width)
		outcome := d.Split(&row.Record, text, p.Whole)
		if row.Comment && (outcome != dialect.Complete || row.Lines > 1) {
			outcome = d.Unquoted().Split(&row.Record, text, p.Whole) // prose need not close its quotes
		}
		if outcome != dialect.Complete {
			hasSeveralLines := d.CountLines(text[:min(len(text), PreviewSize)]) > 0
			return rows, outcome == dialect.Unclosed || hasSeveralLines && len(text) > PreviewSize/2
		}
		row.filled, width = row.Filled(), len(row.Cells)
		inComments = inComments && (row.Comment || row.filled <= 1)
		rows = append(rows, row)
		text = text[row.Size():]
		line += row.Lines
	}
	return rows, false
}

// contentRows returns the rows that are neither blank nor comments. The caller must not change them.
func contentRows(rows []Row) []Row {
	isOther := func(r Row) bool { return r.blank() || r.Comment }
	if !slices.ContainsFunc(rows, isOther) {
		return slices.Clip(rows)
	}
	return slices.DeleteFunc(slices.Clone(rows), isOther)
}

// Column returns cell i of each row, or an empty cell for a row that is too short.
func Column(rows []Row, i int) (cells [][]byte) {
	for _, r := range rows {
		cells = append(cells, r.cell(i))
	}
	return cells
}

func (r *Row) cell(i int) []byte {
	if i < len(r.Cells) {
		return bytes.TrimSpace(r.Cells[i])
	}
	return nil
}

// CommonWidth returns the most common number of cells among the rows that have more than one, and
// how many rows have that number.
func CommonWidth(rows []Row) (width, count int) {
	counts := map[int]int{}
	for _, r := range rows {
		if n := len(r.Cells); n > 1 {
			counts[n]++
			if counts[n] > count {
				width, count = n, counts[n]
			}
		}
	}
	return width, count
}
