package detect

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/format/value"
)

// LineEnd returns the line end that text uses, or LF if it has none. It prefers
// the line ends outside quotes, since a file whose records end with CR may have
// LF within its cells.
func LineEnd(text []byte) string {
	var outside []byte
	inQuotes := false
	for part := range bytes.SplitSeq(text, []byte{'"'}) {
		if !inQuotes {
			outside = append(outside, part...)
		}
		if !inQuotes && bytes.IndexByte(part, '\n') >= 0 {
			break
		}
		inQuotes = !inQuotes
	}
	return cmp.Or(charset.FirstLineEnd(outside), charset.FirstLineEnd(text), "\n")
}

// DeclaredSeparator returns the separator that a line such as "sep=;" names, or 0.
func DeclaredSeparator(line []byte) byte {
	const prefix = "sep="
	line = bytes.Trim(line, `"`)
	if len(line) <= len(prefix) || !bytes.EqualFold(line[:len(prefix)], []byte(prefix)) {
		return 0
	}
	separator := line[len(prefix)]
	if len(bytes.Trim(line[len(prefix):], string(rune(separator)))) > 0 { // a spreadsheet may pad the row
		return 0
	}
	return separator
}

// Separator returns the separator under which the most rows have the same
// number of cells. The rest of the dialect is taken from d. If detectQuoting is
// true, the quoting is detected anew for each candidate. A tie between
// candidates is an error, unless the commas are evidently parts of numbers.
func (p Preview) Separator(d dialect.Dialect, detectQuoting bool, keys []format.Key) (byte, error) {
	best, bestScore := []byte{dialect.NoSeparator}, 0
	commaWidth := 0 // the usual number of cells if commas separate them
	for _, d.Separator = range []byte{',', ';', '\t', '|'} {
		if bytes.IndexByte(p.Text, d.Separator) < 0 {
			continue
		}
		if detectQuoting {
			d.Quoting = p.Quoting(d)
		}
		rows, _ := p.Rows(d)
		score := separatorScore(rows)
		if len(rows) == 0 && !p.Whole { // the first record has many lines, and is longer than the preview
			var first dialect.Record
			d.Split(&first, p.Text, true)
			score = max(len(first.Cells)-1, 0)
		}
		if score > 0 && format.AnyNamed(keys) && findRowWithColumns(rows, keys) >= 0 {
			score += len(p.Text) // finding the named columns outweighs any number of rows
		}
		if d.Separator == ',' {
			commaWidth, _ = CommonWidth(rows)
		}
		tiesWithComma := score == bestScore && string(best) == ","
		if score > bestScore || tiesWithComma && commasAreInNumbers(rows, commaWidth) {
			best, bestScore = []byte{d.Separator}, score
		} else if score == bestScore && score > 0 && d.Separator != '|' { // '|' loses a tie, since it often occurs inside cells
			best = append(best, d.Separator)
		}
	}
	if len(best) > 1 {
		return 0, fmt.Errorf("line %d: the separator could be %q or %q; choose with -t", p.LinesBefore+1, best[0], best[1])
	}
	return best[0], nil
}

// commasAreInNumbers reports whether rows, which another separator has split, have commas only within numbers such
// as -10,00. To rule out a list within a cell, as the 2;3 of 1,2;3,4 may be, that separator must also give more
// cells than commaWidth, which is the number that commas give.
func commasAreInNumbers(rows []Row, commaWidth int) bool {
	isTextWithComma := func(cell []byte) bool { return bytes.IndexByte(cell, ',') >= 0 && !value.KindOf(cell).Typed() }
	width, _ := CommonWidth(rows)
	return width > commaWidth && !slices.ContainsFunc(contentRows(rows), func(r Row) bool { return slices.ContainsFunc(r.Cells, isTextWithComma) })
}

// separatorScore returns how many rows have the most common width. It returns 0
// if the rows do not look like a table, as when a list of one column has a
// separator here and there.
func separatorScore(all []Row) int {
	rows := contentRows(all)
	if len(rows) == 0 {
		rows = all
	}
	width, count := CommonWidth(rows)
	first := slices.IndexFunc(rows, func(r Row) bool { return len(r.Cells) == width })
	if count == 0 || first == 0 {
		return count
	}
	if above := len(rows[first-1].Cells); above > 1 {
		return count + 1 // a header of another width
	}
	single := 0
	for _, r := range rows[first:] {
		if len(r.Cells) == 1 {
			single++
		}
	}
	// Below a title, a table must start with a header and a row of data, and
	// must not be mostly rows of one cell.
	if count < 2 || single > count && single > 10 || single > 0 && len(rows[first+1].Cells) == 1 {
		return 0
	}
	return count
}

// Quoting returns the quoting of a table for which the user specified none.
// That is RFC4180 unless the separator is a tab. Tab-separated files are mostly
// unquoted, so they get None if their quotes do not pair up, and otherwise
// Paired.
func (p Preview) Quoting(d dialect.Dialect) dialect.Quoting {
	d.Quoting = dialect.RFC4180
	if d.Separator != '\t' {
		return d.Quoting
	}
	if bytes.IndexByte(p.Text, '"') >= 0 {
		rows, unclosed := p.Rows(d)
		if unclosed || slices.ContainsFunc(contentRows(rows), func(r Row) bool { return r.TextAfterQuote && r.filled > 1 }) {
			return dialect.None
		}
	}
	return dialect.Paired
}

// LooksLikeJoinedRows reports whether a record of several lines looks like several
// rows that stray quotes have fused into one. width is the number of columns in
// the table.
func LooksLikeJoinedRows(d dialect.Dialect, r *dialect.Record, width int) bool {
	if r.TextAfterQuote {
		return true
	}
	// Two lines are not enough evidence: they may be an address with a comma in
	// each line.
	if width < 2 || r.Lines < 3 && d.Separator != '\t' {
		return false
	}
	var line dialect.Record
	for text := r.Raw; len(text) > 0; text = text[line.Size():] {
		d.Unquoted().Split(&line, text, true)
		filled := 0
		for _, cell := range line.Cells {
			if len(bytes.Trim(cell, "\" \t")) > 0 {
				filled++
			}
		}
		if len(line.Cells) != width || filled < 2 {
			return false
		}
	}
	return true
}
