// Package jsonl is the format in which each line is a JSON value, and keys are paths.
//
// Each line becomes a prepared line (see format.PreparedSpec) with the line itself as
// its last field. A key with an ordering of its own is one field. A key without goes
// by type, and is two: the value's rank, compared as bytes, and then the text of a
// string, compared as the locale says. Either may have a spelling after it (see package value).
package jsonl

import (
	"bytes"
	"cmp"
	"errors"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Format is the state that the inputs of one job share.
type Format struct {
	spec       order.Spec
	keys       []key
	values     *value.Reader
	convention value.Convention
	numbered   bool
	previewed  bool // some input has had lines
}

type key struct {
	format.Key
	path    Path
	byType  bool
	literal *key // its other reading, until one is settled
}

// New returns the Format for some keys, or without any for whole values. If numbered,
// lines carry their line number, for Locate, and cannot be restored.
func New(spec order.Spec, keys []format.Key, numbered bool) (*Format, error) {
	f := &Format{spec: spec, numbered: numbered}
	f.values = value.NewReader(&f.spec)
	f.convention.SetMark('.')
	if len(keys) == 0 {
		keys = []format.Key{{Name: "."}}
	}
	for _, k := range keys {
		if k.Name == "" {
			return nil, errors.New("the keys of JSON Lines are paths, such as --by=.user.age, and not -k")
		}
		read, err := f.readBothWays(k)
		if err != nil {
			return nil, err
		}
		f.keys = append(f.keys, read)
	}
	return f, nil
}

func (f *Format) newKey(k format.Key) (key, error) {
	k.Flags = cmp.Or(k.Flags, f.spec.Global)
	k.Noun = "key"
	path, err := ParsePath(k.Name)
	return key{Key: k, path: path, byType: !k.Flags.Has(value.Typed | order.Length | order.Version | order.Random)}, err
}

// Values returns the reader of the keys' values.
func (f *Format) Values() *value.Reader { return f.values }

// Spec returns the order of the prepared lines.
func (f *Format) Spec() (order.Spec, bool) {
	var flags []order.Flags
	for _, k := range f.keys {
		if k.byType {
			flags = append(flags, k.Flags&order.Reverse|order.AsBytes|order.MayMiss, k.Flags)
		} else {
			flags = append(flags, f.values.PreparedFlags(k.Flags)|order.MayMiss)
		}
		if f.values.Spells() {
			flags = append(flags, value.SpellingFlags(k.Flags))
		}
	}
	if format.BreaksTies(&f.spec) {
		flags = append(flags, f.spec.Global&order.Reverse)
	}
	return format.PreparedSpec(f.spec, flags), !f.unsettled()
}

// Open yields the prepared lines of an input.
func (f *Format) Open(in *format.Input) error {
	if f.unsettled() {
		if err := f.settle(in); err != nil {
			return err
		}
	}
	if !f.previewed {
		f.preview(in)
	}
	in.OnResume(f.Open)
	in.Convert(f)
	return in.SetHeader(in.Header)
}

// Cut makes a Format the Parser of all its inputs.
func (f *Format) Cut(text []byte) int { return scan.LastIndex(text, '\n') + 1 }

// A pass is the parsing of one chunk.
type pass struct {
	*Format
	scanner scanner
	cell    value.Cell
	line    []byte
	text    []byte // a string, unescaped
}

// Parse prepares the lines of a chunk.
func (f *Format) Parse(c *format.Chunk) error {
	if len(c.Text) > 0 && c.Text[len(c.Text)-1] != '\n' {
		c.Text = append(c.Text, '\n')
	}
	p := &pass{Format: f, cell: value.Cell{Convention: &f.convention, Chunk: c}}
	p.cell.Cure = p.cure
	c.Lines = mem.Grow(c.Lines, len(c.Text)+len(c.Text)/2)
	for line := range scan.Lines(c.Text, '\n') {
		if len(line) == 0 || line[0] <= ' ' && len(bytes.Trim(line, " \t\r")) == 0 {
			c.Blanks = append(c.Blanks, line...)
			c.Blanks = append(c.Blanks, '\n')
		} else if err := p.appendLine(c, line); err != nil {
			return err
		}
		c.Line++
	}
	c.Used = len(c.Text)
	return nil
}

func (p *pass) appendLine(c *format.Chunk, line []byte) (err error) {
	p.line = line
	dst := mem.Grow(c.Lines, 2*len(line))
	isJSON := true
	for i := range p.keys {
		k := &p.keys[i]
		var found []byte
		if found, isJSON = p.scanner.find(line, k.path); !isJSON {
			if err := p.refuse(c); err != nil {
				return err
			}
			found = nil
		}
		p.cell.Key, p.cell.Index = &k.Key, i
		if dst, err = p.appendKey(dst, k, found); err != nil {
			return err
		}
		switch {
		case !p.values.Spells():
		case isJSON:
			dst = value.AppendSpelling(dst, &p.cell)
		default:
			dst = value.AppendRecordSpelling(dst, line)
		}
		dst = append(dst, format.EndOfField)
	}
	if isJSON {
		dst = append(dst, line...) // it has no byte that is taken for framing
	} else {
		dst = format.AppendEscaped(dst, line)
	}
	if p.numbered {
		dst = strconv.AppendInt(append(dst, format.EndOfField), int64(c.LineNumber()), 10)
		err = c.InTurn()
	}
	c.Lines = append(dst, format.EndOfLine)
	return err
}

// appendKey appends the fields for a key, given the text of its value, or nil.
func (p *pass) appendKey(dst []byte, k *key, found []byte) ([]byte, error) {
	p.cell.Text, p.cell.Unread = found, false
	text := found
	isString := len(found) > 0 && found[0] == '"'
	if isString {
		p.text = appendUnescaped(p.text[:0], found)
		text = p.text
		if k.Flags.Has(order.StartBlanks) {
			text = bytes.TrimLeft(text, " \t")
		}
	}
	switch {
	case found == nil && k.byType:
		return append(dst, format.EndOfField), p.values.WarnAbsent(&p.cell)
	case k.byType && isString:
		return format.AppendEscaped(append(dst, rankString, format.EndOfField), text), p.values.Present(&p.cell)
	case k.byType:
		return append(appendRank(dst, found), format.EndOfField), p.values.Present(&p.cell)
	case k.Flags.Has(order.Length) && found != nil && found[0] != 'n':
		return strconv.AppendInt(dst, int64(p.spec.Length(text)), 10), p.values.Present(&p.cell)
	case found == nil || found[0] == 'n' || len(bytes.TrimSpace(text)) == 0:
		if k.Flags.Has(order.Numbers | order.Length) {
			dst = append(dst, value.Unreadable...) // or else it would sort as an empty cell does
		}
		return dst, p.values.WarnAbsent(&p.cell)
	case k.Flags.Has(order.Numeric|order.Human) && isInfinite(found):
		return append(dst, found...), p.values.Present(&p.cell)
	case k.Flags.Has(value.Typed):
		p.cell.Text = text
		return p.values.Append(dst, &p.cell)
	}
	return format.AppendEscaped(dst, text), p.values.Present(&p.cell)
}

// Restore turns sorted lines back into the lines that they were.
func (f *Format) Restore(dst, lines []byte) []byte {
	for line := range scan.Lines(lines, format.EndOfLine) {
		dst = format.AppendCount(dst, line, &f.spec)
		_, original := format.CutLastField(line)
		dst = append(format.AppendUnescaped(dst, original), '\n')
	}
	return dst
}

// Locate returns the line number and the line that a numbered one came from.
func (f *Format) Locate(_ *format.Input, _ int64, line []byte) (number int64, original []byte) {
	line, digits := format.CutLastField(line)
	_, original = format.CutLastField(line)
	number, _ = strconv.ParseInt(string(digits), 10, 64) // our own digits
	return number, format.AppendUnescaped(nil, original)
}
