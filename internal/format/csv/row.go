package csv

import (
	"bytes"
	"cmp"

	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A row is a record of a table as an order.Record, in which an order.Finder can find a key.
type row dialect.Record

func (r *row) Text() []byte { return r.Raw }

// AppendFields appends the unquoted cells that a range of fields covers. A value such as a number
// is read from one cell only, unless it is a time or a duration and the range ends at a later cell.
func (r *row) AppendFields(dst [][]byte, fields order.FieldRange, flags order.Flags) [][]byte {
	record := (*dialect.Record)(r)
	fields = fields.Resolve(record.Width())
	last := min(cmp.Or(fields.End.Field, record.Width()), record.Width())
	if flags.Has(value.TypedOrderings) && !(flags.Has(order.Time|order.Duration) && fields.Bounded()) {
		last = min(last, fields.Start.Field)
	}
	for field := fields.Start.Field; field <= last; field++ {
		cell := record.Cell(field - 1)
		start, end := 0, len(cell)
		if field == fields.Start.Field {
			start = offsetInCell(cell, max(fields.Start.Char-1, 0), flags.Has(order.StartBlanks))
		}
		if field == fields.End.Field && fields.End.Char > 0 {
			end = offsetInCell(cell, fields.End.Char, flags.Has(order.EndBlanks))
		}
		dst = append(dst, cell[start:max(start, end)])
	}
	return dst
}

// offsetInCell returns the offset that lies n bytes into a cell, or the cell's length if that is less.
func offsetInCell(cell []byte, n int, skipBlanks bool) int {
	if skipBlanks {
		n += len(cell) - len(bytes.TrimLeft(cell, " \t"))
	}
	return min(n, len(cell))
}
