package detect

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/format/value"
)

// maxTitleRows is how many rows are searched for a header.
const maxTitleRows = 256

// A Header describes the rows above a table's data.
type Header struct {
	Rows    int   // how many rows stay on top
	Named   bool  // the last of those rows names the columns
	Warning error // a warning if the guess is uncertain, or nil
}

// FindHeader finds the row that names the columns. Rows above it are a title. It returns an error if the only
// row with the keys' names looks like data.
func FindHeader(rows []Row, keys []format.Key) (Header, error) {
	if len(rows) == 0 {
		return Header{Rows: 1, Named: true}, nil // the header is longer than the preview
	}
	index, sure := guessHeader(rows)
	found, sureOfNames, err := findNamedHeader(rows, index, keys)
	if err != nil {
		return Header{}, err
	}
	named := found >= 0
	if named {
		index = found
	}

	h := Header{Rows: index + 1, Named: true}
	row, data := &rows[index], contentRows(rows[index+1:])
	switch more := extraHeaderRows(rows[index+1:]); {
	case !named && looksLikeData(row, data) && index > 0:
		h = Header{Rows: index, Warning: fmt.Errorf("line %d: taken as data, in a table without a header; if it is the header, use --header=%d", row.Line, index+1)}
	case !named && looksLikeData(row, data):
		h.Warning = fmt.Errorf("line %d: taken as the header, but looks like data; use --header=0 if it is data, or --header=1", row.Line)
	case more > 0:
		h.Warning = fmt.Errorf("line %d: looks like a second header or a row of units; keep it on top with --header=%d", rows[index+1].Line, h.Rows+more)
	case named && !sureOfNames:
		h.Warning = fmt.Errorf("line %d: taken as the header because it has the keys' names, but it may be data; "+
			"use --header=%d if it is the header, or --header=%d if it is data", row.Line, index+1, index)
	case !named && !sure:
		h.Warning = fmt.Errorf("line %d: taken as the header, below a title; if it is data, use --header=%d", row.Line, index)
	}
	return h, nil
}

// guessHeader returns the index of the header, judging by the shape of the
// rows. sure is false if a row that it takes for a title might itself be the
// header.
func guessHeader(rows []Row) (index int, sure bool) {
	first := slices.IndexFunc(rows, func(r Row) bool { return !r.blank() && !r.Comment })
	if first < 0 {
		return len(rows) - 1, true
	}
	if first > 0 && commentIsHeader(&rows[first-1], rows[first:]) {
		return first - 1, true
	}
	index, sure = first, true
	fullest := rows[first].filled
	for i := first + 1; i < min(len(rows), maxTitleRows); i++ {
		if rows[i].Comment {
			continue
		}
		if rows[i].filled > fullest && startsTable(rows[i:], fullest, rows[i-1].blank()) {
			index, sure = i, rows[i-1].blank() || rows[i-1].Comment
		}
		fullest = max(fullest, rows[i].filled)
	}
	return index, sure
}

// commentIsHeader reports whether the last comment above the data is the
// header, as in "#chrom,start".
func commentIsHeader(comment *Row, below []Row) bool {
	data := contentRows(below)
	if !comment.Comment || len(comment.Cells) != len(data[0].Cells) || len(comment.Cells) == 1 {
		return false
	}
	if looksLikeData(&data[0], data[1:]) {
		return !slices.ContainsFunc(comment.Cells, isProse)
	}
	// If all columns hold text, the comment is the header unless it starts like
	// prose, with "# " or "##".
	return typedColumns(data[1:]) == nil && !bytes.HasPrefix(comment.Raw, []byte("# ")) && !bytes.HasPrefix(comment.Raw, []byte("##"))
}

func isProse(cell []byte) bool {
	const maxWords = 4
	return bytes.Contains(cell, []byte(": ")) || len(bytes.Fields(cell)) > maxWords
}

