package lines

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/records"
	"github.com/smoothsort/smoothsort/internal/order"
)

// If blanks separate the columns, a cell that is empty or contains a blank can make a named key find the wrong
// text. The checks in this file warn of that.

const separatorHint = "separate the columns by tabs, or name their separator with -t"

// warnOfEmptyColumn warns if a key names a column of an aligned table that is empty in all of rows, and whose name may
// be only a word of a longer name.
func (f *Format) warnOfEmptyColumn(in *format.Input, l layout, k format.Key, rows [][][]byte) {
	if l.table == nil || k.Name == "" {
		return
	}
	hasCells := func(column int) bool {
		return slices.ContainsFunc(rows, func(row [][]byte) bool { return column < len(row) && len(row[column]) > 0 })
	}
	if column := k.Column() - 1; !hasCells(column) && l.table.MayBePartOfName(column, hasCells) {
		f.emptyColumnWarning.ForInput(in, fmt.Errorf("%s is empty in all the first rows; if that word is part of a longer name, give the whole name", k.Describe()))
	}
}

// checkAlignment warns if a named key may not be the cell under its name in the current line.
func (ci *chunkInspector) checkAlignment() error {
	for i := range ci.keys {
		k := &ci.keys[i]
		if k.Name == "" {
			continue
		}
		if problem := ci.alignmentProblem(k, i); problem != nil {
			if err := ci.misalignedWarning.ForRecord(ci.cell.Chunk, problem); err != nil {
				return err
			}
			ci.values.SuppressWarnings()
			return nil
		}
	}
	return nil
}

// alignmentProblem returns the text of the warning about k, which is key i, or nil if none is needed.
func (ci *chunkInspector) alignmentProblem(k *format.Key, i int) func() string {
	own, isAligned := ci.ownFinders[i].(*cellFinder)
	if !isAligned {
		if k.Column() == 1 || ci.fieldCountFits(k) {
			return nil
		}
		return func() string {
			return fmt.Sprintf("%d fields where the header has %d, so %s may be read from the wrong field; %s",
				len(ci.fields), len(ci.ownLayout.names), k.Describe(), separatorHint)
		}
	}
	start, end, certain := own.locate(ci.line)
	cell := ci.line[start:end]
	switch {
	case !certain:
		return func() string {
			return fmt.Sprintf("it is unclear which text of this row is under which name, so %s is only guessed to be %.60q; %s", k.Describe(), cell, separatorHint)
		}
	case ci.ownLayout.table == ci.layout.table:
		ci.locatedKey, ci.locatedBounds = i, order.Bounds{Start: start, End: end}
		return nil
	}
	// The engine finds the keys of all inputs by the layout of the first.
	used := bytes.TrimSpace(ci.loadCell(i).Text)
	if bytes.Equal(used, cell) {
		return nil
	}
	return func() string {
		return fmt.Sprintf("the columns are not laid out as in the first input, so %s is read as %.60q instead of %.60q; sort each input by itself",
			k.Describe(), used, cell)
	}
}

// fieldCountFits reports whether the current line has a field for each column, or ends before the column of k.
func (ci *chunkInspector) fieldCountFits(k *format.Key) bool {
	line := ci.line
	if ci.spec.MultiLine { // only the first line of a record can be under the header's names
		line = records.FirstLine(line)
	}
	ci.fields = ci.coder.Fields(ci.fields[:0], bytes.TrimRight(line, " \r"))
	return len(ci.fields) == len(ci.ownLayout.names) || len(ci.fields) < k.Column()
}
