package pieces

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// pieceSize is what split aims for. A heap's cost for each line grows with the
// logarithm of its size, while smaller pieces would leave it little to sort.
const pieceSize = 24

// widestDigit, in bits, keeps split's counters in the first-level cache or near it.
const widestDigit = 14

// split is one stable radix pass. It counts the symbols by a digit with about as
// many values as there are symbols, and gathers neighbouring values into pieces,
// which so come out even however sparse or skewed the keys' alphabet is.
func (s *Sorter) split(p piece, varying uint64) {
	refs := s.Refs[p.lo:p.hi]
	symbols := s.Symbols[p.lo:p.hi]
	d, width := newDigit(varying, min(bits.Len(uint(len(symbols))), widestDigit))
	s.digits = mem.Resize(s.digits, len(symbols))
	s.counts = mem.Resize(s.counts, 1<<width)
	clear(s.counts)
	d.count(s.counts, s.digits, symbols)
	s.plan()

	oldRefs := s.spareRefs[:len(refs)]
	oldSymbols := s.spareSymbols[:len(refs)]
	copy(oldRefs, refs)
	copy(oldSymbols, symbols)
	pieceOf, cursors := s.counts, s.cursors
	for i, value := range s.digits[:len(refs)] {
		cursor := &cursors[pieceOf[value]]
		at := *cursor
		refs[at] = oldRefs[i]
		symbols[at] = oldSymbols[i]
		*cursor = at + 1
	}

	// Small pieces need no further look, unless the digit has left them few bits.
	ready := bits.OnesCount64(varying)-width >= widestDigit || !arena.Continues(symbols[0])
	part := piece{span{p.lo, p.lo}, p.depth, true}
	for _, end := range cursors {
		part.lo = part.hi
		part.hi = p.lo + int(end)
		switch n := part.len(); {
		case n < 2:
		case n <= pieceSize && ready:
			s.sortSmall(part)
		default:
			s.pieces = append(s.pieces, part)
		}
	}
}

// plan replaces each count with the number of its piece, and sets that piece's
// cursor to its start.
func (s *Sorter) plan() {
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

// A digit is the highest varying bits of a symbol, taken from up to four of its
// bytes and pushed together. Leaving out the bits that all symbols share matters:
// in decimal numbers that is half of every byte.
type digit [4]struct {
	shift uint
	mask  uint64
}

func newDigit(varying uint64, most int) (d digit, width int) {
	var widths [len(d)]int
	for i := 0; i < len(d) && varying != 0 && width < most; i++ {
		top := bits.Len64(varying)
		inByte := varying >> ((top - 1) &^ 7)
		widths[i] = min(bits.Len64(inByte)-bits.TrailingZeros64(inByte), most-width)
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
