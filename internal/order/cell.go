package order

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// If a cell defines a group, as with -u, its number is followed by one of
// these bytes, which says whether the number was only a part of the cell or all
// of it. An empty cell counts as partOfCell, and so sorts before 0.
const partOfCell, wholeCell = 1, 2

// appendCell is the encoder for keys with the AsCell flag. An empty cell counts
// as it does in GNU sort (as 0 under -n), unless Spec.Missing says where
// missing values go.
func (c *Coder) appendCell(dst []byte, p *part, text []byte, limit int) ([]byte, Presence) {
	encoded, ok := c.appendPlainCell(dst, p, text, 0)
	if ok { // the common case
		return encoded, Present
	}
	number, whole := c.readCell(p, text)
	if len(number) == 0 && (c.spec.Missing != DefaultPlacement || len(bytes.TrimSpace(text)) > 0) {
		return dst, Missing
	}
	if p.Flags.Has(General) {
		f, _ := parseFloat(number, ".")
		dst = f.append(dst)
	} else {
		dst = c.appendNumber(dst, c.withLocalPoint(number), limit)
	}

	switch {
	case !p.definesGroup:
		return dst, Present
	case whole:
		return append(dst, wholeCell), Present
	}
	text = bytes.TrimSpace(text)
	return appendText(append(dst, partOfCell), text[:min(len(text), limit)]), Present
}

// appendPlainCell encodes a cell as appendCell does, if appendPlainNumber accepts its text.
func (c *Coder) appendPlainCell(dst []byte, p *part, text []byte, flip uint64) (_ []byte, ok bool) {
	if p.Flags.Has(General) {
		return dst, false
	}
	dst, ok = appendPlainNumber(dst, text, !c.spec.CellsHaveComma, flip)
	if ok && p.definesGroup {
		dst = append(dst, wholeCell^byte(flip))
	}
	return dst, ok
}

// isOneCell reports whether a primary key with these parts is a single number
// with the AsCell flag.
func isOneCell(parts []part) bool { return len(parts) == 1 && parts[0].Flags.Has(AsCell) }

// appendCells implements AppendPrimaryKeys when isOneCell is true. It locates
// the cells of all the lines at once.
func (c *Coder) appendCells(dst []byte, primaryKeys, lines []scan.Span, text []byte) (_ []byte, n int) {
	c.LocatePrimaryKeys(primaryKeys, lines, text)
	p := &c.primaryKey.parts[0]
	present, flip := c.presenceByte(Present), p.reverseMask()
	for i, primary := range primaryKeys[:len(lines)] {
		start := len(dst)
		if cap(dst)-start < PrimaryKeySpace {
			return dst, i
		}
		var plain bool
		dst, plain = c.appendPlainCell(append(dst, present), p, primary.In(text), flip)
		if !plain {
			dst = c.appendPrimaryKey(dst[:start], lines[i].In(text))
		}
		primaryKeys[i] = scan.Span{Start: uint32(start), End: uint32(len(dst))}
	}
	return dst, len(lines)
}

// readCell returns the number in a cell, written as in the C locale, and
// whether that number is the whole cell. The result is valid until the next
// call.
func (c *Coder) readCell(p *part, text []byte) (number []byte, whole bool) {
	if c.cell == nil {
		c.cell = make([]byte, 0, MaxKey) // appendNumber is faster with room to spare
	}
	c.cell, whole = c.spec.ReadCell(c.cell[:0], text, p.index)
	return c.cell, whole
}

// withLocalPoint replaces the '.' in number, in place, with the locale's
// decimal point, which is what appendNumber expects.
func (c *Coder) withLocalPoint(number []byte) []byte {
	if c.number.point == '.' {
		return number
	}
	if at := bytes.IndexByte(number, '.'); at >= 0 {
		number[at] = c.number.point
	}
	return number
}

// cellLength returns the length of the number at the start of text, for a key with the AsCell flag.
func (c *Coder) cellLength(p *part, text []byte) int {
	if _, whole := c.readCell(p, text); whole {
		return len(bytes.TrimSpace(text))
	}
	end, largest := c.numberEnd(text)
	if largest == 0 {
		return 0
	}
	return end
}
