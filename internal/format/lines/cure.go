package lines

import (
	"fmt"

	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
)

// otherKey returns advice on where in the line a key would find its time or address, if anywhere.
func (s *pass) otherKey(cell *value.Cell) string {
	fields := s.coder.Fields(nil, s.line)
	for first, field := range fields {
		length, letter := 0, "t"
		switch text := s.line[field.Start:]; {
		case cell.Key.Flags.Has(order.Address):
			length, letter = order.AddressLength(text), "a"
		case cell.Key.Flags.Has(order.Time):
			if v, ok := s.spec.Times.Parse(text); ok && v.Length > len(" 2006") { // a year alone is any number
				length = v.Length
			}
		}
		if length > 0 {
			return "there is one at " + keyOption(cell, order.Position{Field: first + 1}, fieldAt(fields, field.Start+length), letter)
		}
	}
	return ""
}

// fieldAt returns the number of the field in which a stretch of the line ends.
func fieldAt(fields []order.Span, end int) int {
	for i, field := range fields {
		if end <= field.End {
			return i + 1
		}
	}
	return len(fields)
}

// keyOption returns the option for some fields, in the direction of a cell's key.
func keyOption(cell *value.Cell, start order.Position, last int, letter string) string {
	return fmt.Sprintf("-k%s,%d%s%s", start, last, letter, cell.Key.Flags&order.Reverse)
}
