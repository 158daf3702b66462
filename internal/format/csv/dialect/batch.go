package dialect

import (
	"bytes"
	"math"
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Batch finds many records at once, far faster than Split finds them one by one. It takes only
// regular records: those that end with LF or CRLF, and in which each quote opens a cell, closes it,
// or is doubled within it, as RFC 4180 has it. Nearly all records are regular.
//
// It reads 64 bytes at a time, from masks with a bit for each byte. A byte is within quotes if the
// number of quotes up to it is odd, and only the separators and line ends outside quotes end a cell:
//
//	text       7 , " a , " " b " , c LF
//	quotes     . . 1 . . 1 1 . 1 . . .
//	within     . . 1 1 1 . 1 1 . . . .
//	cell ends  . 1 . . . . . . . 1 . 1
//
// No cell is looked at until it is asked for, and a sort asks only for those of its keys.
// The zero value is ready.
type Batch struct {
	text       []byte
	cellEnds   []uint32 // offsets in text; the first is MaxUint32, which stands for -1
	recordEnds []uint32 // the elements of cellEnds that are LFs

	next, nextCell int // the index of the next record, and of the cell end before it
	width          int // the number of cells in the previous record

	scanState
}

// A scanState is the state that is carried from one block of 64 bytes to the
// next.
type scanState struct {
	quoting uint64 // all ones, or 0 if quotes are ordinary text
	open    uint64 // all ones if a quote is open

	// Each of these is 1 if the last byte of the previous block was of that
	// kind.
	cellEnd, closingQuote, carriageReturn uint64

	// slowBlocks has a bit for each block of 64 bytes that has a doubled quote or a quoted LF. Blocks are
	// numbered modulo 64, which at worst makes a record look slow when it is not.
	slowBlocks uint64
	blocks     int // how many blocks have been read
}

const (
	batchSize = 8 << 10 // Scan stops after this many bytes, once it has a record
	maxMasks  = 32      // how many blocks are converted to masks at once
)

// Scan finds the first few regular records of text, which must be shorter than
// 4 GiB. It reports false if the first record is irregular or incomplete.
func (b *Batch) Scan(d Dialect, text []byte) bool {
	b.text = text
	b.cellEnds, b.recordEnds = append(b.cellEnds[:0], math.MaxUint32), b.recordEnds[:0]
	b.next, b.nextCell, b.width = 0, 0, 1
	if d.LoneCR || d.Quoting == Backslash {
		return false
	}
	b.scanState = scanState{quoting: math.MaxUint64, cellEnd: 1}
	if d.Quoting == None {
		b.quoting = 0
	}

	var (
		masks                [maxMasks][4]uint64
		cellEnds, recordEnds [maxMasks]uint64
	)
	// Start with few blocks, so that little work is wasted on a table that has
	// many irregular records.
	for at, count, regular := 0, 2, true; regular && at < len(text); count = min(2*count, maxMasks) {
		part := text[at:min(at+count*scan.Width, len(text))]
		var n int
		n, regular = b.findEnds(&cellEnds, &recordEnds, scan.MasksOfFour(masks[:], part, [4]byte{d.Separator, '"', '\n', '\r'}))
		b.cellEnds = scan.AppendPositions(b.cellEnds, cellEnds[:n], uint32(at))
		b.recordEnds = scan.AppendPositions(b.recordEnds, recordEnds[:n], uint32(at))
		at += len(part)
		if at >= batchSize && len(b.recordEnds) > 0 {
			break
		}
	}
	return len(b.recordEnds) > 0
}

// findEnds turns the masks of separators, quotes, LFs and CRs into masks of
// cell ends and record ends, and returns how many blocks it has converted. It
// stops at the first byte that makes a record irregular.
func (s *scanState) findEnds(cellEnds, recordEnds *[maxMasks]uint64, masks [][4]uint64) (n int, regular bool) {
	const last = scan.Width - 1
	for i := range min(len(masks), maxMasks) {
		m := &masks[i]
		quotes := m[1] & s.quoting
		within := prefixParity(quotes) ^ s.open
		lineFeeds, returns := m[2]&^within, m[3]&^within
		ends := m[0]&^within | lineFeeds
		closing := quotes &^ within
		afterClosing := closing<<1 | s.closingQuote

		irregular := quotes & within &^ (ends<<1 | s.cellEnd | afterClosing) // a quote opens in the middle of a cell
		irregular |= afterClosing &^ (ends | quotes | returns)               // a cell goes on after its closing quote
		irregular |= (returns<<1 | s.carriageReturn) &^ lineFeeds            // a CR is not part of a CRLF
		if quotes&afterClosing|m[2]&within != 0 {
			s.slowBlocks |= 1 << ((s.blocks + i) % 64)
		}
		if irregular != 0 {
			before := (irregular - 1) &^ irregular
			cellEnds[i], recordEnds[i] = ends&before, lineFeeds&before
			return i + 1, false
		}
		cellEnds[i], recordEnds[i] = ends, lineFeeds
		s.open = uint64(int64(within) >> last)
		s.cellEnd, s.closingQuote, s.carriageReturn = ends>>last, closing>>last, returns>>last
	}
	s.blocks += len(masks)
	return len(masks), true
}

// prefixParity returns a mask in which bit i is set if an odd number of the
// bits 0 through i of mask are set.
func prefixParity(mask uint64) uint64 {
	mask ^= mask << 1
	mask ^= mask << 2
	mask ^= mask << 4
	mask ^= mask << 8
	mask ^= mask << 16
	return mask ^ mask<<32
}

// Next sets r to the next of the records that Scan has found, or reports false if there is none.
// It leaves the record's Cells empty and Quoted unset; use Width and Cell, or call Expand.
func (b *Batch) Next(r *Record) bool {
	if b.next == len(b.recordEnds) {
		return false
	}
	lineFeed := b.recordEnds[b.next]
	ends := b.cellEnds[b.nextCell:]
	if b.width >= len(ends) || ends[b.width] != lineFeed { // most records are as wide as the one before
		for b.width = 1; ends[b.width] != lineFeed; {
			b.width++
		}
	}
	b.next++
	b.nextCell += b.width

	start, stop := ends[0]+1, lineFeed
	if stop > start && b.text[stop-1] == '\r' {
		stop--
	}
	r.Raw, r.End = b.text[start:stop], b.text[stop:lineFeed+1]
	r.Cells, r.unquoted = r.Cells[:0], r.unquoted[:0]
	r.batch, r.cellEnds = b, ends[:b.width+1]
	r.Lines = 1
	// Records that lie in no slow block, as most do, need no search for LFs or doubled quotes.
	first, last := int(start/scan.Width), int(lineFeed/scan.Width)
	r.needsSearch = bits.RotateLeft64(b.slowBlocks, -first)&(2<<uint(last-first)-1) != 0
	if r.needsSearch {
		r.Lines += bytes.Count(r.Raw, []byte{'\n'})
	}
	return true
}

// Width returns the number of cells.
func (r *Record) Width() int {
	if len(r.Cells) > 0 {
		return len(r.Cells)
	}
	return len(r.cellEnds) - 1
}

// Cell returns a cell, unquoted. The first has the index 0.
func (r *Record) Cell(index int) []byte {
	if len(r.Cells) > 0 {
		return r.Cells[index]
	}
	cell := r.rawCell(index)
	if len(cell) == 0 || cell[0] != '"' || r.batch.quoting == 0 {
		return cell
	}
	if r.needsSearch {
		return r.unescapeQuotes(cell[1 : len(cell)-1])
	}
	return cell[1 : len(cell)-1]
}

// rawCell returns a cell of a record from a Batch, with any quotes.
func (r *Record) rawCell(index int) []byte {
	start := r.cellEnds[0] + 1
	return r.Raw[r.cellEnds[index]+1-start : min(int(r.cellEnds[index+1]-start), len(r.Raw))]
}

// unescapeQuotes returns text with each doubled quote replaced by a single one.
func (r *Record) unescapeQuotes(text []byte) []byte {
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

// Expand fills in Cells and Quoted for a record from a Batch, as Split would
// have.
func (r *Record) Expand() {
	if len(r.Cells) > 0 {
		return
	}
	cells := r.Cells
	for i := range r.Width() {
		cells = append(cells, r.Cell(i))
	}
	r.Cells = cells
	r.Quoted, r.TextAfterQuote = r.batch.quoting != 0 && bytes.IndexByte(r.Raw, '"') >= 0, false
}

// Offset returns the offset in Raw of text, which is a cell or part of one. It
// returns -1 if text is empty or a copy.
func (r *Record) Offset(text []byte) int {
	at := cap(r.Raw) - cap(text) // the offset, if both slices share an array
	if len(text) == 0 || at < 0 || at >= len(r.Raw) || &r.Raw[at] != &text[0] {
		return -1
	}
	return at
}