// startsTable reports whether rows[0] is a header below a title. titleFilled is
// the largest number of filled cells in a row of the title, and afterBlank says
// whether a blank row precedes rows[0].
func startsTable(rows []Row, titleFilled int, afterBlank bool) bool {
	header := &rows[0]
	if titleFilled == 1 && len(header.cell(0)) > 0 {
		return true
	}
	data := contentRows(rows[1:])
	asWide := 0
	for _, r := range data {
		if extra := len(r.Cells) - len(header.Cells); extra == 0 || extra == 1 {
			asWide++
		}
	}
	standsOut := afterBlank || titleFilled == 1 || header.filled >= 2*titleFilled
	return standsOut && looksLikeNames(header) && (2*asWide >= len(data) && len(data) > 0 || afterBlank && titleFilled <= 2)
}

// looksLikeNames reports whether a row has no numbers, sizes or times. Years are
// allowed, since they often name columns.
func looksLikeNames(r *Row) bool {
	return !slices.ContainsFunc(r.Cells, func(cell []byte) bool { return value.KindOf(cell).Typed() && !isYear(cell) })
}

func isYear(cell []byte) bool {
	year, err := strconv.Atoi(string(bytes.TrimSpace(cell)))
	return err == nil && 1000 <= year && year < 3000
}

// typedColumns returns the kind of each column that holds numbers, sizes or
// times, by column index. It returns nil if there is no such column.
func typedColumns(data []Row) (kinds map[int]value.Kind) {
	const maxRows = 50
	data = data[:min(len(data), maxRows)]
	for i := 0; len(data) > 0 && i < len(data[0].Cells); i++ {
		if kind := value.KindOfColumn(Column(data, i)); kind.Typed() {
			if kinds == nil {
				kinds = map[int]value.Kind{}
			}
			kinds[i] = kind
		}
	}
	return kinds
}

// looksLikeData reports whether r matches data in every column that holds
// numbers, sizes or times.
func looksLikeData(r *Row, data []Row) bool {
	alike := 0
	for i, kind := range typedColumns(data) {
		own := value.KindOf(r.cell(i))
		if own == value.Empty && i > 0 {
			continue
		}
		if own != kind || isYear(r.cell(i)) && !slices.ContainsFunc(Column(data[:min(len(data), 3)], i), isYear) {
			return false
		}
		alike++
	}
	return alike > 0
}

// extraHeaderRows returns how many of the rows below a header seem to belong to it.
func extraHeaderRows(below []Row) (n int) {
	const maxExtra, minData = 3, 1
	for count := min(maxExtra, len(below)-minData); count > 0; count-- {
		kinds := typedColumns(contentRows(below[count:]))
		if !slices.ContainsFunc(below[:count], func(r Row) bool { return !isUnitsRow(&r, kinds) }) {
			return count
		}
	}
	return 0
}

// isUnitsRow reports whether a row has words in columns where the data has
// values. A single word may just be a bad cell, so a second sign is required:
// another word, a word that looks like a unit, or an empty first cell.
func isUnitsRow(r *Row, kinds map[int]value.Kind) bool {
	words, signs := 0, 0
	for i := range r.Cells {
		_, typed := kinds[i]
		switch kind := value.KindOf(r.cell(i)); {
		case typed && kind.Typed():
			return false
		case typed && kind == value.Text:
			words++
			if isUnit(r.cell(i)) {
				signs++
			}
		case len(r.cell(i)) == 0 && i == 0:
			signs++
		}
	}
	return words > 0 && words+signs >= 2
}

func isUnit(cell []byte) bool {
	const longest = 3
	return utf8.RuneCount(cell) <= longest || bytes.ContainsAny(cell, "([/%°")
}

// LacksFirstName reports whether a header has no name for the first column, as
// R writes it, and so is one cell shorter than the data. sure is false for an
// unquoted header with commas, since a stray comma in every row would look the
// same.
func LacksFirstName(header *dialect.Record, separator byte, below []Row) (lacks, sure bool) {
	data := contentRows(below)
	width := len(header.Cells) + 1
	wider, lastFilled := 0, false
	for _, r := range data {
		if len(r.Cells) == width {
			wider++
			lastFilled = lastFilled || len(r.cell(width-1)) > 0
		}
	}
	// Nine rows in ten must have the extra cell, and it must not be empty in all of them, as it is
	// if the rows merely end with a separator.
	lacks = lastFilled && 10*wider >= 9*len(data) && (width > 2 || header.Quoted)
	return lacks, header.Quoted || separator != ','
}
