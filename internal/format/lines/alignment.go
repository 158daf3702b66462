package lines

import (
	"bytes"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
)

// checkPlaces warns of a line in which a named key is probably not under its name.
func (p *inspector) checkPlaces(c *format.Chunk, line []byte, fields []order.Bounds) error {
	if len(fields) == len(p.names) || len(line) == 0 {
		return nil
	}
	for _, k := range p.keys {
		if k.Name == "" || k.Column() == 1 || p.inPlace(k.Column()-1, line, fields) {
			continue
		}
		return p.slipped.ForRecord(c, func() string {
			return fmt.Sprintf("%d fields where the header has %d, so %s is not the one under its name; "+
				"name the separator with -t, or give the key's place in the line, as in -t'|' -k1.%d",
				len(fields), len(p.names), k.Describe(), extent(p.header, p.names[k.Column()-1]).Start+1)
		})
	}
	return nil
}

// inPlace reports whether field i of a line with too many or too few is that of name i.
func (p *inspector) inPlace(i int, line []byte, fields []order.Bounds) bool {
	name := extent(p.header, p.names[i])
	under := func(field order.Bounds) bool {
		e := extent(line, field)
		return e.Start < name.End && name.Start < e.End
	}
	aligned := bytes.Contains(p.header, []byte("  "))
	switch {
	case i >= len(fields):
		return !aligned || !slices.ContainsFunc(fields, under)
	case !aligned:
		return false // there is no telling
	case under(fields[i]):
		return true
	}
	// A long cell may have pushed it aside, but then no other starts or ends with the name.
	return len(fields) > len(p.names) && !slices.ContainsFunc(fields, func(field order.Bounds) bool {
		e := extent(line, field)
		return e.Start == name.Start || e.End == name.End || name.Start <= e.Start && e.End <= name.End
	})
}

// extent returns the columns of the screen that a field takes, without its padding.
func extent(line []byte, field order.Bounds) order.Bounds {
	start := field.End - len(bytes.TrimLeft(line[field.Start:field.End], " \t"))
	before := utf8.RuneCount(line[:start])
	return order.Bounds{Start: before, End: before + utf8.RuneCount(line[start:field.End])}
}
