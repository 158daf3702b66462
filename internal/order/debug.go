package order

import (
	"bytes"
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Bounds is the range line[Start:End]. It is empty if a key matched nothing.
type Bounds struct{ Start, End int }

// DebugBounds returns what each part of the order looks at in line, for --debug.
func (c *Coder) DebugBounds(line []byte) []Bounds {
	bounds := make([]Bounds, len(c.parts))
	for i := range c.parts {
		p := &c.parts[i]
		start, end := c.bounds(p, c.split(line))
		if p.fields.StartsRecord() {
			start = min(start, end) // for other keys, skipping blanks may go past the key's end
		}
		if p.Flags.Has(Numbers | Month | ValueOrderings) {
			if end < start {
				start = len(line) - len(c.skipBlanks(line[start:]))
			} else {
				text := c.skipBlanks(line[start:end])
				start = end - len(text)
				end = start + c.valueLength(p, text)
			}
		}
		bounds[i] = Bounds{start, max(start, end)}
	}
	return bounds
}

// valueLength returns the length of the number, month or other value at the start of text.
func (c *Coder) valueLength(p *part, text []byte) int {
	switch {
	case p.Flags.Has(AsCell):
		return c.cellLength(p, text)
	case p.Flags.Has(Month):
		return len(c.findMonth(text).name)
	case p.Flags.Has(Time):
		if v, ok := c.spec.Times.ParseBounded(text, p.bounded); ok {
			return v.Length
		}
		return 0
	case p.Flags.Has(List):
		if c.spec.PresenceInList(text, p.Flags) == Missing {
			return 0
		}
		return len(bytes.TrimRight(text, listBlanks))
	case p.Flags.Has(ValueOrderings):
		return c.spec.ValueLength(text, p.Flags)
	case p.Flags.Has(General):
		_, length := parseFloat(text, c.spec.Locale.DecimalPoint)
		return length
	}
	end, largest := c.numberEnd(text)
	if largest == 0 {
		return 0
	}
	if p.Flags.Has(Human) && unitRank(text[end:]) > 0 {
		end++
	}
	return end
}

// Fields appends to dst the bounds of each field of line, as -k counts fields.
func (c *Coder) Fields(dst []Bounds, line []byte) []Bounds {
	start := 0
	for at := 0; at < len(line); at += scan.Width {
		for ends := c.fieldEnds(line, at); ends != 0; ends &= ends - 1 {
			end := at + bits.TrailingZeros64(ends)
			dst = append(dst, Bounds{start, end})
			start = end + len(c.spec.Separator)
		}
	}
	return append(dst, Bounds{start, len(line)})
}
