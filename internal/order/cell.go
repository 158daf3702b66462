package order

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Where equal keys make repeats, a byte after the number says whether that was part of the cell or the
// whole cell. So an empty cell comes before 0.
const inPart, inWhole = 1, 2

// appendCell appends the encoding of a number that is AsCell. An empty one is what it is to GNU
// sort, unless Spec.Missing places it.
func (c *Coder) appendCell(dst []byte, p *part, text []byte, room int) ([]byte, Presence) {
	if dst, ok := c.appendPlainCell(dst, p, text, 0); ok { // as most are
		return dst, Present
	}
	number, whole := c.readCell(p, text)
	if len(number) == 0 && (c.spec.Missing != Unplaced || len(bytes.TrimSpace(text)) > 0) {
		return dst, Missing
	}
	if p.Flags.Has(General) {
		f, _ := parseFloat(number, ".")
		dst = f.append(dst)
	} else {
		dst = c.appendNumber(dst, c.withLocalPoint(number), room)
	}

	switch {
	case !c.spec.Groups.Grouped():
		return dst, Present
	case whole:
		return append(dst, inWhole), Present
	}
	text = bytes.TrimSpace(text)
	return appendText(append(dst, inPart), text[:min(len(text), room)]), Present
}

// appendPlainCell encodes a cell as appendCell does, if appendPlainNumber accepts its text.
func (c *Coder) appendPlainCell(dst []byte, p *part, text []byte, flip uint64) (_ []byte, ok bool) {
	if p.Flags.Has(General) {
		return dst, false
	}
	dst, ok = appendPlainNumber(dst, text, !c.spec.CellsHaveComma, flip)
	if ok && c.spec.Groups.Grouped() {
		dst = append(dst, inWhole^byte(flip))
	}
	return dst, ok
}

// isOneCell reports whether a lead with these parts is one number that is AsCell.
func isOneCell(parts []part) bool { return len(parts) == 1 && parts[0].Flags.Has(AsCell) }

// appendCells does the work of AppendPrimaryKeys where isOneCell is true. It finds the fields of all the
// lines at once.
func (c *Coder) appendCells(dst []byte, leads, lines []scan.Span, text []byte) (_ []byte, n int) {
	c.LocatePrimaryKeys(leads, lines, text)
	p := &c.lead.parts[0]
	present, flip := c.rank(Present), p.flip()
	for i, lead := range leads[:len(lines)] {
		start := len(dst)
		if cap(dst)-start < PrimaryKeySpace {
			return dst, i
		}
		var plain bool
		if dst, plain = c.appendPlainCell(append(dst, present), p, lead.In(text), flip); !plain {
			dst = c.appendLead(dst[:start], lines[i].In(text))
		}
		leads[i] = scan.Span{Start: uint32(start), End: uint32(len(dst))}
	}
	return dst, len(lines)
}

// readCell returns a number that is valid until the next call.
func (c *Coder) readCell(p *part, text []byte) (number []byte, whole bool) {
	if c.cell == nil {
		c.cell = make([]byte, 0, MaxKey) // appendNumber is faster with room to spare
	}
	c.cell, whole = c.spec.ReadCell(c.cell[:0], text, p.index)
	return c.cell, whole
}

// withLocalPoint gives a number the decimal point that appendNumber looks for.
func (c *Coder) withLocalPoint(number []byte) []byte {
	if c.number.point == '.' {
		return number
	}
	if at := bytes.IndexByte(number, '.'); at >= 0 {
		number[at] = c.number.point
	}
	return number
}

// cellLength is valueLength for such a number.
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
