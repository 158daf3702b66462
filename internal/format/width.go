package format

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// TableColumns describes the columns of one input, for CheckWidth.
type TableColumns struct {
	Cells  [][]byte // the row of names or, if the table has none, a cell of data from each column
	Named  bool     // Cells are names
	source string   // the name of the input, which CheckWidth sets
}

// CheckWidth returns an error if an input has more or fewer columns than the job's first table, because the
// output would then be a table whose rows differ in width. Empty cells at the end of the wider row do not count,
// since some programs end each row with a separator.
func (in *Input) CheckWidth(own TableColumns) error {
	if len(own.Cells) == 0 {
		return nil
	}
	own.source = in.Name
	first := in.Frame.firstColumns(own)
	wide, narrow := own, first
	if len(wide.Cells) < len(narrow.Cells) {
		wide, narrow = narrow, wide
	}
	extra := slices.IndexFunc(wide.Cells[len(narrow.Cells):], func(cell []byte) bool { return len(bytes.TrimSpace(cell)) > 0 })
	if extra < 0 {
		return nil
	}
	column := wide.describeColumnNotIn(narrow, len(narrow.Cells)+extra)
	return fault.New(func(q quote.Style) string {
		return fmt.Sprintf("%s: the table has %d columns, but %s has %d; only %s has %s; give the inputs the same columns, or sort each by itself",
			q.File(own.source), len(own.Cells), q.File(first.source), len(first.Cells), q.File(wide.source), column)
	})
}

// describeColumnNotIn describes the first of c's columns whose name the other table lacks. If there is none, or
// the columns have no names, it describes the column at the given index.
func (c TableColumns) describeColumnNotIn(other TableColumns, index int) string {
	if !c.Named {
		return fmt.Sprintf("column %d", index+1)
	}
	otherNames := normalizedNames(other.Cells)
	isNew := func(name string) bool { return !slices.Contains(otherNames, name) }
	if i := slices.IndexFunc(normalizedNames(c.Cells), isNew); i >= 0 {
		index = i
	}
	return fmt.Sprintf("column %d, %.60q", index+1, trimName(c.Cells[index]))
}

// firstColumns returns the columns of the job's first table. If there has been none, c becomes the first.
func (f *Frame) firstColumns(c TableColumns) TableColumns {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.columns.Cells == nil {
		f.columns = TableColumns{Named: c.Named, source: c.source}
		for _, cell := range c.Cells { // they may be slices of a buffer that will be reused
			f.columns.Cells = append(f.columns.Cells, bytes.Clone(cell))
		}
	}
	return f.columns
}
