package format

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A table of counts is what --count=NAME writes. It has a row for each group, with the text of the
// group's keys and then the count. This file has what the formats share in writing one.

// AppendCell appends a cell of a table and the separator after it. The cell is quoted as in CSV if it
// needs to be.
func AppendCell(dst, cell []byte, separator byte) []byte {
	if bytes.IndexByte(cell, separator) >= 0 || bytes.ContainsAny(cell, "\"\r\n") {
		return append(AppendInQuotes(dst, cell), separator)
	}
	return append(append(dst, cell...), separator)
}

// AppendRawCell is like AppendCell for a table in which quotes are ordinary text. It quotes the cell
// only if the cell contains the separator or a line feed, and could not be written at all otherwise.
func AppendRawCell(dst, cell []byte, separator byte) []byte {
	if bytes.IndexByte(cell, separator) >= 0 || bytes.IndexByte(cell, '\n') >= 0 {
		return append(AppendInQuotes(dst, cell), separator)
	}
	return append(append(dst, cell...), separator)
}

// AppendInQuotes appends a cell between quotes, with each of its own quotes doubled.
func AppendInQuotes(dst, cell []byte) []byte {
	dst = append(mem.Grow(dst, len(cell)+mem.Slack), '"')
	for {
		quote := bytes.IndexByte(cell, '"')
		if quote < 0 {
			return append(append(dst, cell...), '"')
		}
		dst = append(append(dst, cell[:quote+1]...), '"')
		cell = cell[quote+1:]
	}
}

// A CellWriter is AppendCell or AppendRawCell.
type CellWriter func(dst, cell []byte, separator byte) []byte

// AppendCells appends exactly width cells, so that the count after them is in the same column of
// every row. It adds empty cells if there are too few, and joins any surplus cells to the last one.
func (write CellWriter) AppendCells(dst []byte, cells [][]byte, width int, separator byte) []byte {
	for i := range width {
		var cell []byte
		if i == width-1 && len(cells) > width {
			cell = bytes.Join(cells[i:], []byte{separator})
		} else if i < len(cells) {
			cell = cells[i]
		}
		dst = write(dst, cell, separator)
	}
	return dst
}

// CountHeader returns the header of a table of counts, without a line end. It returns an error if
// the column of counts would have the name of another column.
func (write CellWriter) CountHeader(keyNames [][]byte, countName string, separator byte) ([]byte, error) {
	if slices.ContainsFunc(keyNames, func(name []byte) bool { return string(name) == countName }) {
		return nil, CountNameError(countName)
	}
	header := write.AppendCells(nil, keyNames, len(keyNames), separator)
	header = write(header, []byte(countName), separator)
	return header[:len(header)-1], nil
}

// CountNameError returns the error for a count that would have the same name as a key.
func CountNameError(name string) error {
	return fmt.Errorf("the count cannot be called %q, since a key has that name", name)
}

// ColumnName returns the name of k in a table of counts, for an input that has no header.
func (k Key) ColumnName() []byte {
	switch {
	case k.Name != "":
		return []byte(k.Name)
	case k.Pattern() != nil:
		return []byte(cmp.Or(k.Pattern().GroupName(), "match"))
	case k.Fields() == order.WholeLine:
		return []byte("line")
	}
	return FieldName(k.Column())
}

// FieldName returns the name for a field that has none, such as field2.
func FieldName(number int) []byte { return fmt.Appendf(nil, "field%d", number) }

// WithWholeFields returns k without its character offsets. In a header, that key finds the whole
// names of the columns that k covers. k must not be a key by pattern.
func (k Key) WithWholeFields() order.Key {
	fields := k.Fields()
	fields.Start.Char, fields.End.Char = 0, 0
	return order.Key{Finder: fields, Flags: k.Flags}
}
