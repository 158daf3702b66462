package csv

import (
	"errors"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/order"
)

// The file of --except or --intersect may have its columns in another order than the main input. A
// named key is looked up in each file's own header. Any other key, such as -k2,3 or the whole record,
// refers to columns of the main input, so the code below finds the columns that have the same names.

// matchMainColumns changes the keys that have no name, so that they find in this input the columns
// that they cover in the main input. It warns if they have to keep their positions.
func (det *detector) matchMainColumns() error {
	mainNames, names := det.config.MainHeader.Names(), det.header.Names()
	if mainNames == nil || names == nil || slices.Equal(mainNames, names) {
		return nil
	}
	columns := make([]int, len(mainNames))
	for i, name := range mainNames {
		columns[i] = indexOfOnly(names, name)
	}
	// To learn whether a key covers a column that this input lacks, it is applied to a dummy row, in
	// which the missing columns are empty and the others hold one byte.
	var matched row
	for _, column := range columns {
		matched.Cells = append(matched.Cells, make([]byte, min(column+1, 1)))
	}

	det.inputKeys = slices.Clone(det.inputKeys)
	for i, k := range det.inputKeys {
		if k.Name != "" || k.Pattern() != nil {
			continue
		}
		covered := k.WithWholeFields().Find(nil, &matched, k.Flags&^order.Blanks)
		switch {
		case !slices.ContainsFunc(covered, func(cell []byte) bool { return len(cell) == 0 }):
			det.inputKeys[i].Finder = &movedColumns{k.Fields(), columns}
		case len(det.config.Keys) == 0 && len(names) != len(mainNames):
			return errors.New("its columns are not those of the input, so no whole record can match; name the columns to compare with --by")
		default:
			det.columnsWarning.ForInput(det.in, format.ErrComparedByPosition)
		}
	}
	return nil
}

// indexOfOnly returns the index of name in names, or -1 unless it occurs exactly once.
func indexOfOnly(names []string, name string) int {
	i := slices.Index(names, name)
	if i >= 0 && slices.Contains(names[i+1:], name) {
		return -1
	}
	return i
}

// A movedColumns is the order.Finder of a range of the main input's columns, in a table that has
// them elsewhere.
type movedColumns struct {
	order.FieldRange
	columns []int // for each column of the main input, its index in this table, or -1
}

func (m *movedColumns) Find(dst [][]byte, r order.Record, flags order.Flags) [][]byte {
	record := (*dialect.Record)(r.(*row))
	moved := row{Cells: make([][]byte, len(m.columns))}
	width := 1 // a short record stays short, as it is in the main input
	for i, column := range m.columns {
		if 0 <= column && column < record.Width() {
			moved.Cells[i], width = record.Cell(column), i+1
		}
	}
	moved.Cells = moved.Cells[:width]
	return moved.AppendFields(dst, m.FieldRange, flags)
}
