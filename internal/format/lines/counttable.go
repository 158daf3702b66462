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

// A countingFormat is the Format for --count=NAME. It turns each counted line into a row of a table.
// The table has the separator of the input's fields, or a tab if blanks separate them.
type countingFormat struct {
	*Format
	countName string

	// The first input that has any text decides the following fields.
	compiled  *order.Order
	header    []byte
	separator byte
	isTable   bool  // the input's own fields are separated by separator
	widths    []int // how many cells each key of the groups has
}

// Open implements format.Layer.
func (f *countingFormat) Open(in *format.Input) error {
	_, emptyErr := in.Lookahead().Peek(1)
	if err := f.Format.Open(in); err != nil || f.header != nil || emptyErr != nil && len(in.Header.Text) == 0 {
		return err
	}
	return f.setUp(in.Header.Text)
}

// setUp decides the table's columns from an input's header, which may be empty.
func (f *countingFormat) setUp(header []byte) (err error) {
	if f.compiled, err = order.New(f.spec); err != nil {
		return err
	}
	nameRow, separator := f.findNameRow(header)
	f.isTable, f.separator = separator != "", cmp.Or(separator, "\t")[0]
	var names [][]byte
	for _, k := range f.keys[:f.spec.NumGroupKeys()] {
		found := [][]byte{k.ColumnName()}
		if len(nameRow) > 0 {
			found = f.namesOf(k, nameRow)
		}
		names = append(names, found...)
		f.widths = append(f.widths, len(found))
	}
	f.header, err = f.cellWriter().CountHeader(names, f.countName, f.separator)
	f.header = append(f.header, f.spec.Delimiter())
	return err
}

// namesOf returns the names that a header's row has for the fields of a key.
func (f *countingFormat) namesOf(k format.Key, nameRow []byte) [][]byte {
	if k.Name != "" {
		for _, name := range fieldsOf(nameRow, f.fieldCoder(f.spec.Separator)) {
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
	spec := order.Spec{Keys: []order.Key{{Finder: fields}}, Separator: f.spec.Separator, ZeroTerminated: f.spec.ZeroTerminated}
	compiled, _ := order.New(spec) // a key without flags is always valid
	bounds := order.NewCoder(compiled).KeyBounds(nameRow, 0)
	return f.cellsOf(nil, k, bytes.TrimLeft(nameRow[bounds.Start:bounds.End], " "))
}

// readsOneValue reports whether k runs to the end of the line, although it compares only the value
// at its start, as -k2n does.
func readsOneValue(k format.Key) bool { return !k.Bounded() && k.Flags.Has(value.TypedOrderings) }

// cellsOf appends the cells that the text of a key consists of.
func (f *countingFormat) cellsOf(dst [][]byte, k format.Key, text []byte) [][]byte {
	text = bytes.TrimSuffix(text, []byte("\r"))
	switch {
	case f.spec.Separator != "":
	case k.Flags.Has(value.TypedOrderings):
		text = bytes.TrimLeft(text, " \t")
	case k.Column() != 1 && len(text) > 0 && (text[0] == ' ' || text[0] == '\t' && f.isTable):
		// A field starts with the blanks before it, and they count in a text key. Only the usual single
		// separator is removed, so that different groups do not look the same.
		text = text[1:]
	}
	if !f.isTable {
		return append(dst, text)
	}
	for cell := range bytes.SplitSeq(text, []byte{f.separator}) {
		dst = append(dst, cell)
	}
	return dst
}

func (f *countingFormat) cellWriter() format.CellWriter {
	if f.isTable {
		return format.AppendRawCell
	}
	return format.AppendCell
}

// CountHeader implements driver.CountTable.
func (f *countingFormat) CountHeader() []byte { return f.header }

// Restore implements format.Restorer. It appends the row of each counted line.
func (f *countingFormat) Restore(dst, lines []byte) []byte {
	coder, writeCell := order.NewCoder(f.compiled), f.cellWriter()
	var cells [][]byte
	for counted := range scan.Lines(lines, coder.Delimiter()) {
		count, line := emit.CutCountText(counted)
		for i, width := range f.widths {
			cells = f.cellsOf(cells[:0], f.keys[i], f.keyText(coder, line, i))
			dst = writeCell.AppendCells(dst, cells, width, f.separator)
		}
		dst = append(append(dst, count...), coder.Delimiter())
	}
	return dst
}

// keyText returns the text of key i in a line.
func (f *countingFormat) keyText(coder *order.Coder, line []byte, i int) []byte {
	bounds := coder.KeyBounds(line, i)
	if readsOneValue(f.keys[i]) {
		if read := coder.DebugBounds(line)[i]; read.End > read.Start {
			bounds = read
		}
	}
	return line[bounds.Start:bounds.End]
}
