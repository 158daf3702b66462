package runs

import "math/bits"

// pieceSize is what split aims for. A heap's cost for each line grows with the
// logarithm of its size, while smaller pieces would leave it little to sort.
const pieceSize = 24

// split is one stable radix pass. It counts the symbols by a digit with about as
// many values as there are symbols, and gathers neighbouring values into pieces,
// which so come out even however sparse or skewed the keys' alphabet is.
func (s *sorter) split(p piece, varying uint64) {
	refs, symbols := s.refs[p.lo:p.hi], s.symbols[p.lo:p.hi]
	d, width := newDigit(varying, min(bits.Len(uint(len(symbols))), 14))
	s.digits, s.counts = resize(s.digits, len(symbols)), resize(s.counts, 1<<width)
	clear(s.counts)
	d.count(s.counts, s.digits, symbols)
	s.plan(p)

	oldRefs, oldSymbols := s.spareRefs[p.lo:p.hi], s.spareSymbols[p.lo:p.hi]
	copy(oldRefs, refs)
	copy(oldSymbols, symbols)
	pieceOf, cursors := s.counts, s.cursors
	for i, value := range s.digits {
		cursor := &cursors[pieceOf[value]]
		refs[*cursor], symbols[*cursor] = oldRefs[i], oldSymbols[i]
		*cursor++
	}
}

// plan cuts p into pieces. It replaces each count with the number of its piece,
// and sets that piece's cursor to its start.
func (s *sorter) plan(p piece) {
	cursors, start, end := append(s.cursors[:0], 0), uint32(0), uint32(0)
	for value, count := range s.counts {
		if end-start+count > pieceSize && end > start {
			cursors, start = append(cursors, end), end
		}
		s.counts[value], end = uint32(len(cursors)-1), end+count
	}
	s.cursors = append(cursors, end)
	for i, end := range s.cursors[1:] {
		if part := (span{p.lo + int(s.cursors[i]), p.lo + int(end)}); part.len() > 1 {
			s.pieces = append(s.pieces, piece{part, p.depth, true})
		}
	}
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
		d[i].shift, width = uint(top-widths[i]), width+widths[i]
		varying &= 1<<((top-1)&^7) - 1
	}
	below := width
	for i := range d {
		if below -= widths[i]; widths[i] > 0 {
			d[i].shift, d[i].mask = d[i].shift-uint(below), (1<<widths[i]-1)<<below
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
