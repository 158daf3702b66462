package csv

import (
	"math"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// appendLine adds the keyed line for the latest record.
func (s *pass) appendLine() error {
	r := &s.record
	escaped := s.escapes && keyed.NeedsEscapes(r.Raw)
	for i := range s.storedKeys {
		if err := s.addKey(i, escaped); err != nil {
			return err
		}
	}
	if s.writer.WantsTiePrefix() {
		s.writer.AddTiePrefix(s.tiePrefix())
	}

	dst := mem.Grow(s.writer.Lines, r.Size()+mem.Slack)
	if s.config.Checking {
		if err := s.RequireInOrder(); err != nil {
			return err
		}
		dst = format.AppendLineNumber(dst, s.LineNumber())
	}
	if s.regular && !escaped {
		dst = append(dst, s.regularTag[0], s.regularTag[1])
		dst = append(dst, r.Raw[:r.Size()]...)
	} else {
		dst = s.appendOtherPayload(dst)
	}
	s.writer.Lines = append(dst, keyed.Delimiter)
	return nil
}

// appendOtherPayload appends the tag and the text of a record that is irregular or needs escapes.
func (s *pass) appendOtherPayload(dst []byte) []byte {
	r := &s.record
	supplied := ""
	if len(r.End) == 0 {
		supplied = s.ownLineEnd
	}
	tag := otherTag(s.Dialect, len(supplied))
	dst = append(dst, tag[:]...)
	dst = keyed.AppendEscaped(dst, r.Raw[:r.Size()])
	return append(dst, supplied...)
}

// addKey gives the writer what the latest record has for key i. If the record is to be escaped, the
// key cannot refer to its text.
func (s *pass) addKey(i int, escaped bool) error {
	k := &s.ownKeys[i]
	cells := s.findKey(i)
	switch {
	case k.Flags.Has(value.TypedOrderings):
		s.cell.Key, s.cell.Index = k, i
		s.cell.Text = s.joinValue(cells)
		if err := s.values.AddKey(s.writer, &s.cell); err != nil {
			return err
		}
		if s.spells {
			value.AddSpelling(s.writer, &s.cell)
		}
	case k.Flags.Has(order.Length):
		s.text = strconv.AppendInt(s.text[:0], int64(s.length(cells)), 10)
		s.writer.Add(s.text)
	case len(cells) != 1 || escaped:
		s.text = appendJoined(s.text[:0], cells, math.MaxInt)
		s.writer.Add(s.text)
	default:
		s.addCell(format.KeyText(cells[0], &s.text))
	}
	return nil
}

// addCell adds the text of a key, by reference if it stands in the record as it is.
func (s *pass) addCell(text []byte) {
	if offset := s.record.Offset(text); offset >= 0 {
		s.writer.AddFromPayload(text, s.lines.TagStart()+tagSize+offset)
	} else {
		s.writer.Add(text)
	}
}

// findKey returns the cells of key i in the latest record. The result is valid until the next call.
func (s *pass) findKey(i int) [][]byte {
	k := &s.ownKeys[i]
	// A key that is one whole cell, as every key with a name is, needs no calls through interfaces.
	if column := s.wholeCells[i]; 0 < column && column <= s.record.Width() {
		s.keyCells[0] = s.record.Cell(column - 1)
		return s.keyCells[:1]
	}
	found := k.Find(s.keyCells[:0], (*row)(&s.record), k.Flags)
	s.keyCells = found[:cap(found)]
	return found
}

// wholeCell returns the number of the column of which k is the whole cell, or 0 if there is none.
func wholeCell(k format.Key) int {
	if k.Fields() != order.OneField(k.Column()) || k.Flags.Has(order.StartBlanks) {
		return 0
	}
	return k.Column()
}

// joinValue returns the text of a value that may be given as several cells, such as a date and a clock.
func (s *pass) joinValue(cells [][]byte) []byte {
	if len(cells) == 1 {
		return cells[0]
	}
	s.text = s.text[:0]
	for i, cell := range cells {
		if i > 0 {
			s.text = append(s.text, ' ')
		}
		s.text = append(s.text, cell...)
	}
	return s.text
}

// appendJoined appends the text of a key that may span several cells, or at least limit bytes of it.
func appendJoined(dst []byte, cells [][]byte, limit int) []byte {
	start := len(dst)
	for i := 0; i < len(cells) && len(dst)-start < limit; i++ {
		if i > 0 {
			dst = append(dst, format.EndOfCell)
		}
		dst = format.AppendKeyText(dst, cells[i])
	}
	return dst
}

// length counts the characters of a key's cells, and the separators between them.
func (s *pass) length(cells [][]byte) int {
	chars := max(len(cells)-1, 0)
	for _, cell := range cells {
		chars += s.config.Spec.Length(cell)
	}
	return chars
}
