package csv

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
	"sync"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Records with equal keys are ordered by their plain form: the record written with commas, and with
// quotes around only the cells that need them. Ties are therefore broken in the same way however
// the table was saved. (The exception is a quote or CR within an unquoted cell, which stays as it
// is in a record with commas and no quoted cell.) These three records have the same plain form,
// which is the first:
//
//	7,"Oslo, Norway",42
//	"7","Oslo, Norway","42"
//	7;Oslo, Norway;42
//
// The plain form is made only when records tie, and usually only its first few bytes. By then the
// record's input may be closed, or be on another machine. Each record therefore has a tag that says
// how to parse it: one byte with its kind, and one with the lower seven bits of its separator.
const tagSize = 2

// These are the kinds of record. The first two are for the regular records of a dialect.Batch that
// need no escapes.
const (
	quotesAreText = iota
	quotesEnclose

	// For any other record, the kind has these bits:
	//
	//	6  5              4       3 2      1 0
	//	1  highSeparator  loneCR  quoting  size of the line end that was added
	generalKind   = 1 << 6
	highSeparator = 1 << 5 // the top bit of the separator is set
	loneCR        = 1 << 4
	quotingShift  = 2
	twoBits       = 3
)

// regularTag returns the tag of a regular record that needs no escapes.
func regularTag(d dialect.Dialect) [tagSize]byte {
	switch {
	case d.Separator > 0x7F:
		return generalTag(d, 0)
	case d.Quoting == dialect.None:
		return [tagSize]byte{quotesAreText, d.Separator}
	}
	return [tagSize]byte{quotesEnclose, d.Separator}
}

// generalTag returns a tag that suits any record. addedEnd is the size of the line end that was
// added to the record, or 0 if it had its own.
func generalTag(d dialect.Dialect, addedEnd int) [tagSize]byte {
	kind := generalKind | byte(d.Quoting)<<quotingShift | byte(addedEnd)
	if d.Separator > 0x7F {
		kind |= highSeparator
	}
	if d.LoneCR {
		kind |= loneCR
	}
	return [tagSize]byte{kind, d.Separator & 0x7F}
}

// appendTieText appends the plain form of a payload's record. It is the format's order.Records.TieText.
func (f *Format) appendTieText(dst, payload []byte, limit int) []byte {
	start := len(dst)
	dst = appendPlainForm(dst, payload[f.keyedLines.TagStart():], limit)
	if f.config.Spec.Locale.Collator == nil || format.IsKeyText(dst[start:]) {
		return dst
	}
	return format.AppendKeyText(dst[:start], bytes.Clone(dst[start:]))
}

// appendPlainForm appends the plain form of a record, or at least limit bytes of it. tagged holds the
// tag and then the record.
func appendPlainForm(dst, tagged []byte, limit int) []byte {
	kind, separator := tagged[0], tagged[1]
	if kind >= generalKind {
		s := splitters.Get().(*splitter)
		defer splitters.Put(s)
		s.split(tagged)
		return appendCells(dst, s.dialect, &s.record, limit)
	}

	return appendRegular(dst, regularText(tagged), separator, kind == quotesEnclose, limit)
}

// regularText returns the regular record in tagged, without the tag and the line end.
func regularText(tagged []byte) []byte {
	text := tagged[tagSize : len(tagged)-len("\n")]
	if len(text) > 0 && text[len(text)-1] == '\r' {
		return text[:len(text)-1]
	}
	return text
}

// appendRegular appends the plain form of a regular record that has no line end, or at least limit
// bytes of it.
func appendRegular(dst, text []byte, separator byte, quoting bool, limit int) []byte {
	dst = mem.Grow(dst, min(len(text), limit)+mem.Slack)
	// If the separator is a comma, the text before the first quoted cell is already in the plain
	// form.
	if start := text[:min(len(text), limit)]; separator == ',' && (!quoting || !hasQuote(start)) {
		return append(dst, start...)
	}
	for start := len(dst); len(dst)-start < limit; {
		var size int
		if quoting && len(text) > 0 && text[0] == '"' {
			dst, size = appendQuotedCell(dst, text)
		} else {
			dst, size = appendUnquotedCells(dst, text, separator)
		}
		if size == len(text) {
			break
		}
		dst, text = append(dst, ','), text[size+1:]
	}
	return dst
}

func hasQuote(text []byte) bool {
	return len(text) > 0 && (text[0] == '"' || bytes.IndexByte(text, '"') >= 0)
}

// needsQuotes marks the bytes that make a cell need quotes in the plain form.
var needsQuotes = [256]bool{'"': true, ',': true, '\r': true, '\n': true}

// appendQuotedCell appends the plain form of the quoted cell with which text starts, and returns
// the size of that cell.
func appendQuotedCell(dst, text []byte) (_ []byte, size int) {
	at := 1
	for !needsQuotes[text[at]] {
		at++
	}
	closes := func(at int) bool { return text[at] == '"' && (at+1 == len(text) || text[at+1] != '"') }
	if closes(at) {
		return append(dst, text[1:at]...), at + 1
	}
	for ; !closes(at); at++ {
		if text[at] == '"' {
			at++ // skip the second quote of a doubled pair
		}
	}
	return append(dst, text[:at+1]...), at + 1
}

