package lines

import (
	"bytes"
	"fmt"

	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
)

// otherKeyHint is the value.Cell.Hint for a key that has no value. It suggests a -k option that
// would find a value in the current line, or returns "" if the line has none.
func (ci *chunkInspector) otherKeyHint(cell *value.Cell) string {
	ordering := cell.Key.Flags & order.ValueOrderings
	fields := ci.coder.Fields(nil, ci.line)
	for first, field := range fields {
		if length := ci.evidentValueLength(ci.line[field.Start:], ordering); length > 0 {
			return "there is one at " + keyOption(cell, order.Position{Field: first + 1}, fieldEndingAt(fields, field.Start+length))
		}
	}
	return ""
}

// evidentValueLength returns the length of the value with which text starts, or 0 if there is none.
// A bare number does not count, even if it could be a year or a version.
func (ci *chunkInspector) evidentValueLength(text []byte, ordering order.Flags) int {
	if ordering == order.Time {
		if v, ok := ci.spec.Times.Parse(text); ok && v.Length > len(" 2006") {
			return v.Length
		}
		return 0
	}
	length := ci.spec.ValueLength(text, ordering)
	if len(bytes.Trim(text[:length], " \t0123456789")) == 0 {
		return 0
	}
	return length
}

// fieldEndingAt returns the number, from 1, of the field that holds the last byte before the offset
// end.
func fieldEndingAt(fields []order.Bounds, end int) int {
	for i, field := range fields {
		if end <= field.End {
			return i + 1
		}
	}
	return len(fields)
}

// keyOption returns the -k option for a key from start to the end of the field numbered last, with
// the ordering and direction of a cell's key.
func keyOption(cell *value.Cell, start order.Position, last int) string {
	flags := cell.Key.Flags
	return fmt.Sprintf("-k%s,%d%s%s", start, last, flags&order.ValueOrderings, flags&order.Reverse)
}
