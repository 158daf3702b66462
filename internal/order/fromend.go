package order

import "github.com/smoothsort/smoothsort/internal/sys/scan"

// A negative field number counts from the end of the line: -1 is the last
// field. Trailing blanks do not form a field. If a line has too few fields for
// a negative number, the key is empty.

// FromEnd reports whether either of r's fields is counted from the end.
func (r FieldRange) FromEnd() bool { return r.Start.Field < 0 || r.End.Field < 0 }

// Resolve returns r with its fields counted from the start, for a record that has the given number of fields.
func (r FieldRange) Resolve(fields int) FieldRange {
	if min(r.Start.Field, r.End.Field) < -fields {
		r.Start.Field, r.End.Field = fields+1, fields+1
	}
	if r.Start.Field < 0 {
		r.Start.Field += fields + 1
	}
	if r.End.Field < 0 {
		r.End.Field += fields + 1
	}
	return r
}

// boundsFromEnd implements fieldBounds for a range with a negative field
// number.
func (o *Order) boundsFromEnd(r *FieldRange, flags Flags, f splitLine) (start, end int) {
	var field Bounds
	ok := true
	if r.Start.Field > 0 {
		field.Start = o.offset(f, r.Start.Field, 0, false)
	} else {
		field, ok = o.fieldFromEnd(f.line, -r.Start.Field)
	}
	if !ok {
		return len(f.line), len(f.line)
	}
	start = o.advance(f.line, field.Start, max(r.Start.Char-1, 0), flags.Has(StartBlanks))

	if r.End.Field >= 0 {
		return start, o.end(r.End, flags, f)
	}
	if r.End.Field != r.Start.Field {
		field, ok = o.fieldFromEnd(f.line, -r.End.Field)
	}
	switch {
	case !ok:
		return len(f.line), len(f.line)
	case r.End.Char == 0:
		return start, field.End
	}
	return start, o.advance(f.line, field.Start, r.End.Char, flags.Has(EndBlanks))
}

// fieldFromEnd returns the bounds of the nth field from the end, or false if
// the line has fewer fields. It scans backwards, so its cost does not depend on
// the rest of the line.
func (o *Order) fieldFromEnd(line []byte, n int) (field Bounds, ok bool) {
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

func (o *Order) separatedFieldFromEnd(line []byte, n int) (field Bounds, ok bool) {
	for {
		separator := scan.LastIndex(line, o.spec.Separator[0])
		n--
		if n == 0 || separator < 0 {
			return Bounds{separator + 1, len(line)}, n == 0
		}
		line = line[:separator]
	}
}
