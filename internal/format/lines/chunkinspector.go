package lines

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A pass is the inspection of one chunk.
type pass struct {
	*inspector
	coder  *order.Coder
	line   []byte
	key    order.Bounds // where cell is in it
	cell   value.Cell
	fields []order.Bounds

	lines, leads [order.BatchSize]scan.Span
	made         []byte // the text of those leads
}

func (p *inspector) Parse(c *format.Chunk) error {
	delimiter := p.spec.Delimiter()
	if len(c.Text) > 0 && c.Text[len(c.Text)-1] != delimiter {
		c.Text = append(c.Text, delimiter)
	}
	s := &pass{inspector: p, coder: order.NewCoder(p.compiled)}
	s.cell = value.Cell{Chunk: c, InLines: true, Convention: &p.convention, Hint: s.otherKey}
	c.Text = mem.Grow(c.Text, mem.Slack)
	c.Lines = c.Text
	c.Used = len(c.Text)

	var finder scan.Finder
	for at := 0; at < len(c.Text); {
		lines := finder.Find(s.lines[:], c.Text, at, delimiter)
		at = int(lines[len(lines)-1].End) + 1
		usual := s.screen(lines, c.Text)
		c.Line += usual
		for _, line := range lines[usual:] {
			s.line = line.In(c.Text)
			if err := s.inspectLine(); err != nil {
				return err
			}
			c.Line++
		}
	}
	return nil
}

// screen returns how many of some lines are known to need no look.
func (s *pass) screen(lines []scan.Span, text []byte) (usual int) {
	switch {
	case !s.values.HasValue(0):
	case s.oneTime:
		s.made = mem.Grow(s.made[:0], 2*order.PrimaryKeySpace)
		_, usual, _ = s.coder.AppendPrimaryKeys(s.made, s.leads[:], lines, text, true)
	case s.oneNumber:
		s.coder.LocatePrimaryKeys(s.leads[:], lines, text)
		for usual < len(lines) && s.convention.IsUsualField(s.leads[usual].In(text)) {
			usual++
		}
	}
	return usual
}

func (s *pass) inspectLine() error {
	if s.names != nil && !s.slipped.Given() {
		line := bytes.TrimRight(s.line, " \r")
		s.fields = s.coder.Fields(s.fields[:0], line)
		if err := s.checkPlaces(s.cell.Chunk, line, s.fields); err != nil {
			return err
		}
		if s.slipped.Given() {
			s.values.SuppressWarnings()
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
	if len(cell.Text) <= len("\r") && !flags.Has(order.ValueOrderings) && len(bytes.TrimSpace(s.line)) == 0 {
		return nil // a blank line is no row of the table
	}
	if err := s.values.Inspect(cell); err != nil || s.cut.Given() {
		return err
	}
	switch {
	case flags.Has(order.Time) && cell.Properties != 0:
		return s.checkWhole(cell)
	case flags.Has(order.Duration):
		return s.checkWholeDuration(cell)
	case flags.Has(order.Human) && s.spec.Separator == "":
		return s.checkUnit(cell)
	}
	return nil
}

func (s *pass) cellOf(key int) *value.Cell {
	s.key = s.coder.KeyBounds(s.line, key)
	s.cell.Text = s.line[s.key.Start:s.key.End]
	s.cell.Key, s.cell.Index = &s.keys[key], key
	return &s.cell
}

func (s *pass) await(key int) error {
	switch {
	case s.values.HasValue(key):
		return nil
	case s.coder.HasValue(s.line, key):
		return s.values.NoteValue(s.cellOf(key))
	}
	return s.values.WarnNoValue(s.cellOf(key))
}
