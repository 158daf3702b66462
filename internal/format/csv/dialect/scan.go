package dialect

import (
	"bytes"
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Nearly all records follow RFC 4180: a quote opens a cell, closes it, or is doubled within it.
// Such a record is read 64 bytes at a time, from masks with a bit for each byte. A byte is within
// quotes if the number of quotes up to it is odd, and only the separators and the line end outside
// quotes count:
//
//	text        7 , " a , " " b " , c LF
//	quotes      . . 1 . . 1 1 . 1 . . .
//	within      . . 1 1 1 . 1 1 . . . .
//	separators  . 1 . . . . . . . 1 . .
//
// No cell is looked at until it is asked for, and a sort asks only for those of its keys.

// Scan is a quicker Split for a record that ends with LF and follows RFC 4180. It reports false for
// any other. It leaves the record's Cells empty; use Width and Cell, or call Expand.
func (d Dialect) Scan(r *Record, text []byte) bool {
	if d.LoneCR || d.Quoting == Backslash {
		return false
	}
	r.separators = r.separators[:0]
	width, lines := 1, 1
	var allQuotes, doubled uint64
	firstTrailing := len(text) // the first byte that follows a closing quote, and does not end the cell

	// What the bytes before the present 64 leave: all ones if a quote is open, and otherwise bit 0
	// if the last of them has closed a quote, or has ended a cell.
	var open, closed, ended uint64 = 0, 0, 1
	for base := 0; base < len(text); base += scan.Width {
		separators, quotes, feeds := scan.MaskEach(text[base:], d.Separator, '"', '\n')
		if d.Quoting == None {
			quotes = 0
		}
		within := prefixParity(quotes) ^ open
		ends := feeds &^ within
		record := (ends - 1) &^ ends // the bytes before the first line end
		separators &= record &^ within
		quotes &= record

		afterClosing := (quotes&^within)<<1 | closed
		if quotes&within&^(separators<<1|ended|afterClosing) != 0 {
			return false // a quote in the middle of a cell
		}
		if trailing := afterClosing & record &^ (separators | quotes); trailing != 0 {
			firstTrailing = min(firstTrailing, base+bits.TrailingZeros64(trailing))
		}
		r.separators = append(r.separators, separators)
		width += bits.OnesCount64(separators)
		lines += bits.OnesCount64(feeds & record)
		allQuotes |= quotes
		doubled |= quotes & afterClosing

		if ends != 0 {
			r.setEnd(text, base+bits.TrailingZeros64(ends))
			r.width, r.Lines = width, lines
			r.Quoted, r.doubled = allQuotes != 0, doubled != 0
			return firstTrailing >= len(r.Raw) // as the CR of a line end may be
		}
		const last = scan.Width - 1
		open, closed, ended = uint64(int64(within)>>last), (quotes&^within)>>last, separators>>last
	}
	return false
}

// prefixParity sets each bit of its result that has an odd number of set bits at or below it.
func prefixParity(mask uint64) uint64 {
	mask ^= mask << 1
	mask ^= mask << 2
	mask ^= mask << 4
	mask ^= mask << 8
	mask ^= mask << 16
	return mask ^ mask<<32
}

// setEnd makes r the record at the start of text that has its LF at an offset, with no Cells.
func (r *Record) setEnd(text []byte, feed int) {
	stop := feed
	for stop > 0 && text[stop-1] == '\r' {
		stop--
	}
	r.Raw, r.End = text[:stop], text[stop:feed+1]
	r.Cells, r.unquoted = r.Cells[:0], r.unquoted[:0]
	r.Trails = false
}

// Width returns the number of cells.
func (r *Record) Width() int {
	if len(r.Cells) > 0 {
		return len(r.Cells)
	}
	return r.width
}

// Cell returns a cell, unquoted. The first has the index 0. To visit many, call Expand first.
func (r *Record) Cell(index int) []byte {
	if len(r.Cells) > 0 {
		return r.Cells[index]
	}
	start, end := 0, len(r.Raw)
	for i, mask := range r.separators {
		// A separator's place is worked out only where it is needed, as that costs more than to drop its bit.
		var dropped uint64
		for ; mask != 0 && index > 0; index-- {
			dropped, mask = mask, mask&(mask-1)
		}
		if dropped != 0 {
			start = i*scan.Width + bits.TrailingZeros64(dropped) + 1
		}
		if mask != 0 {
			end = i*scan.Width + bits.TrailingZeros64(mask)
			break
		}
	}
	return r.unquoteScanned(r.Raw[start:end])
}

// Expand fills in the Cells, if Scan has left them empty.
func (r *Record) Expand() {
	if len(r.Cells) > 0 {
		return
	}
	start := 0
	for i, mask := range r.separators {
		for ; mask != 0; mask &= mask - 1 {
			end := i*scan.Width + bits.TrailingZeros64(mask)
			r.Cells = append(r.Cells, r.unquoteScanned(r.Raw[start:end]))
			start = end + 1
		}
	}
	r.Cells = append(r.Cells, r.unquoteScanned(r.Raw[start:]))
}

// unquoteScanned returns the value of a cell that Scan has found.
func (r *Record) unquoteScanned(cell []byte) []byte {
	if !r.Quoted || len(cell) == 0 || cell[0] != '"' {
		return cell
	}
	if r.doubled {
		return r.undouble(cell[1 : len(cell)-1])
	}
	return cell[1 : len(cell)-1]
}

// undouble returns text with one quote for each pair.
func (r *Record) undouble(text []byte) []byte {
	quote := bytes.IndexByte(text, '"')
	if quote < 0 {
		return text
	}
	start := len(r.unquoted)
	r.unquoted = mem.Grow(r.unquoted, len(text))
	for ; quote >= 0; quote = bytes.IndexByte(text, '"') {
		r.unquoted = append(r.unquoted, text[:quote+1]...)
		text = text[quote+2:]
	}
	r.unquoted = append(r.unquoted, text...)
	return r.unquoted[start:]
}

// Offset returns where in Raw some text of a cell lies, or -1 if it is a copy.
func (r *Record) Offset(text []byte) int {
	at := cap(r.Raw) - cap(text) // which is its offset if both end where their array does
	if len(text) == 0 || at < 0 || at >= len(r.Raw) || &r.Raw[at] != &text[0] {
		return -1
	}
	return at
}
