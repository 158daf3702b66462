package csv

import (
	"bytes"
	"cmp"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// appendLine adds the prepared line for the latest record.
func (s *pass) appendLine() (err error) {
	r := &s.record
	dst := mem.Grow(s.Lines, 3*len(r.Raw))
	for i := range s.ownKeys {
		k := &s.ownKeys[i].Key
		if k.FromEnd() {
			placed := k.Among(len(r.Cells))
			k = &placed
		}
		if k.Flags.Has(value.Typed) {
			s.cell.Key, s.cell.Index = &s.ownKeys[i], i
			s.cell.Text = s.typedText(k)
			if dst, err = s.values.Append(dst, &s.cell); err != nil {
				return err
			}
			if s.values.Spells() {
				dst = value.AppendSpelling(dst, &s.cell)
			}
		} else if k.Flags.Has(order.Length) {
			dst = strconv.AppendInt(dst, int64(s.length(k)), 10)
		} else {
			dst = s.appendText(dst, k)
		}
		dst = append(dst, format.EndOfField)
	}

	// Without quotes or other separators, a record is as clean as it can be.
	isClean := !r.Quoted && s.Separator == ','
	end := r.End
	if len(end) == 0 {
		end = []byte(s.ownLineEnd)
	}
	breaksTies := format.BreaksTies(&s.config.Spec)
	sufficient := isClean && !s.config.Numbered && string(end) == s.lineEnd
	if isClean && (sufficient || breaksTies) {
		dst = s.appendField(dst, r.Raw)
	} else if breaksTies {
		dst = s.appendClean(dst)
	}
	dst = append(dst, format.EndOfField)

	if s.config.Numbered {
		dst = append(s.appendField(dst, r.Raw), format.EndOfField)
		dst = strconv.AppendInt(dst, int64(s.LineNumber()), 10)
		err = s.InTurn()
	} else if !sufficient {
		dst = append(s.appendField(dst, r.Raw), end...)
	}
	s.Lines = append(dst, format.EndOfLine)
	return err
}

func (s *pass) appendField(dst, text []byte) []byte {
	if s.escapes {
		return format.AppendEscaped(dst, text)
	}
	return append(dst, text...)
}

// appendClean appends the record as a minimal comma-separated file would have it.
func (s *pass) appendClean(dst []byte) []byte {
	for _, cell := range s.record.Cells {
		switch specials := specialsIn(cell); {
		case specials == 0:
			dst = append(s.appendField(dst, cell), ',')
		case specials&isQuote == 0:
			dst = append(s.appendField(append(dst, '"'), cell), '"', ',')
		default:
			doubled := bytes.ReplaceAll(cell, []byte(`"`), []byte(`""`))
			dst = append(s.appendField(append(dst, '"'), doubled), '"', ',')
		}
	}
	return dst[:len(dst)-1]
}

// The bytes that make a cell need quotes.
const (
	isQuote = 1 << iota
	isEnder
)

var special = [256]uint8{'"': isQuote, ',': isEnder, '\r': isEnder, '\n': isEnder}

// specialsIn returns which of those a cell has. Cells are too short for a search to pay.
func specialsIn(cell []byte) (found uint8) {
	for _, c := range cell {
		found |= special[c]
	}
	return found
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

func firstCell(k *order.Key, cells [][]byte) []byte {
	if k.Start.Field > len(cells) || k.End.Field > 0 && k.End.Field < k.Start.Field {
		return nil
	}
	return within(k, k.Start.Field, cells[k.Start.Field-1])
}

// typedText returns the text of a key that holds a value. That is its first cell, but a
// time or a duration may be given as several, such as a date and a clock.
func (s *pass) typedText(k *order.Key) []byte {
	cells := s.record.Cells
	text := firstCell(k, cells)
	if !k.Flags.Has(order.Time|order.Duration) || k.End.Field <= k.Start.Field {
		return text
	}
	s.joined = append(s.joined[:0], text...)
	for field := k.Start.Field + 1; field <= min(k.End.Field, len(cells)); field++ {
		s.joined = append(append(s.joined, ' '), within(k, field, cells[field-1])...)
	}
	return s.joined
}

// lastField returns the last of some cells that k takes in.
func lastField(k *order.Key, cells [][]byte) int {
	return min(cmp.Or(k.End.Field, len(cells)), len(cells))
}

func (s *pass) appendText(dst []byte, k *order.Key) []byte {
	cells := s.record.Cells
	for field := k.Start.Field; field <= lastField(k, cells); field++ {
		if field > k.Start.Field {
			dst = append(dst, format.EndOfCell)
		}
		dst = s.appendField(dst, within(k, field, cells[field-1]))
	}
	return dst
}

// length counts the characters of a key's cells, and the separators between them.
func (s *pass) length(k *order.Key) (chars int) {
	cells := s.record.Cells
	for field := k.Start.Field; field <= lastField(k, cells); field++ {
		if field > k.Start.Field {
			chars++
		}
		chars += s.config.Spec.Length(within(k, field, cells[field-1]))
	}
	return chars
}
