package csv

import (
	"bytes"
	"cmp"
	"math"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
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
	if s.config.Numbered {
		if err := s.InTurn(); err != nil {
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
	k := &s.ownKeys[i].Key
	if k.Start.Field < 0 || k.End.Field < 0 { // FromEnd would copy the key
		placed := k.Among(s.record.Width())
		k = &placed
	}
	switch {
	case k.Flags.Has(value.Typed):
		s.cell.Key, s.cell.Index = &s.ownKeys[i], i
		s.cell.Text = s.typedText(k)
		if err := s.values.AddKey(s.writer, &s.cell); err != nil {
			return err
		}
		if s.spells {
			value.AddSpelling(s.writer, &s.cell)
		}
	case k.Flags.Has(order.Length):
		s.text = strconv.AppendInt(s.text[:0], int64(s.length(k)), 10)
		s.writer.Add(s.text)
	case lastField(k, &s.record) > k.Start.Field:
		s.text = appendJoined(s.text[:0], k, &s.record, math.MaxInt)
		s.writer.Add(s.text)
	case escaped:
		s.writer.Add(format.KeyText(firstCell(k, &s.record), &s.text))
	default:
		s.addCell(format.KeyText(firstCell(k, &s.record), &s.text))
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

// within returns the part of a cell that lies within k.
func within(k *order.Key, field int, cell []byte) []byte {
	if k.Start.Char <= 1 && k.End.Char == 0 && !k.Flags.Has(order.StartBlanks) {
		return cell
	}
	offset := func(chars int, skipBlanks bool) int {
		if skipBlanks {
			chars += len(cell) - len(bytes.TrimLeft(cell, " \t"))
		}
		return min(chars, len(cell))
	}
	start, end := 0, len(cell)
	if field == k.Start.Field {
		start = offset(max(k.Start.Char-1, 0), k.Flags.Has(order.StartBlanks))
	}
	if field == k.End.Field && k.End.Char > 0 {
		end = offset(k.End.Char, k.Flags.Has(order.EndBlanks))
	}
	return cell[start:max(start, end)]
}

// firstCell returns what k has of the first cell that it takes in.
func firstCell(k *order.Key, r *dialect.Record) []byte {
	if k.Start.Field > r.Width() || k.End.Field > 0 && k.End.Field < k.Start.Field {
		return nil
	}
	return within(k, k.Start.Field, r.Cell(k.Start.Field-1))
}

// typedText returns the text of a key that holds a value. That is its first cell, but a
// time or a duration may be given as several, such as a date and a clock.
func (s *pass) typedText(k *order.Key) []byte {
	r := &s.record
	if field := k.Start.Field; k.Start == k.End && k.End.Char == 0 && field <= r.Width() && !k.Flags.Has(order.StartBlanks) {
		return r.Cell(field - 1) // as for every key that has a name
	}
	text := firstCell(k, r)
	if !k.Flags.Has(order.Time|order.Duration) || k.End.Field <= k.Start.Field {
		return text
	}
	s.text = append(s.text[:0], text...)
	for field := k.Start.Field + 1; field <= lastField(k, r); field++ {
		s.text = append(append(s.text, ' '), within(k, field, r.Cell(field-1))...)
	}
	return s.text
}

// lastField returns the last of a record's cells that k takes in.
func lastField(k *order.Key, r *dialect.Record) int {
	return min(cmp.Or(k.End.Field, r.Width()), r.Width())
}

// appendJoined appends the text of a key that may span several cells, or at least limit bytes of it.
func appendJoined(dst []byte, k *order.Key, r *dialect.Record, limit int) []byte {
	start := len(dst)
	for field, last := k.Start.Field, lastField(k, r); field <= last && len(dst)-start < limit; field++ {
		if field > k.Start.Field {
			dst = append(dst, format.EndOfCell)
		}
		dst = format.AppendKeyText(dst, within(k, field, r.Cell(field-1)))
	}
	return dst
}

// length counts the characters of a key's cells, and the separators between them.
func (s *pass) length(k *order.Key) (chars int) {
	r := &s.record
	for field := k.Start.Field; field <= lastField(k, r); field++ {
		if field > k.Start.Field {
			chars++
		}
		chars += s.config.Spec.Length(within(k, field, r.Cell(field-1)))
	}
	return chars
}
