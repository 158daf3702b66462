package pieces

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// pieceSize is the number of lines per piece that split aims for. A heap's cost
// per line grows with the logarithm of its size, while smaller pieces would
// leave the heap little to sort.
const pieceSize = 24

// maxDigitBits keeps split's counters in or near the first-level cache.
const maxDigitBits = 14

// A splitter makes radix passes.
type splitter struct {
	digits  []uint16 // each line's digit
	counts  []uint32 // for each digit, how often it occurs
	cursors []uint32 // for each piece, where its next line goes

	oldRefs    []arena.Ref // the old order, while refs are rearranged
	oldSymbols []uint64    // the old order of the symbols
}

// split makes one stable radix pass. It counts the symbols by a digit that has
// about as many values as there are symbols, and then combines neighbouring
// values into pieces. The pieces are therefore of even size, however sparse or
// skewed the keys' alphabet is.
//
// It returns where the pieces end, which is valid until the next call, and the
// digit's width in bits.
func (s *splitter) split(refs []arena.Ref, symbols []uint64, varying uint64) (ends []uint32, width int) {
	d, width := newDigit(varying, min(bits.Len(uint(len(symbols))), maxDigitBits))
	s.digits = mem.Resize(s.digits, len(symbols))
	s.counts = mem.Resize(s.counts, 1<<width)
	clear(s.counts)
	d.count(s.counts, s.digits, symbols)
	s.assignPieces()

	s.oldRefs = append(s.oldRefs[:0], refs...)
	s.oldSymbols = append(s.oldSymbols[:0], symbols...)
	oldRefs, oldSymbols := s.oldRefs[:len(refs)], s.oldSymbols[:len(refs)]
	pieceOf, cursors := s.counts, s.cursors
	for i, value := range s.digits[:len(refs)] {
		cursor := &cursors[pieceOf[value]]
		at := *cursor
		refs[at] = oldRefs[i]
		symbols[at] = oldSymbols[i]
		*cursor = at + 1
	}
	return cursors, width
}

// assignPieces combines neighbouring digit values into pieces. It replaces each
// value's count with the number of its piece, and sets each piece's cursor to
// its start.
func (s *splitter) assignPieces() {
	counts := s.counts
	cursors := s.cursors[:0]
	for value, start := 0, uint32(0); value < len(counts); {
		number := uint32(len(cursors))
		size := counts[value]
		counts[value] = number
		for value++; value < len(counts) && size+counts[value] <= pieceSize; value++ {
			size += counts[value]
			counts[value] = number
		}
		cursors = append(cursors, start)
		start += size
	}
	s.cursors = cursors
}

// A digit extracts the highest varying bits of a symbol from up to four of its
// bytes, and packs them together. It is important to omit the bits that all
// symbols share: in decimal numbers, they are half of every byte.
type digit [4]struct {
	shift uint
	mask  uint64
}

func newDigit(varying uint64, maxWidth int) (d digit, width int) {
	var widths [len(d)]int
	for i := 0; i < len(d) && varying != 0 && width < maxWidth; i++ {
		top := bits.Len64(varying)
		inByte := varying >> ((top - 1) &^ 7)
		widths[i] = min(bits.Len64(inByte)-bits.TrailingZeros64(inByte), maxWidth-width)
		d[i].shift = uint(top - widths[i])
		width += widths[i]
		varying &= 1<<((top-1)&^7) - 1
	}
	below := width
	for i := range d {
		below -= widths[i]
		if widths[i] > 0 {
			d[i].shift -= uint(below)
			d[i].mask = (1<<widths[i] - 1) << below
		}
	}
	return d, width
}

// count stores each symbol's digit, and counts how often each value occurs.
func (d *digit) count(counts []uint32, digits []uint16, symbols []uint64) {
	digits = digits[:len(symbols)]
	for i, w := range symbols {
		value := w>>(d[0].shift%64)&d[0].mask | w>>(d[1].shift%64)&d[1].mask |
			w>>(d[2].shift%64)&d[2].mask | w>>(d[3].shift%64)&d[3].mask
		digits[i] = uint16(value)
		counts[value]++
	}
}
