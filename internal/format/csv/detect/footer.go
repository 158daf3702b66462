package detect

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
)

// FooterSearchSize is how many bytes at the end of a table are searched for a footer, unless Tail.Whole is set.
const FooterSearchSize = 16 << 10

// footerSearchLines is the most lines at the end of a table that are searched for a footer. Each Row takes about
// 200 bytes however short its text is, so a small table of very short lines could otherwise take tens of megabytes.
const footerSearchLines = 8192

// A Tail is the end of a table's data.
type Tail struct {
	Text        []byte
	Whole       bool // Text is all of the data
	LinesBefore int  // the number of input lines before Text
}

// FindFooter returns how many rows at the end of a table seem to be totals or notes, as --footer
// counts them, and the line on which they start. It returns zeros if there are none. width is the
// table's number of columns.
func (t Tail) FindFooter(d dialect.Dialect, width int) (rows, line int) {
	tail, above := t.rows(d)
	for len(tail) > 0 && tail[len(tail)-1].blank() {
		tail = tail[:len(tail)-1]
	}
	start := min(footerStart(tail, width), notesStart(tail))
	earlier := earlierRows{dialect: d}
	if t.Whole {
		earlier.text = above
	} else if len(tail) > 0 {
		earlier.unseen = tail[0].Line - 1
	}
	start = min(start, findSumRow(tail, start, earlier))
	if start == len(tail) {
		return 0, 0
	}
	return len(tail) - start, tail[start].Line
}

// footerStart returns the index of the first footer row, or len(tail) if there is none. It judges
// by the rows' words and by which cells are filled, and assumes that tail[0] is data.
func footerStart(tail []Row, width int) (start int) {
	// A row is sparse if it has fewer filled cells than every row in the first half of tail. Only
	// the rows above the first note or blank row count for that minimum.
	minFilled := width
	start = len(tail)
	for i := 0; i < len(tail) && (i == 0 || !isNote(&tail[i], width) && !tail[i].blank()) && i <= len(tail)/2; i++ {
		minFilled = min(minFilled, tail[i].filled)
	}
	for i := len(tail) - 1; i > 0; i-- {
		r := &tail[i]
		sparse := r.filled < minFilled
		switch {
		case r.blank():
			continue
		case isTotal(r, tail[:i], sparse), isNote(r, width):
		case sparse && (r.filled == 1 && width > 2 || followsBlankRow(tail[:i], minFilled)):
		case isMuchEmptier(r, tail[:i]), isLabelAmongValues(r, tail[:i]):
		default:
			return start
		}
		start = i
	}
	return start
}

// notesStart returns the index of the first row of the notes that a blank row sets apart from the data, or len(tail)
// if there are none. Each row of the notes must be unlike the data: it has at most half as many filled cells as the
// median row, it has text in a column of numbers or times, or it has a phrase that is far longer than the data above it.
func notesStart(tail []Row) int {
	const minDataRows = 2
	data := contentRows(tail)
	if len(data) == len(tail) || len(data) <= minDataRows {
		return len(tail)
	}
	firstBlank := slices.IndexFunc(tail, func(r Row) bool { return r.blank() })
	data = data[:max(firstBlank, minDataRows)] // later rows may be notes
	median, kinds := medianFilled(data), typedColumns(data)
	longest := longestCells(data)
	isLikeData := func(r *Row) bool {
		for column := range kinds {
			if value.KindOf(r.cell(column)) == value.Text {
				return false
			}
		}
		return 2*r.filled > median && !hasLongPhrase(r, longest)
	}
	start := len(tail)
	for i := len(tail) - 1; i > minDataRows && !isLikeData(&tail[i]); i-- {
		if tail[i-1].blank() && !tail[i].blank() {
			start = i
		}
	}
	return start
}

// longestCells returns the size of the longest cell in each column.
func longestCells(rows []Row) (sizes []int) {
	for _, r := range rows {
		sizes = append(sizes, make([]int, max(len(r.Cells)-len(sizes), 0))...)
		for i, cell := range r.Cells {
			sizes[i] = max(sizes[i], len(cell))
		}
	}
	return sizes
}

