package order

import "github.com/smoothsort/smoothsort/internal/sys/scan"

// A negative field number counts from the end of the line, where -1 is the last field. Blanks
// at the end of a line are no field of their own. A key is empty if its line is too short for
// a field that it counts so.

// FromEnd reports whether either of k's fields is counted from the end.
func (k Key) FromEnd() bool { return k.Start.Field < 0 || k.End.Field < 0 }

// Among returns the key that k is in a record of so many fields, counted from the start.
func (k Key) Among(fields int) Key {
	if min(k.Start.Field, k.End.Field) < -fields {
		k.Start.Field, k.End.Field = fields+1, fields+1
	}
	if k.Start.Field < 0 {
		k.Start.Field += fields + 1
	}
	if k.End.Field < 0 {
		k.End.Field += fields + 1
	}
	return k
}

// boundsFromEnd is bounds for a key that is FromEnd.
func (o *Order) boundsFromEnd(p *part, f fields) (start, end int) {
	first, ok := o.findField(f, p.Start.Field)
	last := first
	if ok && p.Bounded() && p.End.Field != p.Start.Field {
		last, ok = o.findField(f, p.End.Field)
	}
	if !ok {
		return len(f.line), len(f.line)
	}
	start = o.advance(f.line, first.Start, max(p.Start.Char-1, 0), p.Flags.Has(StartBlanks))
	switch {
	case !p.Bounded():
		return start, len(f.line)
	case p.End.Char == 0:
		return start, last.End
	}
	return start, o.advance(f.line, last.Start, p.End.Char, p.Flags.Has(EndBlanks))
}

// findField returns where field n is. It goes backwards for a negative one, so that the cost
// does not depend on the rest of the line, and reports false if that comes to its start.
func (o *Order) findField(f fields, n int) (field Span, ok bool) {
	switch {
	case n > 0:
		return Span{o.offset(f, n, 0, false), o.fieldEnd(f, n)}, true
	case o.spec.Separator != "":
		return o.findSeparatedField(f.line, -n)
	}
	line := f.line
	at := len(line)
	for at > 0 && o.blank[line[at-1]] {
		at--
	}
	for {
		field.End = at
		for at > 0 && !o.blank[line[at-1]] {
			at--
		}
		for at > 0 && o.blank[line[at-1]] {
			at--
		}
		field.Start = at
		if n++; n == 0 || at == 0 {
			return field, n == 0
		}
	}
}

func (o *Order) findSeparatedField(line []byte, fromEnd int) (field Span, ok bool) {
	for {
		separator := scan.LastIndex(line, o.spec.Separator[0])
		if fromEnd--; fromEnd == 0 || separator < 0 {
			return Span{separator + 1, len(line)}, fromEnd == 0
		}
		line = line[:separator]
	}
}
