package order

import "bytes"

// appendCell appends the encoding of a number that is AsCell. An empty one is what it is to GNU
// sort, unless Spec.Missing places it.
func (c *Coder) appendCell(dst []byte, p *part, text []byte, room int) ([]byte, Presence) {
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

	const inPart, inWhole = 1, 2 // so an empty cell comes before 0
	switch {
	case !c.findsRepeats():
		return dst, Present
	case whole:
		return append(dst, inWhole), Present
	}
	text = bytes.TrimSpace(text)
	return appendText(append(dst, inPart), text[:min(len(text), room)]), Present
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
