package value

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
)

// To the engine all values that were not read are alike, and an empty cell is 0. Where equal
// keys make repeats, that would drop records. So there a key is followed by one more field, its
// spelling: the text if it was not read, and otherwise a mark that is the same for all.

// The first bytes of a spelling, in their order.
const (
	ofCell   = '1'
	ofRecord = '2' // that could not be searched for its keys
	wasRead  = '3'
)

// Spells reports whether keys have a spelling.
func (r *Reader) Spells() bool { return r.spec.Repeats != order.Keep }

// SpellingFlags returns the flags by which to sort the spelling of a key with these.
func SpellingFlags(flags order.Flags) order.Flags { return flags&order.Reverse | order.AsBytes }

// AppendSpelling ends the field of a cell's value, and appends its spelling.
func AppendSpelling(dst []byte, cell *Cell) []byte {
	if !cell.Unread {
		return append(dst, format.EndOfField, wasRead)
	}
	return format.AppendEscaped(append(dst, format.EndOfField, ofCell), bytes.TrimSpace(cell.Text))
}

// AppendRecordSpelling is AppendSpelling for a record of which nothing could be read.
func AppendRecordSpelling(dst, record []byte) []byte {
	return format.AppendEscaped(append(dst, format.EndOfField, ofRecord), record)
}