// hasLongPhrase reports whether a row has a cell of several words that is more than twice the size of the longest
// in its column.
func hasLongPhrase(r *Row, longest []int) bool {
	for i, size := range longest {
		if cell := r.cell(i); size > 0 && len(cell) > 2*size && bytes.IndexByte(cell, ' ') >= 0 {
			return true
		}
	}
	return false
}

func medianFilled(rows []Row) int {
	filled := make([]int, len(rows))
	for i, r := range rows {
		filled[i] = r.filled
	}
	slices.Sort(filled)
	return filled[len(filled)/2]
}

// rows returns the rows to search for a footer, and the text above them. The rows start within the last
// footerSearchLines lines, not counting blank lines at the end. Unless t.Whole is set, they also start within the
// last FooterSearchSize bytes.
func (t Tail) rows(d dialect.Dialect) (rows []Row, above []byte) {
	minOffset := 0
	if !t.Whole {
		minOffset = max(len(t.Text)-FooterSearchSize, 0)
	}
	// A spreadsheet may export thousands of rows of bare separators below its data.
	end := len(t.Text)
	for end > minOffset && (t.Text[end-1] == d.Separator || strings.IndexByte(" \t\r\n", t.Text[end-1]) >= 0) {
		end--
	}
	linesToSkip := max(d.CountLines(t.Text[:end])+1-footerSearchLines, 0)
	// The slice is allocated once, because growing it would leave garbage of several times its final size.
	rows = make([]Row, 0, min(d.CountLines(t.Text[minOffset:end])+1, footerSearchLines))
	var skipped dialect.Record
	for offset, linesRead := 0, 0; offset < end; {
		record := &skipped
		if offset >= minOffset && linesRead >= linesToSkip {
			if len(rows) == 0 {
				above = t.Text[:offset]
			}
			rows = append(rows, Row{Line: t.LinesBefore + linesRead + 1})
			record = &rows[len(rows)-1].Record
		}
		d.SplitLoosely(record, t.Text[offset:], true)
		offset += record.Size()
		linesRead += record.Lines
	}
	for i := range rows {
		rows[i].filled = rows[i].Filled()
	}
	return rows, above
}

// maxSummaryRows is how many summary rows, such as totals or balances, a table may end with.
const maxSummaryRows = 8

// dataAbove drops up to maxSummaryRows blank rows or outliers from the end of rows, and returns the
// rest. ok is true if at least two rows remain, and none of them is an outlier.
func dataAbove(rows []Row, isOutlier func(Row) bool) (data []Row, ok bool) {
	const minDataRows = 2
	data = rows
	for len(data) > 0 && len(rows)-len(data) < maxSummaryRows && (data[len(data)-1].blank() || isOutlier(data[len(data)-1])) {
		data = data[:len(data)-1]
	}
	return data, len(data) >= minDataRows && !slices.ContainsFunc(data, func(r Row) bool { return !r.blank() && isOutlier(r) })
}

// isMuchEmptier reports whether every data row above r has at least twice as many filled cells as
// r, and at least two more. It reports false if r, or a similarly empty row just above r, starts
// with a number, size or time.
func isMuchEmptier(r *Row, above []Row) bool {
	const minDifference = 2
	enough := max(2*r.filled, r.filled+minDifference)
	data, ok := dataAbove(above, func(other Row) bool { return other.filled < enough })
	startsWithValue := func(r Row) bool { return value.KindOf(r.cell(0)).Typed() }
	return ok && !startsWithValue(*r) && !slices.ContainsFunc(above[len(data):], startsWithValue)
}

// isLabelAmongValues reports whether a row's first filled cell is a word in a column of dates or
// numbers. Short codes and text with digits, such as X, MT and 85+, do not count as words.
func isLabelAmongValues(r *Row, above []Row) bool {
	column := slices.IndexFunc(r.Cells, func(cell []byte) bool { return len(bytes.TrimSpace(cell)) > 0 })
	if column < 0 || !isWord(r.cell(column)) {
		return false
	}
	data, ok := dataAbove(above, func(other Row) bool { return !value.KindOf(other.cell(column)).Typed() })
	const minDataRows = 3
	return ok && len(data) >= minDataRows && len(r.Cells) > 1
}

