package detect

import (
	"bytes"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/format/value"
)

// FooterSearchSize is how much of the end of a table should be looked at.
const FooterSearchSize = 16 << 10

// A Tail is the end of a table's data.
type Tail struct {
	Text        []byte
	Whole       bool // it is all of the data
	LinesBefore int  // how many lines come before it
}

// FindFooter returns how many rows at the end of a table of some width seem to be totals or
// notes, as --footer counts them, and the line on which they start.
func (t Tail) FindFooter(d dialect.Dialect, width int) (rows, line int) {
	tail := t.rows(d)
	for len(tail) > 0 && tail[len(tail)-1].blank() {
		tail = tail[:len(tail)-1]
	}
	start := footerStart(tail, width)
	unseen := 0
	if !t.Whole && len(tail) > 0 {
		unseen = tail[0].Line - 1
	}
	start = min(start, findSumRow(tail, start, unseen))
	if start == len(tail) {
		return 0, 0
	}
	return len(tail) - start, tail[start].Line
}

// footerStart returns the index of the first footer row, judging by the rows' words and shapes.
// It takes tail[0] to be data.
func footerStart(tail []Row, width int) (start int) {
	// A row is sparse if it has fewer cells filled than any in the first half.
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

// rows returns all rows if the tail is whole, and otherwise only the rows that start in its last
// FooterSearchSize bytes.
func (t Tail) rows(d dialect.Dialect) (rows []Row) {
	var skipped dialect.Record
	for text, line := t.Text, t.LinesBefore+1; len(text) > 0; {
		record := &skipped
		if t.Whole || len(text) <= FooterSearchSize {
			rows = append(rows, Row{Line: line})
			record = &rows[len(rows)-1].Record
		}
		d.SplitLoosely(record, text, true)
		text = text[record.Size():]
		line += record.Lines
	}
	for i := range rows {
		rows[i].filled = rows[i].Filled()
	}
	return rows
}

// maxSummaryRows is how many summary rows, such as totals or balances, a table may end with.
const maxSummaryRows = 8

// dataAbove drops up to maxSummaryRows blank or odd rows from the end of rows, and returns the
// rest. ok is true if at least two rows remain and none of them is odd.
func dataAbove(rows []Row, isOutlier func(Row) bool) (data []Row, ok bool) {
	const minDataRows = 2
	data = rows
	for len(data) > 0 && len(rows)-len(data) < maxSummaryRows && (data[len(data)-1].blank() || isOutlier(data[len(data)-1])) {
		data = data[:len(data)-1]
	}
	return data, len(data) >= minDataRows && !slices.ContainsFunc(data, func(r Row) bool { return !r.blank() && isOutlier(r) })
}

// isMuchEmptier reports whether a row has at most half as many cells filled as any of the data,
// unless it, or a similarly empty row just above it, starts with a number, size or time.
func isMuchEmptier(r *Row, above []Row) bool {
	const minDifference = 2
	enough := max(2*r.filled, r.filled+minDifference)
	data, ok := dataAbove(above, func(other Row) bool { return other.filled < enough })
	startsWithValue := func(r Row) bool { return value.KindOf(r.cell(0)).Typed() }
	return ok && !startsWithValue(*r) && !slices.ContainsFunc(above[len(data):], startsWithValue)
}

// isLabelAmongValues reports whether a row starts with a word in a column of dates or numbers.
// X, MT and 85+ are not words.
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
	const minBytes = 3 // which one ideograph has
	return len(cell) >= minBytes && value.KindOf(cell) == value.Text && !bytes.ContainsAny(cell, "0123456789")
}

// followsBlankRow reports whether only sparse rows lie between a blank one and the end of rows.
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
	if first, _, more := strings.Cut(name, " "); more && sparse && !slices.Contains(totalWords, name) {
		name = strings.TrimSuffix(first, ":")
	}
	if slices.Contains(totalWords, name) {
		// Where the table has such rows throughout, they are data.
		return !slices.ContainsFunc(above[:max(len(above)-3, 0)], func(other Row) bool { return label(&other) == label(r) })
	}
	const minRowsAbove = 3
	unlabelled := func(r Row) bool { return len(r.cell(0)) == 0 && !r.blank() }
	hasText := slices.ContainsFunc(r.Cells, func(cell []byte) bool { return value.KindOf(cell) == value.Text })
	return sparse && unlabelled(*r) && !hasText && len(above) >= minRowsAbove && !slices.ContainsFunc(above, unlabelled)
}

var notePrefixes = []string{"source:", "sources:", "note:", "notes:", "quelle:", "©", "copyright ", "# ", "* "}

// isNote reports whether a row is a line of prose below a table of some width.
func isNote(r *Row, width int) bool {
	if width < 2 || r.blank() {
		return false
	}
	name := label(r)
	return len(r.Cells) == 1 || slices.ContainsFunc(notePrefixes, func(start string) bool { return strings.HasPrefix(name, start) }) &&
		(len(r.Cells) != width || r.filled < width || looksLikeNames(r))
}
