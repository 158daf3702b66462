package lines

import (
	"bytes"
	"cmp"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A countTable makes the output of --count=NAME, in which each counted record is a row of a table.
// The table has the separator of the input's fields, or a tab if blanks or line ends separate them.
type countTable struct {
	*Format
	countName string

	// The first input that has any text decides the following fields.
	compiled  *order.Order
	header    []byte
	separator byte
	isTable   bool  // the input's own fields are separated by separator
	widths    []int // how many cells each key of the groups has
}

// setUp decides the table's columns from an input's header, which may be empty. It does nothing if the
// whole input is empty, or if an earlier input has decided them.
func (t *countTable) setUp(in *format.Input) (err error) {
	if _, emptyErr := in.Lookahead().Peek(1); t.header != nil || emptyErr != nil && len(in.Header.Text) == 0 {
		return nil
	}
	if t.compiled, err = order.New(t.spec); err != nil {
		return err
	}
	nameRow, separator := t.findNameRow(in.Header.Text)
	if separator == string(t.spec.Delimiter()) {
		separator = ""
	}
	t.isTable, t.separator = separator != "", cmp.Or(separator, "\t")[0]
	var names [][]byte
	for _, k := range t.keys[:t.spec.NumGroupKeys()] {
		found := [][]byte{k.ColumnName()}
		if len(nameRow) > 0 && k.Pattern() == nil {
			found = t.namesOf(k, nameRow)
		}
		names = append(names, found...)
		t.widths = append(t.widths, len(found))
	}
	t.header, err = t.cellWriter().CountHeader(names, t.countName, t.separator)
	t.header = append(t.header, t.spec.Delimiter())
	return err
}

// namesOf returns the names that a header's row has for the fields of a key.
func (t *countTable) namesOf(k format.Key, nameRow []byte) [][]byte {
	if k.Name != "" {
		for _, name := range fieldsOf(nameRow, t.fieldCoder(t.spec.Separator)) {
			if name = bytes.TrimSpace(name); bytes.EqualFold(name, []byte(k.Name)) {
				return [][]byte{name}
			}
		}
		return [][]byte{k.ColumnName()}
	}
	fields := k.WithWholeFields().Fields()
	if readsOneValue(k) {
		fields.End = fields.Start
	}
	spec := order.Spec{Keys: []order.Key{{Finder: fields}}, Separator: t.spec.Separator, ZeroTerminated: t.spec.ZeroTerminated}
	compiled, _ := order.New(spec) // a key without flags is always valid
	bounds := order.NewCoder(compiled).KeyBounds(nameRow, 0)
	return t.cellsOf(nil, k, bytes.TrimLeft(nameRow[bounds.Start:bounds.End], " "))
}

// readsOneValue reports whether k runs to the end of the line, although it compares only the value
// at its start, as -k2n does.
func readsOneValue(k format.Key) bool { return !k.Bounded() && k.Flags.Has(value.TypedOrderings) }

// cellsOf appends the cells that the text of a key consists of.
func (t *countTable) cellsOf(dst [][]byte, k format.Key, text []byte) [][]byte {
	text = bytes.TrimSuffix(text, []byte("\r"))
	switch {
	case t.spec.Separator != "" || k.Pattern() != nil:
	case k.Flags.Has(value.TypedOrderings):
		text = bytes.TrimLeft(text, " \t\n")
	case k.Column() != 1 && len(text) > 0 && (text[0] == ' ' || text[0] == '\n' || text[0] == '\t' && t.isTable):
		// A field starts with the blanks before it, and they count in a text key. Only the usual single
		// separator is removed, so that different groups do not look the same.
		text = text[1:]
	}
	if !t.isTable {
		return append(dst, text)
	}
	for cell := range bytes.SplitSeq(text, []byte{t.separator}) {
		dst = append(dst, cell)
	}
	return dst
}

func (t *countTable) cellWriter() format.CellWriter {
	if t.isTable {
		return format.AppendRawCell
	}
	return format.AppendCell
}

// A rowWriter writes the rows of a countTable, for one goroutine.
type rowWriter struct {
	*countTable
	coder *order.Coder
	cells [][]byte
}

func (t *countTable) newRowWriter() *rowWriter {
	return &rowWriter{countTable: t, coder: order.NewCoder(t.compiled)}
}

// appendRow appends the row for a record and its count.
func (w *rowWriter) appendRow(dst, record, count []byte) []byte {
	for i, width := range w.widths {
		w.cells = w.cellsOf(w.cells[:0], w.keys[i], w.keyText(w.coder, record, i))
		dst = w.cellWriter().AppendCells(dst, w.cells, width, w.separator)
	}
	return append(append(dst, count...), w.coder.Delimiter())
}

// A countingFormat is the Format of plain lines under --count=NAME.
type countingFormat struct{ *Format }

// Restore implements format.Restorer. It appends the row of each counted line.
func (f countingFormat) Restore(dst, lines []byte) []byte {
	rows := f.counts.newRowWriter()
	for counted := range scan.Lines(lines, f.spec.Delimiter()) {
		count, line := emit.CutCountText(counted)
		dst = rows.appendRow(dst, line, count)
	}
	return dst
}

// keyText returns the text of key i in a line.
func (t *countTable) keyText(coder *order.Coder, line []byte, i int) []byte {
	bounds := coder.KeyBounds(line, i)
	if readsOneValue(t.keys[i]) {
		if read := coder.DebugBounds(line)[i]; read.End > read.Start {
			bounds = read
		}
	}
	return line[bounds.Start:bounds.End]
}