func isWord(cell []byte) bool {
	const minBytes = 3 // the size of one CJK character in UTF-8
	return len(cell) >= minBytes && value.KindOf(cell) == value.Text && !bytes.ContainsAny(cell, "0123456789")
}

// followsBlankRow reports whether rows ends with a blank row, or with a blank row and then only
// rows that have fewer than minFilled filled cells.
func followsBlankRow(rows []Row, minFilled int) bool {
	for _, r := range slices.Backward(rows) {
		if r.blank() || r.filled >= minFilled {
			return r.blank()
		}
	}
	return false
}

// label returns a row's first filled cell, in lower case.
func label(r *Row) string {
	for i := range r.Cells {
		if cell := r.cell(i); len(cell) > 0 {
			return string(bytes.ToLower(cell))
		}
	}
	return ""
}

var totalWords = []string{
	"total", "totals", "grand total", "subtotal", "sum", "average", "mean", "overall", "closing balance", "ending balance",
	"summe", "gesamt", "insgesamt", "totale", "totaal", "totalt", "summa", "suma", "razem", "celkem", "итого", "всего", "合計", "合计", "总计",
}

// isTotal reports whether a row is labelled as a total, or has only values and no label while the
// rows above it have labels.
func isTotal(r *Row, above []Row, sparse bool) bool {
	name := strings.Trim(label(r), ":*= ")
	words := strings.FieldsFunc(name, func(c rune) bool { return !unicode.IsLetter(c) })
	isTotalWord := func(word string) bool { return slices.Contains(totalWords, word) }
	// Other words may follow, as in "Total applications". That could also be the title of a film, so the row must
	// show a second sign of being a total.
	startsWithWord := len(words) > 0 && isTotalWord(words[0]) && sparse
	if isTotalWord(name) || startsWithWord || slices.ContainsFunc(words, isTotalWord) && hasLargestNumbers(r, above) {
		// If the same label also appears more than three rows up, the table has totals throughout,
		// and they are data.
		return !slices.ContainsFunc(above[:max(len(above)-3, 0)], func(other Row) bool { return label(&other) == label(r) })
	}
	const minRowsAbove = 3
	unlabelled := func(r Row) bool { return len(r.cell(0)) == 0 && !r.blank() }
	hasText := slices.ContainsFunc(r.Cells, func(cell []byte) bool { return value.KindOf(cell) == value.Text })
	return sparse && unlabelled(*r) && !hasText && len(above) >= minRowsAbove && !slices.ContainsFunc(above, unlabelled)
}

// hasLargestNumbers reports whether r has a number, and each of its numbers is at least as large as any above it
// in the same column. Years are left out.
func hasLargestNumbers(r *Row, above []Row) (found bool) {
	for column := range r.Cells {
		cells := append(Column(above, column), r.cell(column))
		var convention value.Convention
		for _, cell := range cells {
			convention.Learn(cell, order.Numeric)
		}
		own, isNumber := convention.Approximate(r.cell(column))
		if !isNumber || !slices.ContainsFunc(cells, func(cell []byte) bool { return !isYear(cell) }) {
			continue
		}
		for _, cell := range cells {
			if other, ok := convention.Approximate(cell); ok && other > own {
				return false
			}
		}
		found = true
	}
	return found
}

var notePrefixes = []string{"source:", "sources:", "note:", "notes:", "quelle:", "©", "copyright ", "# ", "* "}

// isNote reports whether a row looks like a line of prose below a table with width columns.
func isNote(r *Row, width int) bool {
	if width < 2 || r.blank() {
		return false
	}
	name := label(r)
	return len(r.Cells) == 1 || slices.ContainsFunc(notePrefixes, func(start string) bool { return strings.HasPrefix(name, start) }) &&
		(len(r.Cells) != width || r.filled < width || looksLikeNames(r))
}
