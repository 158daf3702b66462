package value

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
)

// The engine treats all values that could not be parsed as equal, and an empty
// cell as 0. When records with equal keys are grouped, as with -u, that would
// drop distinct records. So each key that defines the groups is followed by a
// tie-breaker, called its spelling: the cell's text if it could not be parsed,
// and otherwise a constant.

// The first byte of a spelling is one of these, which sort in this order.
const (
	unparsedCell   = '1'
	unparsedRecord = '2' // the record could not be searched for its keys
	parsedValue    = '3'
)

// NeedsSpelling reports whether a key must be followed by its spelling.
func (r *Reader) NeedsSpelling(key int) bool { return r.spec.IsGroupKey(key) }

// SpellingFlags returns the flags by which to sort the spelling of a key that
// has the given flags.
func SpellingFlags(flags order.Flags) order.Flags { return flags&order.Reverse | order.AsBytes }

// AddSpelling adds the spelling of a cell. The cell's value must have just been
// added to w.
func AddSpelling(w *order.KeyWriter, cell *Cell) {
	cell.scratch = append(cell.scratch[:0], parsedValue)
	if cell.NoValue {
		cell.scratch[0] = unparsedCell
		cell.scratch = format.AppendKeyText(cell.scratch, bytes.TrimSpace(cell.Text))
	}
	w.Add(cell.scratch)
}

// AddRecordSpelling adds a whole record as the spelling, for a record that
// could not be parsed at all.
func AddRecordSpelling(w *order.KeyWriter, record []byte) {
	w.Add(format.AppendKeyText([]byte{unparsedRecord}, record))
}
