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
	var field Span
	ok := true
	if p.Start.Field > 0 {
		field.Start = o.offset(f, p.Start.Field, 0, false)
	} else if field, ok = o.fieldFromEnd(f.line, -p.Start.Field); !ok {
		return len(f.line), len(f.line)
	}
	start = o.advance(f.line, field.Start, max(p.Start.Char-1, 0), p.Flags.Has(StartBlanks))

	if p.End.Field >= 0 {
		return start, o.end(p, f)
	}
	if p.End.Field != p.Start.Field {
		field, ok = o.fieldFromEnd(f.line, -p.End.Field)
	}
	switch {
	case !ok:
		return len(f.line), len(f.line)
	case p.End.Char == 0:
		return start, field.End
	}
	return start, o.advance(f.line, field.Start, p.End.Char, p.Flags.Has(EndBlanks))
}

// fieldFromEnd returns where the nth field from the end is, if the line has so many. It goes
// backwards, so that the cost does not depend on the rest of the line.
func (o *Order) fieldFromEnd(line []byte, n int) (field Span, ok bool) {
	if o.spec.Separator != "" {
		return o.separatedFieldFromEnd(line, n)
	}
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
		n--
		if n == 0 || at == 0 {
			return field, n == 0
		}
	}
}

func (o *Order) separatedFieldFromEnd(line []byte, n int) (field Span, ok bool) {
	for {
		separator := scan.LastIndex(line, o.spec.Separator[0])
		n--
		if n == 0 || separator < 0 {
			return Span{separator + 1, len(line)}, n == 0
		}
		line = line[:separator]
	}
}
