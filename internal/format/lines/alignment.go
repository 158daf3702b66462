package lines

import (
	"bytes"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
)

// checkAlignment warns of a line in which a named key is probably not the field under its name.
// That happens in a table with blanks between its fields, if a cell is empty or contains a blank.
func (ins *inspector) checkAlignment(c *format.Chunk, line []byte, fields []order.Bounds) error {
	if len(fields) == len(ins.nameBounds) || len(line) == 0 {
		return nil
	}
	for _, k := range ins.keys {
		if k.Name == "" || k.Column() == 1 || ins.isAligned(k.Column()-1, line, fields) {
			continue
		}
		return ins.misalignedWarning.ForRecord(c, func() string {
			return fmt.Sprintf("%d fields where the header has %d, so %s is not the one under its name; "+
				"name the separator with -t, or give the key's place in the line, as in -t'|' -k1.%d",
				len(fields), len(ins.nameBounds), k.Describe(), displayColumns(ins.nameRow, ins.nameBounds[k.Column()-1]).Start+1)
		})
	}
	return nil
}

// isAligned reports whether field i of a line belongs to the header's name i, counting from 0. The
// line has more or fewer fields than the header.
func (ins *inspector) isAligned(i int, line []byte, fields []order.Bounds) bool {
	name := displayColumns(ins.nameRow, ins.nameBounds[i])
	under := func(field order.Bounds) bool {
		e := displayColumns(line, field)
		return e.Start < name.End && name.Start < e.End
	}
	padded := bytes.Contains(ins.nameRow, []byte("  "))
	switch {
	case i >= len(fields):
		return !padded || !slices.ContainsFunc(fields, under)
	case !padded:
		return false // without padding, a field's position is no evidence
	case under(fields[i]):
		return true
	}
	// A long cell may have pushed the field out from under its name. In that case no other field
	// starts or ends where the name does, or lies within it.
	return len(fields) > len(ins.nameBounds) && !slices.ContainsFunc(fields, func(field order.Bounds) bool {
		e := displayColumns(line, field)
		return e.Start == name.Start || e.End == name.End || name.Start <= e.Start && e.End <= name.End
	})
}

// displayColumns returns the position of a field without its padding, in characters instead of
// bytes.
func displayColumns(line []byte, field order.Bounds) order.Bounds {
	start := field.End - len(bytes.TrimLeft(line[field.Start:field.End], " \t"))
	before := utf8.RuneCount(line[:start])
	return order.Bounds{Start: before, End: before + utf8.RuneCount(line[start:field.End])}
}
