package lines

import (
	"bytes"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// An inspector is the Parser that changes nothing. It is there for the keys that need
// a line number for a warning, or must be seen before they can be read.
type inspector struct {
	*Format
	compiled *order.Order
	valued   []int // the keys that hold times, addresses members of a list or, by name, months

	// If fields are set off by blanks, and keys are named:
	header []byte
	names  []order.Span
}

// start puts the inspector on an input, if there is anything to look at.
func (p *inspector) start(in *format.Input) (err error) {
	for i, k := range p.keys {
		if k.Flags.Has(order.Values) || k.Name != "" && k.Flags.Has(order.Month) {
			p.valued = append(p.valued, i)
		}
	}
	if !slices.ContainsFunc(p.keys, func(k format.Key) bool { return k.Name != "" && k.Start.Field > 1 }) {
		p.names = nil // nothing can push the first field
	}
	if p.valued == nil && p.names == nil {
		return nil
	}
	if p.compiled, err = order.New(p.spec); err != nil {
		return err
	}
	if p.spec.Heeds != nil && p.names == nil && !p.spec.Uses(order.Month) && order.NewCoder(p.compiled).LeadHasValues() {
		return p.startLazily(in)
	}
	in.Convert(p)
	return nil
}

// startLazily leaves it to the engine to notice unusual values, unless the first lines
// leave the order of dates open.
func (p *inspector) startLazily(in *format.Input) error {
	if err := in.ParseHead(p); err != nil {
		return err
	}
	if p.spec.Times != nil && p.spec.Times.Doubt() != nil {
		in.Convert(p)
		return nil
	}
	in.Postpone(p)
	in.OnClose(func() error {
		p.values.End(in)
		return nil
	})
	return nil
}

func (p *inspector) Cut(text []byte) int { return scan.LastIndex(text, p.spec.Delimiter()) + 1 }

func (p *inspector) Parse(c *format.Chunk) error {
	delimiter := p.spec.Delimiter()
	if len(c.Text) > 0 && c.Text[len(c.Text)-1] != delimiter {
		c.Text = append(c.Text, delimiter)
	}
	coder := order.NewCoder(p.compiled)
	cell := value.Cell{Chunk: c}
	var fields []order.Span
	for line := range scan.Lines(c.Text, delimiter) {
		for _, i := range p.valued {
			cell.Text = coder.KeyText(line, i)
			cell.Key = &p.keys[i]
			if err := p.values.Inspect(&cell); err != nil {
				return err
			}
		}
		if p.names != nil && !p.slipped.Given() {
			line = bytes.TrimRight(line, " \r")
			fields = coder.Fields(fields[:0], line)
			if err := p.checkPlaces(c, line, fields); err != nil {
				return err
			}
		}
		c.Line++
	}
	c.Lines = c.Text
	c.Used = len(c.Text)
	if c.Last {
		p.values.End(c.Input())
	}
	return nil
}

// checkPlaces warns of a line in which a named key is probably not under its name.
func (p *inspector) checkPlaces(c *format.Chunk, line []byte, fields []order.Span) error {
	if len(fields) == len(p.names) || len(line) == 0 {
		return nil
	}
	for _, k := range p.keys {
		if k.Name == "" || k.Start.Field == 1 || p.inPlace(k.Start.Field-1, line, fields) {
			continue
		}
		return p.slipped.Give(c, func() string {
			return fmt.Sprintf("%d fields where the header has %d, so %s is not the one under its name; "+
				"name the separator with -t, or give the key's place in the line, as in -t'|' -k1.%d",
				len(fields), len(p.names), k.Describe(), extent(p.header, p.names[k.Start.Field-1]).Start+1)
		})
	}
	return nil
}

// inPlace reports whether field i of a line with too many or too few is that of name i.
func (p *inspector) inPlace(i int, line []byte, fields []order.Span) bool {
	name := extent(p.header, p.names[i])
	under := func(field order.Span) bool {
		e := extent(line, field)
		return e.Start < name.End && name.Start < e.End
	}
	aligned := bytes.Contains(p.header, []byte("  "))
	switch {
	case i >= len(fields):
		return !aligned || !slices.ContainsFunc(fields, under)
	case !aligned:
		return false // there is no telling
	case under(fields[i]):
		return true
	}
	// A long cell may have pushed it aside, but then no other starts or ends with the name.
	return len(fields) > len(p.names) && !slices.ContainsFunc(fields, func(field order.Span) bool {
		e := extent(line, field)
		return e.Start == name.Start || e.End == name.End || name.Start <= e.Start && e.End <= name.End
	})
}

// extent returns the columns of the screen that a field takes, without its padding.
func extent(line []byte, field order.Span) order.Span {
	start := field.End - len(bytes.TrimLeft(line[field.Start:field.End], " \t"))
	before := utf8.RuneCount(line[:start])
	return order.Span{Start: before, End: before + utf8.RuneCount(line[start:field.End])}
}
