package lines

import (
	"bytes"
	"slices"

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
	valued   []int // the keys that hold times, addresses, members of a list or, by name, any value
	awaited  []int // those of GNU sort's orderings under --missing, which need only be seen to have a value once

	columns int // that the header has, if keys are named

	// If fields are set off by blanks, and keys are named:
	header []byte
	names  []order.Span
}

// start puts the inspector on an input, if there is anything to look at.
func (p *inspector) start(in *format.Input) (err error) {
	for i, k := range p.keys {
		switch {
		case k.Flags.Has(order.Values) || k.Name != "" && k.Flags.Has(value.Typed):
			p.valued = append(p.valued, i)
		case k.Flags.Has(value.Typed) && p.spec.Missing != order.Unplaced:
			p.awaited = append(p.awaited, i)
		}
	}
	if !slices.ContainsFunc(p.keys, func(k format.Key) bool { return k.Name != "" && k.Start.Field > 1 }) {
		p.names = nil // nothing can push the first field
	}
	if p.idle() {
		return nil
	}
	if p.compiled, err = order.New(p.spec); err != nil {
		return err
	}
	if p.awaited != nil {
		p.glance(in)
	}
	switch {
	case p.idle():
	case p.mayBeLazy():
		return p.startLazily(in)
	default:
		in.Convert(p)
	}
	return nil
}

func (p *inspector) idle() bool { return p.valued == nil && p.names == nil && len(p.awaited) == 0 }

// glance stops awaiting the keys that have a value in the lines which are buffered already.
func (p *inspector) glance(in *format.Input) {
	buffered := in.Buffer(0)
	_, _ = buffered.Peek(1) // the next read meets any error again
	text, _ := buffered.Peek(buffered.Buffered())
	coder := order.NewCoder(p.compiled)
	for line := range bytes.SplitSeq(text[:p.Cut(text)], []byte{p.spec.Delimiter()}) {
		for _, i := range p.awaited {
			if coder.HasValue(line, i) {
				p.values.Give(i, in)
			}
		}
	}
	p.awaited = slices.DeleteFunc(p.awaited, p.values.Given)
}

// mayBeLazy reports whether the engine would notice all that the inspector does.
func (p *inspector) mayBeLazy() bool {
	timed := 0
	for _, i := range p.valued {
		if !p.keys[i].Flags.Has(order.Values) {
			return false
		}
		if isTime(p.keys[i]) {
			timed++
		}
	}
	return p.spec.Heeds != nil && p.names == nil && len(p.awaited) == 0 && timed <= 1 && order.NewCoder(p.compiled).LeadHasValues()
}

// startLazily leaves it to the engine to notice unusual values, unless the first lines
// leave open the order of dates, or whether a key has any value.
func (p *inspector) startLazily(in *format.Input) error {
	if err := in.ParseHead(p); err != nil {
		return err
	}
	if p.spec.Times.Doubt() != nil || slices.ContainsFunc(p.valued, func(i int) bool { return !p.values.Given(i) }) {
		in.Convert(p)
	} else {
		in.Postpone(p)
	}
	return nil
}

func (p *inspector) Cut(text []byte) int { return scan.LastIndex(text, p.spec.Delimiter()) + 1 }

// A pass is the inspection of one chunk.
type pass struct {
	*inspector
	coder  *order.Coder
	line   []byte
	key    order.Span // where cell is in it
	cell   value.Cell
	fields []order.Span
}

func (p *inspector) Parse(c *format.Chunk) error {
	delimiter := p.spec.Delimiter()
	if len(c.Text) > 0 && c.Text[len(c.Text)-1] != delimiter {
		c.Text = append(c.Text, delimiter)
	}
	s := &pass{inspector: p, coder: order.NewCoder(p.compiled)}
	s.cell = value.Cell{Chunk: c, Convention: &p.convention, Cure: s.otherKey}
	for s.line = range scan.Lines(c.Text, delimiter) {
		if err := s.inspectLine(); err != nil {
			return err
		}
		c.Line++
	}
	c.Lines = c.Text
	c.Used = len(c.Text)
	return nil
}

func (s *pass) inspectLine() error {
	if s.names != nil && !s.slipped.Given() {
		line := bytes.TrimRight(s.line, " \r")
		s.fields = s.coder.Fields(s.fields[:0], line)
		if err := s.checkPlaces(s.cell.Chunk, line, s.fields); err != nil {
			return err
		}
		if s.slipped.Given() {
			s.values.Excuse()
		}
	}
	for _, i := range s.valued {
		if err := s.inspectKey(i); err != nil {
			return err
		}
	}
	for _, i := range s.awaited {
		if err := s.await(i); err != nil {
			return err
		}
	}
	return nil
}

func (s *pass) inspectKey(key int) error {
	cell := s.cellOf(key)
	flags := cell.Key.Flags
	if len(cell.Text) <= len("\r") && !flags.Has(order.Values) && len(bytes.TrimSpace(s.line)) == 0 {
		return nil // a blank line is no row of the table
	}
	if err := s.values.Inspect(cell); err != nil || s.cut.Given() {
		return err
	}
	switch {
	case flags.Has(order.Time) && cell.Traits != 0:
		return s.checkWhole(cell)
	case flags.Has(order.Human) && s.spec.Separator == "":
		return s.checkUnit(cell)
	}
	return nil
}

func (s *pass) cellOf(key int) *value.Cell {
	s.key = s.coder.KeySpan(s.line, key)
	s.cell.Text = s.line[s.key.Start:s.key.End]
	s.cell.Key, s.cell.Index = &s.keys[key], key
	return &s.cell
}

func (s *pass) await(key int) error {
	switch {
	case s.values.Given(key):
		return nil
	case s.coder.HasValue(s.line, key):
		return s.values.Present(s.cellOf(key))
	}
	return s.values.Lacking(s.cellOf(key))
}
