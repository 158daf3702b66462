package csv

import (
	"bytes"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/csv/detect"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
)

// A countTable describes the output of --count=NAME. The first input decides it.
//
// The payload of each line is then not the record, but the start of its row in that output. Inputs may
// have their keys in different columns, so the cells could not be found once the lines are sorted.
type countTable struct {
	header    []byte
	separator byte
	writeCell format.CellWriter
	widths    []int // how many cells each key of the groups has
}

// setUpCountTable decides the table of counts from an input's layout and its first rows.
func (f *Format) setUpCountTable(l *layout, rows []detect.Row) error {
	t := &countTable{separator: l.Separator, writeCell: format.AppendCell}
	if l.Separator == dialect.NoSeparator {
		t.separator = ','
	} else if l.Quoting == dialect.None {
		t.writeCell = format.AppendRawCell
	}
	nameRow := row{Cells: l.columnNames(rows)}
	var names [][]byte
	for _, k := range l.inputKeys[:f.config.Spec.NumGroupKeys()] {
		var found [][]byte
		if k.Pattern() == nil {
			found = k.WithWholeFields().Find(nil, &nameRow, k.Flags)
		}
		// If the header has several rows, a named key may have been found in another than the widest.
		if len(found) == 0 || k.Name != "" && !bytes.EqualFold(found[0], []byte(k.Name)) {
			found = [][]byte{k.ColumnName()}
		}
		names = append(names, found...)
		t.widths = append(t.widths, len(found))
	}
	header, err := t.writeCell.CountHeader(names, f.config.CountName, t.separator)
	t.header = append(header, l.lineEnd...)
	f.countTable = t
	f.keyedLines.AfterCount = l.lineEnd
	return err
}

// columnNames returns a name for each column of the table that starts with rows.
func (l *layout) columnNames(rows []detect.Row) [][]byte {
	if l.columns > 0 {
		unnamed := make([][]byte, l.columns-len(l.nameRow.Cells)) // the first column may have no name
		return slices.Concat(unnamed, l.nameRow.Cells)
	}
	names := [][]byte{format.FieldName(1)}
	for _, r := range rows {
		for len(names) < len(r.Cells) {
			names = append(names, format.FieldName(len(names)+1))
		}
	}
	return names
}

// CountHeader implements driver.CountTable.
func (f *Format) CountHeader() []byte {
	if f.countTable == nil { // all inputs are empty
		return nil
	}
	return f.countTable.header
}

// appendCountRow appends the payload of the current record for a table of counts.
func (cp *chunkParser) appendCountRow(dst []byte) []byte {
	t := cp.countTable
	cp.keyBuffer = cp.keyBuffer[:0]
	for i, width := range t.widths {
		cp.keyBuffer = t.writeCell.AppendCells(cp.keyBuffer, cp.findKey(i), width, t.separator)
	}
	dst = append(dst, cp.regularTag[:]...) // it is never read, since counted records need no tie text
	return keyed.AppendEscaped(dst, cp.keyBuffer)
}
