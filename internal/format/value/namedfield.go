package value

import (
	"bytes"
	"fmt"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A field of plain lines that a header names holds a number as a table's cell does. But those
// lines reach the engine as they are. So each is read twice: by Inspect, which may object, and
// then by ReadField for the engine. Where a table would refuse a cell such as 5ms, a field
// counts as the number that it starts with, as it does to GNU sort.

// ReadField is order.Spec.ReadCell for a key, under a Convention that is Fixed.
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
	const maxTries = 8 // of ever shorter starts, as for 1.2.3
	end := len(text) - len(bytes.TrimLeft(bytes.TrimPrefix(text, []byte{'-'}), "0123456789.,"))
	ends := []int{min(end+len("K"), len(text))}
	for ; end > 0 && len(ends) < maxTries; end = bytes.LastIndexAny(text[:end], ".,") {
		ends = append(ends, end)
	}
	if !cell.Key.Flags.Has(order.Human) {
		ends = ends[1:]
	}
	for _, end := range ends {
		if number, err := appendNumber(dst, text[:end], cell); err == nil {
			return number
		}
	}
	return dst
}

// IsUsualField reports whether Inspect would have nothing to say of a field, in a key that is AsCell
// and has had a value.
func (c *Convention) IsUsualField(text []byte) bool {
	plain, hasPoint := isPlain(text)
	return plain && (!hasPoint || c.Mark() != ',')
}

func (r *Reader) inspectNumber(cell *Cell) (err error) {
	cell.Text = bytes.TrimSpace(cell.Text)
	cell.scratch, err = r.appendNumberCell(cell.scratch[:0], cell)
	return err
}

// warnNotWholeNumber warns of a field that is more than a number, or none.
func (r *Reader) warnNotWholeNumber(cell *Cell, text []byte) error {
	if len(appendLeadingNumber(nil, text, cell)) == 0 {
		return r.warnMissing(cell, text)
	}
	if err := r.Present(cell); err != nil {
		return err
	}
	return r.partialNumberWarning.Give(cell.Chunk, func() string {
		return fmt.Sprintf("%s is more than a number; only the number at its start counts%s; if that is meant, give the key with -k",
			cell.describe(text), orderingHint(cell, text))
	})
}
