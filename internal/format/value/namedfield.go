package value

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
)

// When a key names a field of plain lines by its header, the field's number is
// parsed like a CSV cell. But plain lines reach the engine unchanged, so the
// field is read twice: first by Inspect, which reports problems, and then by
// ReadField for the engine. Text such as 5ms, which is an error in a CSV cell,
// counts here as the number that it starts with, as in GNU sort.

// ReadField implements order.Spec.ReadCell for the key k at the given index.
// The convention must be Fixed.
func (r *Reader) ReadField(dst, text []byte, k *format.Key, index int, convention *Convention) (number []byte, whole bool) {
	text = bytes.TrimSpace(text)
	if convention.IsUsualField(text) {
		return append(dst, text...), true
	}
	if len(text) == 0 {
		return dst, false
	}
	cell := &Cell{Key: k, Convention: convention, unitClues: unitClues(r.keys[index].unitClues.Load())}
	if number, err := appendNumber(dst, text, cell); err == nil {
		return number, true
	}
	return appendLeadingNumber(dst, text, cell), false
}

// appendLeadingNumber appends the longest number with which text starts, if any.
func appendLeadingNumber(dst, text []byte, cell *Cell) []byte {
	const maxTries = 8 // ever shorter prefixes are tried, as for 1.2.3
	end := len(text) - len(bytes.TrimLeft(bytes.TrimPrefix(text, []byte{'-'}), "0123456789.,"))
	ends := []int{min(end+len("K"), len(text))}
	for ; end > 0 && len(ends) < maxTries; end = bytes.LastIndexAny(text[:end], ".,") {
		ends = append(ends, end)
	}
	if !cell.Key.Flags.Has(order.Human) {
		ends = ends[1:]
	}
	if space := bytes.IndexByte(text, ' '); space > 0 { // a whole word such as 12MB, in a cell that has more
		ends = slices.Insert(ends, 0, space)
	}
	for _, end := range ends {
		if number, err := appendNumber(dst, text[:end], cell); err == nil {
			return number
		}
	}
	return dst
}

// IsUsualField reports whether text is a plain number that needs no call of
// Inspect, provided that its key has the flag order.AsCell and has already had
// a value.
func (c *Convention) IsUsualField(text []byte) bool {
	plain, hasPoint := isPlain(text)
	return plain && (!hasPoint || c.Mark() != ',')
}

func (r *Reader) inspectNumber(cell *Cell) (err error) {
	cell.Text = bytes.TrimSpace(cell.Text)
	cell.scratch, err = r.appendNumberCell(cell.scratch[:0], cell)
	return err
}

// warnNotWholeNumber warns about a field that has text after its number, or no
// number at all.
func (r *Reader) warnNotWholeNumber(cell *Cell, text []byte) error {
	if len(appendLeadingNumber(nil, text, cell)) == 0 {
		return r.warnMissing(cell, text)
	}
	if err := r.NoteValue(cell); err != nil {
		return err
	}
	return r.partialNumberWarning.ForRecord(cell.Chunk, func() string {
		return fmt.Sprintf("%s has text after its number; only the number at its start counts%s; if that is intended, give the key by its position, as in %s",
			cell.describe(text), orderingHint(cell, text), cell.Key.OptionByPosition())
	})
}
