package order

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A splitLine is a line with a bit mask of the field ends in its first
// scan.Width bytes.
//
// If there is a separator, a field ends at the separator. Otherwise a field is
// a run of blanks followed by a run of non-blanks, so it ends at a blank that
// follows a non-blank.
type splitLine struct {
	line []byte
	ends uint64
}

func (o *Order) split(line []byte) splitLine {
	if !o.usesFields {
		return splitLine{line: line}
	}
	return splitLine{line, o.fieldEnds(line, 0)}
}

// fieldEnds returns a bit mask of the field ends in the scan.Width bytes that
// start at line[at].
func (o *Order) fieldEnds(line []byte, at int) uint64 {
	if o.spec.Separator != "" {
		return scan.Mask(line[at:], o.spec.Separator[0])
	}
	blanks := scan.MaskEither(line[at:], ' ', '\t')
	for _, c := range o.rareBlanks {
		blanks |= scan.Mask(line[at:], c)
	}
	afterBlank := blanks << 1
	if at == 0 || o.blank[line[at-1]] {
		afterBlank |= 1
	}
	return blanks &^ afterBlank
}

// fieldEnd returns the offset just past field n, counting from 1.
func (o *Order) fieldEnd(f splitLine, n int) int {
	at := 0
	ends := f.ends
	for n > bits.OnesCount64(ends) {
		at += scan.Width
		if at >= len(f.line) {
			return len(f.line)
		}
		n -= bits.OnesCount64(ends)
		ends = o.fieldEnds(f.line, at)
	}
	for ; n > 1; n-- {
		ends &= ends - 1
	}
	return at + bits.TrailingZeros64(ends)
}

// offset returns the offset in the line that is skip bytes into the given
// field. If skipBlanks is set, the count starts after the field's leading
// blanks.
func (o *Order) offset(f splitLine, field, skip int, skipBlanks bool) (at int) {
	if field > 1 {
		at = min(o.fieldEnd(f, field-1)+len(o.spec.Separator), len(f.line))
	}
	return o.advance(f.line, at, skip, skipBlanks)
}

// advance is like offset, for a field that is known to start at line[at].
func (o *Order) advance(line []byte, at, skip int, skipBlanks bool) int {
	if skipBlanks {
		at = len(line) - len(o.skipBlanks(line[at:]))
	}
	return at + min(skip, len(line)-at)
}

// fieldBounds returns where a range of fields starts and ends in a line. The
// end may be less than the start.
func (o *Order) fieldBounds(r *FieldRange, flags Flags, f splitLine) (start, end int) {
	if r.FromEnd() {
		return o.boundsFromEnd(r, flags, f)
	}
	start = o.offset(f, r.Start.Field, max(r.Start.Char-1, 0), flags.Has(StartBlanks))
	return start, o.end(r.End, flags, f)
}

// end returns the offset at which a range ends. end.Field must not be negative.
func (o *Order) end(end Position, flags Flags, f splitLine) int {
	switch {
	case end.Field == 0:
		return len(f.line)
	case end.Char == 0:
		return o.fieldEnd(f, end.Field)
	}
	return o.offset(f, end.Field, end.Char, flags.Has(EndBlanks))
}

// pickFields is the fast path of bounds for a part that consists of whole
// fields. It uses only the length of the line, size, and the mask of its first
// field ends, which may have stray bits beyond the end of the line. It reports
// false if the part reaches beyond the mask.
//
// It is meant for tables and logs, whose keys end early even if the lines are
// long.
func (p *part) pickFields(ends uint64, size int) (start, end int, ok bool) {
	before := ends // its lowest bit will be the end of the preceding field
	for range p.fieldsBefore {
		before, ends = ends, ends&(ends-1)
	}
	if p.fieldsBefore > 0 {
		start = bits.TrailingZeros64(before) + p.separatorLength
	}
	for range p.extraFields {
		ends &= ends - 1
	}
	end = bits.TrailingZeros64(ends)
	// A bound that is not in the mask is now scan.Width or more.
	needed := start | end&^p.openEndMask
	return min(start, size), min(end|p.openEndMask, size), min(needed, size) < scan.Width
}

// locate returns the text of p. Its cost depends on where that text ends, not
// on the length of the line.
func (o *Order) locate(p *part, f splitLine) []byte {
	if p.wholeFields {
		if start, end, ok := p.pickFields(f.ends, len(f.line)); ok {
			return f.line[start:end]
		}
	}
	start, end := o.bounds(p, f)
	return f.line[start:max(start, end)]
}

func (o *Order) skipBlanks(text []byte) []byte {
	for len(text) > 0 && o.blank[text[0]] {
		text = text[1:]
	}
	return text
}
