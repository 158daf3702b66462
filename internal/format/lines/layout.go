package lines

import (
	"bytes"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/aligned"
	"github.com/smoothsort/smoothsort/internal/format/records"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A layout says how the lines of one input are divided into the columns that its header names.
type layout struct {
	names     [][]byte       // the name of each column, which is empty for a column that has none
	separator string         // empty if blanks separate the columns
	table     *aligned.Table // nil unless the columns are lined up with spaces
	words     [][]byte       // if table is set, the words of the header
}

// detectLayout returns the layout of a table from its row of names and its first lines. separator is the one that
// findNameRow has found. earlier is the aligned table of an earlier input, or nil.
func (f *Format) detectLayout(nameRow []byte, separator string, lines [][]byte, earlier *aligned.Table) layout {
	unpadded := nameRow
	if separator == "" { // otherwise the padding would count as one more field
		unpadded = bytes.TrimRight(nameRow, " \r")
	}
	l := layout{names: fieldsOf(unpadded, f.fieldCoder(separator)), separator: separator}
	if labelled, ok := f.labelledLayout(l, nameRow, lines); ok {
		return labelled
	}
	switch separator {
	case "\t":
		if lacksFirstName(l.names, f.rowsOf(l, lines)) {
			l.names = append([][]byte{nil}, l.names...)
		}
	case "":
		if l.table = f.detectAlignedTable(nameRow, lines, earlier); l.table != nil {
			l.words, l.names = l.names, l.table.Names()
		}
	}
	return l
}

// labelledLayout returns the layout of a table whose row of names starts with a label such as "#Fields:", or with a
// lone #. plain is the layout in which the label counts as a name. It reports false if there is no label, or if the
// lines show that the supposed label is a column.
func (f *Format) labelledLayout(plain layout, nameRow []byte, lines [][]byte) (labelled layout, ok bool) {
	labelled.separator = plain.separator
	if len(lines) > 0 && labelled.separator == "" {
		labelled.separator = f.separatorOf(lines[0])
	}
	labelled.names = f.namesAfterLabel(nameRow, labelled.separator)
	fitting := func(l layout) (n int) {
		for _, row := range f.rowsOf(l, lines) {
			if len(row) == len(l.names) {
				n++
			}
		}
		return n
	}
	if labelled.names != nil {
		return labelled, fitting(labelled) >= fitting(plain)
	}
	// A # by itself often heads a column of row numbers, so it is a label only if no row has a field for it.
	// If padding follows it, it is a name in an aligned table.
	if plain.separator != "" || len(plain.names) < 2 || string(plain.names[0]) != "#" || bytes.HasPrefix(nameRow, []byte("#  ")) {
		return layout{}, false
	}
	labelled.names = plain.names[1:]
	return labelled, fitting(labelled) > 0 && fitting(plain) == 0
}

// detectAlignedTable returns the Table for a row of names and the lines below it, or nil if they are not aligned.
func (f *Format) detectAlignedTable(nameRow []byte, lines [][]byte, earlier *aligned.Table) *aligned.Table {
	if earlier != nil {
		if table := earlier.ForOtherInput(nameRow, lines); table != nil {
			return table
		}
	}
	return aligned.Detect(nameRow, lines, f.keyNames())
}

// lacksFirstName reports whether a header has one name fewer than every row has fields. R writes
// tables that way, because it gives no name to the column of row names. A tab at the end of
// every row does not count as a field.
func lacksFirstName(names [][]byte, rows [][][]byte) bool {
	wider := func(row [][]byte) bool { return len(row) == len(names)+1 }
	lastFilled := func(row [][]byte) bool { return len(bytes.TrimSpace(row[len(row)-1])) > 0 }
	return !slices.ContainsFunc(rows, func(row [][]byte) bool { return !wider(row) }) && slices.ContainsFunc(rows, lastFilled)
}

// rowsOf divides lines into their cells.
func (f *Format) rowsOf(l layout, lines [][]byte) (rows [][][]byte) {
	coder := f.fieldCoder(l.separator)
	for _, line := range lines {
		if l.table != nil {
			rows = append(rows, l.table.Cells(line))
		} else {
			rows = append(rows, fieldsOf(line, coder))
		}
	}
	return rows
}

// resolve returns keys with the number of each named column filled in. In an aligned table, one word of a longer
// name also stands for its column, as Mounted does for "Mounted on".
func (l *layout) resolve(keys []format.Key) (resolved []format.Key, _ error) {
	for i := range keys {
		key := keys[i : i+1]
		found, err := format.Resolve(key, [][][]byte{l.names})
		if err != nil {
			var wordErr error
			if found, wordErr = format.Resolve(key, [][][]byte{l.words}); wordErr != nil {
				return nil, err
			}
			found[0] = found[0].AtColumn(l.table.ColumnOfWord(found[0].Column()-1) + 1)
		}
		resolved = append(resolved, found[0])
	}
	return resolved, nil
}

// finderOf returns what finds the text of a resolved key in the lines of this layout.
func (l *layout) finderOf(k format.Key, multiLine bool) order.Finder {
	if l.table == nil || k.Name == "" {
		return k.Finder
	}
	return &cellFinder{FieldRange: k.Fields(), table: l.table, multiLine: multiLine, isNumber: k.Flags.Has(order.Numbers)}
}

// A cellFinder is the order.LineFinder of a named column in an aligned table.
type cellFinder struct {
	order.FieldRange // the number of the column
	table            *aligned.Table
	multiLine        bool // only the first line of a record is a row of the table
	isNumber         bool // the key has a numeric ordering
}

// Find implements order.Finder.
func (c *cellFinder) Find(dst [][]byte, r order.Record, _ order.Flags) [][]byte {
	start, end := c.Locate(r.Text())
	return append(dst, r.Text()[start:end])
}

// Locate implements order.LineFinder.
func (c *cellFinder) Locate(line []byte) (start, end int) {
	start, end, _ = c.locate(line)
	return start, end
}

// locate is like Locate, and also reports whether the cell is certain.
func (c *cellFinder) locate(line []byte) (start, end int, certain bool) {
	if c.multiLine {
		line = records.FirstLine(line)
	}
	start, end, certain = c.table.Cell(line, c.Start.Field-1)
	// A remark in parentheses is no part of a number. kubectl counts restarts as "3 (2d ago)".
	if c.isNumber && end > start && line[end-1] == ')' {
		if remark := bytes.Index(line[start:end], []byte(" (")); remark > 0 && bytes.ContainsAny(line[start:start+remark], "0123456789") {
			end = start + remark
		}
	}
	return start, end, certain
}
