package order

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// fields is a line, with the ends of the fields in its first scan.Width bytes.
// With a separator a field ends at a separator. Without, it is some blanks and
// then some other bytes, and so ends at a blank that follows a non-blank.
type fields struct {
	line []byte
	ends uint64
}

func (o *Order) split(line []byte) fields {
	if !o.fielded {
		return fields{line: line}
	}
	return fields{line, o.fieldEnds(line, 0)}
}

// fieldEnds returns the mask of field ends in the bytes from at on.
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
func (o *Order) fieldEnd(f fields, n int) int {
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

// offset returns where a position falls, skip bytes into its field.
func (o *Order) offset(f fields, field, skip int, skipBlanks bool) (at int) {
	if field > 1 {
		at = min(o.fieldEnd(f, field-1)+len(o.spec.Separator), len(f.line))
	}
	return o.advance(f.line, at, skip, skipBlanks)
}

// advance is offset for a field that starts at a known place.
func (o *Order) advance(line []byte, at, skip int, skipBlanks bool) int {
	if skipBlanks {
		at = len(line) - len(o.skipBlanks(line[at:]))
	}
	return at + min(skip, len(line)-at)
}

// fieldBounds returns where a range of fields starts and ends in a line. The end may come first.
func (o *Order) fieldBounds(r *FieldRange, flags Flags, f fields) (start, end int) {
	if r.FromEnd() {
		return o.boundsFromEnd(r, flags, f)
	}
	start = o.offset(f, r.Start.Field, max(r.Start.Char-1, 0), flags.Has(StartBlanks))
	return start, o.end(r.End, flags, f)
}

// end returns where a range ends, unless that is counted from the end of the line.
func (o *Order) end(end Position, flags Flags, f fields) int {
	switch {
	case end.Field == 0:
		return len(f.line)
	case end.Char == 0:
		return o.fieldEnd(f, end.Field)
	}
	return o.offset(f, end.Field, end.Char, flags.Has(EndBlanks))
}

// pickFields is bounds for whole fields of a line of some size, from the ends in its first
// mask alone, which may have others beyond the line. It reports whether those are enough.
// That is for tables and logs, whose keys end early however long their lines are.
func (p *part) pickFields(ends uint64, size int) (start, end int, ok bool) {
	before := ends // from the end of the field before on
	for range p.skipped {
		before, ends = ends, ends&(ends-1)
	}
	if p.skipped > 0 {
		start = bits.TrailingZeros64(before) + p.gap
	}
	for range p.further {
		ends &= ends - 1
	}
	end = bits.TrailingZeros64(ends)
	// A bound that the mask lacks has come out as scan.Width or more.
	needed := start | end&^p.unended
	return min(start, size), min(end|p.unended, size), min(needed, size) < scan.Width
}

// locate returns p's text. What that costs depends on where it ends, not on where the line does.
func (o *Order) locate(p *part, f fields) []byte {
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
