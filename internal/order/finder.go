package order

import "github.com/smoothsort/smoothsort/internal/order/keyed"

// A Key is some text of each record, and a way to compare it.
type Key struct {
	Finder
	Flags Flags
}

// A Finder says which text of a record is a key. It works for every format whose records have
// fields, since it sees them only as a Record. FieldRange is the Finder of -k2,3 and --by, and
// patternFinder is that of -k/REGEX/.
//
// Its dynamic type must be comparable, and its methods safe for concurrent use.
type Finder interface {
	// Find appends the text of the key to dst, and returns the result. It appends nothing if the
	// record lacks the key. It appends more than one text only where Record.AppendFields does.
	// flags are those of the key.
	Find(dst [][]byte, r Record, flags Flags) [][]byte

	// Bounded reports whether the user gave the key an end. If not, the text
	// runs to the end of the record, and a value such as a time is read from
	// the start of the text.
	Bounded() bool

	// String returns the argument of -k that stands for the Finder, without any letters.
	String() string
}

// A LineFinder is a Finder for plain lines that can locate its key without a Record. That saves an allocation for each line.
type LineFinder interface {
	Finder

	// Locate returns the offsets in line of the text that Find would append.
	Locate(line []byte) (start, end int)
}

// A Record is a line or a row of a table, as a Finder sees it.
type Record interface {
	// Text returns the record as it was read, without its line end.
	Text() []byte

	// AppendFields appends the text of some fields to dst, for a key with the given flags. A line
	// gives one slice of Text, which includes the separators. A table gives each cell by itself,
	// without its quotes.
	AppendFields(dst [][]byte, fields FieldRange, flags Flags) [][]byte
}

// Fields returns the fields that k covers. If its Finder is not a FieldRange,
// it returns the zero FieldRange, which no key has, since fields are numbered
// from 1. Only fast paths and hints use Fields; all other code calls Find.
func (k Key) Fields() FieldRange {
	fields, _ := k.Finder.(FieldRange)
	return fields
}

// A lineRecord is a plain line as a Record.
type lineRecord struct {
	order *Order
	splitLine
}

func (r lineRecord) Text() []byte { return r.line }

func (r lineRecord) AppendFields(dst [][]byte, fields FieldRange, flags Flags) [][]byte {
	start, end := r.order.fieldBounds(&fields, flags, r.splitLine)
	return append(dst, r.line[start:max(start, end)])
}

// bounds returns where p starts and ends in a line. The end may be less than
// the start.
func (o *Order) bounds(p *part, f splitLine) (start, end int) {
	switch p.source {
	case inKeyedField:
		return keyed.FindField(f.line, p.index, o.keyedFields)
	case inGroupPrefix:
		return o.groupPrefixBounds(p, f.line)
	}
	if o.spec.IgnoredSuffix > 0 {
		f = o.split(f.line[:len(f.line)-o.spec.IgnoredSuffix])
	}
	if p.fields.Start.Field != 0 { // the same as calling Find, without two calls through interfaces
		return o.fieldBounds(&p.fields, p.Flags, f)
	}
	if p.lineFinder != nil {
		return p.lineFinder.Locate(f.line)
	}
	found := p.Find(nil, lineRecord{o, f}, p.Flags)
	if len(found) == 0 {
		return len(f.line), len(f.line)
	}
	start = cap(f.line) - cap(found[0]) // found[0] is a slice of the line
	return start, start + len(found[0])
}
