package value

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
)

// To the engine all values that were not read are alike, and an empty cell is 0. Where equal
// keys make repeats, that would drop records. So there a key is followed by one more value, its
// spelling: the text if it was not read, and otherwise a mark that is the same for all.

// The first bytes of a spelling, in their order.
const (
	unparsedCell   = '1'
	unparsedRecord = '2' // that could not be searched for its keys
	parsedValue    = '3'
)

// Spells reports whether keys have a spelling.
func (r *Reader) Spells() bool { return r.spec.Groups.Grouped() }

// SpellingFlags returns the flags by which to sort the spelling of a key with these.
func SpellingFlags(flags order.Flags) order.Flags { return flags&order.Reverse | order.AsBytes }

// AddSpelling adds the spelling of a cell, whose value w has just been given.
func AddSpelling(w *order.KeyWriter, cell *Cell) {
	cell.scratch = append(cell.scratch[:0], parsedValue)
	if cell.Unread {
		cell.scratch[0] = unparsedCell
		cell.scratch = format.AppendKeyText(cell.scratch, bytes.TrimSpace(cell.Text))
	}
	w.Add(cell.scratch)
}

// AddRecordSpelling adds a whole record as the spelling, where nothing of it could be read.
func AddRecordSpelling(w *order.KeyWriter, record []byte) {
	w.Add(format.AppendKeyText([]byte{unparsedRecord}, record))
}