// appendUnquotedCells appends the plain form of one or more unquoted cells at the start of text,
// and returns their size. It takes the leading cells within the next 64 bytes that need no quotes,
// and always at least one cell.
func appendUnquotedCells(dst, text []byte, separator byte) (_ []byte, size int) {
	separators := scan.Mask(text, separator)
	specials := scan.MaskEither(text, '"', ',') &^ separators // only a quoted cell can have a CR or LF
	separators &= (specials - 1) &^ specials                  // keep those before the first special byte
	switch {
	case specials == 0 && len(text) <= scan.Width:
		size = len(text)
	case separators != 0:
		size = bits.Len64(separators) - 1
		separators &^= 1 << size
	default:
		cell, _, _ := bytes.Cut(text, []byte{separator})
		if hasQuote(cell) || bytes.IndexByte(cell, ',') >= 0 {
			return format.AppendInQuotes(dst, cell), len(cell)
		}
		return append(dst, cell...), len(cell)
	}
	start := len(dst)
	dst = append(dst, text[:size]...)
	for ; separators != 0; separators &= separators - 1 {
		dst[start+bits.TrailingZeros64(separators)] = ','
	}
	return dst, size
}

// A splitter splits the record in a payload into its cells again. It handles every kind of record.
type splitter struct {
	dialect  dialect.Dialect
	record   dialect.Record
	text     []byte // the record, unescaped
	keyCells [][]byte
}

var splitters = sync.Pool{New: func() any { return new(splitter) }}

// split splits the record in tagged, which holds the tag and then the record.
func (s *splitter) split(tagged []byte) {
	kind, text := tagged[0], tagged[tagSize:]
	s.dialect = dialect.Dialect{Separator: tagged[1]}
	switch {
	case kind >= generalKind:
		s.dialect.Quoting = dialect.Quoting(kind >> quotingShift & twoBits)
		s.dialect.LoneCR = kind&loneCR != 0
		if kind&highSeparator != 0 {
			s.dialect.Separator |= 0x80
		}
		text = text[:len(text)-int(kind&twoBits)]
		if keyed.HasEscapes(text) {
			s.text = keyed.AppendUnescaped(s.text[:0], text)
			text = s.text
		}
	case kind == quotesAreText:
		s.dialect.Quoting = dialect.None
	}
	s.dialect.Split(&s.record, text, true)
}

// appendCells appends the plain form of a record in a dialect, or at least limit bytes of it.
func appendCells(dst []byte, d dialect.Dialect, r *dialect.Record, limit int) []byte {
	dst = mem.Grow(dst, min(len(r.Raw), limit)+mem.Slack)
	r.Expand()
	if !r.Quoted && d.Separator == ',' {
		return append(dst, r.Raw[:min(len(r.Raw), limit)]...)
	}
	start := len(dst)
	for i, cell := range r.Cells {
		if i > 0 {
			dst = append(dst, ',')
		}
		if len(dst)-start >= limit {
			break
		}
		if slices.ContainsFunc(cell, func(c byte) bool { return needsQuotes[c] }) {
			dst = format.AppendInQuotes(dst, cell)
		} else {
			dst = append(dst, cell...)
		}
	}
	return dst
}

// tiePrefix returns the start of the current record's plain form, for order.KeyWriter.AddTiePrefix.
func (cp *chunkParser) tiePrefix() uint32 {
	r := &cp.record
	if first := r.Cell(0); isLongAndPlain(first) {
		return binary.BigEndian.Uint32(first)
	}
	if cp.regular {
		cp.keyBuffer = appendRegular(cp.keyBuffer[:0], r.Raw, cp.Separator, cp.Quoting != dialect.None, order.TiePrefixSize)
	} else {
		cp.keyBuffer = appendCells(cp.keyBuffer[:0], cp.Dialect, r, order.TiePrefixSize)
	}
	return binary.BigEndian.Uint32(append(cp.keyBuffer, 0, 0, 0, 0))
}

// isLongAndPlain reports whether a cell is long enough to fill a tie prefix, and is sure to need no
// quotes. It is a fast path for the numbers and dates with which most tables start.
func isLongAndPlain(cell []byte) bool {
	const ones, tops = 0x01010101, 0x80808080
	if len(cell) < order.TiePrefixSize {
		return false
	}
	// All the bytes that need quotes are less than '-', so subtracting '-' sets their top bit.
	low := func(at int) uint32 {
		word := binary.LittleEndian.Uint32(cell[at:])
		return (word - '-'*ones) &^ word & tops
	}
	found := low(len(cell) - 4)
	for at := 0; at+4 < len(cell) && found == 0; at += 4 {
		found = low(at)
	}
	return found == 0
}
