package pieces

import (
	"math/bits"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
)

// HeapLimit is the size up to which a piece always goes to a heap unsplit.
const HeapLimit = 256

// A piece is keys that share their first depth bytes. Sorting them by their next
// symbols leaves smaller pieces, which wait on a stack, so that no input can cause
// deep recursion.
type piece struct {
	span
	depth  int
	loaded bool // the symbols are those at depth
}

// A tie is equal keys of the given length.
type tie struct {
	span
	length int
}

// A keySorter sorts keys as bytes. It knows nothing of lines or stages.
type keySorter struct {
	heap     *heapSorter
	splitter splitter
	gatherer gatherer
	seams    seams

	refs    []arena.Ref
	symbols []uint64 // one from each key
	pieces  []piece  // that are yet to be sorted

	ties []tie
	open []piece
}

// sort orders a piece of refs, which point to keys in text, and lists the equal ones. Without
// text it goes only by the loaded symbols, and lists too what those leave open. Both lists are
// valid until the next call.
func (s *keySorter) sort(refs []arena.Ref, symbols []uint64, text []byte, all piece) (ties []tie, open []piece) {
	s.refs, s.symbols = refs, symbols
	s.ties = s.ties[:0]
	s.open = s.open[:0]
	for s.pieces = append(s.pieces[:0], all); len(s.pieces) > 0; {
		p := pop(&s.pieces)
		if text == nil && !p.loaded {
			s.open = append(s.open, p)
			continue
		}
		s.sortPiece(text, p)
	}
	return s.ties, s.open
}

// sortPiece orders a piece by its next symbols, in the cheapest way that suits them.
func (s *keySorter) sortPiece(text []byte, p piece) {
	varying := s.focus(text, &p)
	symbols := s.symbols[p.lo:p.hi]
	if varying == 0 {
		s.goOn(p.span, p.depth, symbols[0])
		return
	}
	large := p.len() > HeapLimit
	if large && looksOrdered(symbols) {
		if slices.IsSorted(symbols) {
			s.deepen(p, symbols)
			return
		}
		if s.cutAtSeams(p) {
			return
		}
	}
	if p.len() >= leastGathered && s.sortGathered(p) {
		return
	}
	if large {
		s.split(p, varying)
	} else {
		s.sortSmall(p)
	}
}

func (s *keySorter) sortSmall(p piece) {
	sorted, repeated := s.heap.sort(s.refs[p.lo:p.hi], s.symbols[p.lo:p.hi], nil)
	if repeated {
		s.deepen(p, sorted)
	}
}

// split cuts p into smaller pieces by a radix pass.
func (s *keySorter) split(p piece, varying uint64) {
	symbols := s.symbols[p.lo:p.hi]
	ends, width := s.splitter.split(s.refs[p.lo:p.hi], symbols, varying)
	// Small pieces need no further look, unless the digit has left them few bits.
	ready := bits.OnesCount64(varying)-width >= widestDigit || !arena.Continues(symbols[0])
	part := piece{span{p.lo, p.lo}, p.depth, true}
	for _, end := range ends {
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

// cutAtSeams cuts p into smaller pieces, unless it has too few seams.
func (s *keySorter) cutAtSeams(p piece) bool {
	ends := s.seams.find(s.symbols[p.lo:p.hi])
	if ends == nil {
		return false
	}
	part := piece{span{p.lo, p.lo}, p.depth, true}
	for _, end := range ends {
		part.span = span{part.hi, p.lo + int(end)}
		if part.len() < leastGathered {
			s.sortSmall(part)
		} else {
			s.pieces = append(s.pieces, part)
		}
	}
	return true
}

// sortGathered sorts p by its symbols if it has few distinct ones, and reports whether it had.
func (s *keySorter) sortGathered(p piece) bool {
	return s.gatherer.sort(s.refs[p.lo:p.hi], s.symbols[p.lo:p.hi], s.heap, func(equal span, symbol uint64) {
		s.goOn(equal.from(p.lo), p.depth, symbol)
	})
}

// focus returns the bits in which p's symbols differ. While those are too few to
// tell many keys apart, it loads the symbols again from past the bytes that they
// share, which costs less than the ties would.
func (s *keySorter) focus(text []byte, p *piece) (varying uint64) {
	symbols := s.symbols[p.lo:p.hi]
	// Telling n keys apart takes log n bits that vary evenly, and in text about one
	// in three does.
	enough := min(3*bits.Len(uint(p.len())), widestDigit)
	for ; ; p.loaded = false {
		if p.loaded {
			varying = varyingBits(symbols)
		} else {
			varying = loadSymbols(symbols, s.refs[p.lo:p.hi], text, p.depth)
		}
		shared := min(bits.LeadingZeros64(varying)/8, arena.SymbolSize)
		allContinue := byte(varying) == 0 && arena.Continues(symbols[0])
		if shared == 0 || bits.OnesCount64(varying) >= enough || !allContinue || text == nil {
			return varying
		}
		p.depth += shared
		if varying == 0 {
			p.depth = commonDepth(s.refs[p.lo:p.hi], text, p.depth)
		}
	}
}

// deepen goes on with each stretch of equal symbols in the sorted piece p.
func (s *keySorter) deepen(p piece, sorted []uint64) {
	for i := 1; i < len(sorted); i++ {
		if symbol := sorted[i]; symbol == sorted[i-1] {
			first := i - 1
			for i+1 < len(sorted) && sorted[i+1] == symbol {
				i++
			}
			s.goOn(span{p.lo + first, p.lo + i + 1}, p.depth, symbol)
		}
	}
}

// goOn deals with keys that have the same symbol at depth.
func (s *keySorter) goOn(equal span, depth int, symbol uint64) {
	if arena.Continues(symbol) {
		s.pieces = append(s.pieces, piece{span: equal, depth: depth + arena.SymbolSize})
	} else {
		s.ties = append(s.ties, tie{equal, depth + int(byte(symbol))})
	}
}
