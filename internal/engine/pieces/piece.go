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
	subrange
	depth  int
	loaded bool // the symbols are those at depth
}

// A tie is equal keys of the given length.
type tie struct {
	subrange
	length int
}

// A keySorter sorts keys as bytes. It knows nothing of lines or stages.
type keySorter struct {
	heap      *heapSorter
	splitter  splitter
	dedup     dedupSorter
	cutPoints cutPointFinder

	refs    []arena.Ref
	symbols []uint64 // one from each key
	pieces  []piece  // that are yet to be sorted

	ties       []tie
	unresolved []piece
}

// sort orders a piece of refs, which point to keys in text, and lists the equal ones. Without
// text it goes only by the loaded symbols, and lists too what those leave open. Both lists are
// valid until the next call.
func (s *keySorter) sort(refs []arena.Ref, symbols []uint64, text []byte, all piece) (ties []tie, unresolved []piece) {
	s.refs, s.symbols = refs, symbols
	s.ties = s.ties[:0]
	s.unresolved = s.unresolved[:0]
	for s.pieces = append(s.pieces[:0], all); len(s.pieces) > 0; {
		p := pop(&s.pieces)
		if text == nil && !p.loaded {
			s.unresolved = append(s.unresolved, p)
			continue
		}
		s.sortPiece(text, p)
	}
	return s.ties, s.unresolved
}

// sortPiece orders a piece by its next symbols, in the cheapest way that suits them.
func (s *keySorter) sortPiece(text []byte, p piece) {
	varying := s.skipSharedBytes(text, &p)
	symbols := s.symbols[p.lo:p.hi]
	if varying == 0 {
		s.queueEqual(p.subrange, p.depth, symbols[0])
		return
	}
	large := p.len() > HeapLimit
	if large && looksOrdered(symbols) {
		if slices.IsSorted(symbols) {
			s.queueEqualStretches(p, symbols)
			return
		}
		if s.splitAtCutPoints(p) {
			return
		}
	}
	if p.len() >= minDedupSize && s.sortDeduplicated(p) {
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
		s.queueEqualStretches(p, sorted)
	}
}

// split cuts p into smaller pieces by a radix pass.
func (s *keySorter) split(p piece, varying uint64) {
	symbols := s.symbols[p.lo:p.hi]
	ends, width := s.splitter.split(s.refs[p.lo:p.hi], symbols, varying)
	// Small pieces need no further look, unless the digit has left them few bits.
	ready := bits.OnesCount64(varying)-width >= maxDigitBits || !arena.Continues(symbols[0])
	part := piece{subrange{p.lo, p.lo}, p.depth, true}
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

// splitAtCutPoints cuts p into smaller pieces, unless it has too few seams.
func (s *keySorter) splitAtCutPoints(p piece) bool {
	ends := s.cutPoints.find(s.symbols[p.lo:p.hi])
	if ends == nil {
		return false
	}
	part := piece{subrange{p.lo, p.lo}, p.depth, true}
	for _, end := range ends {
		part.subrange = subrange{part.hi, p.lo + int(end)}
		if part.len() < minDedupSize {
			s.sortSmall(part)
		} else {
			s.pieces = append(s.pieces, part)
		}
	}
	return true
}

// sortDeduplicated sorts p by its symbols if it has few distinct ones, and reports whether it had.
func (s *keySorter) sortDeduplicated(p piece) bool {
	return s.dedup.sort(s.refs[p.lo:p.hi], s.symbols[p.lo:p.hi], s.heap, func(equal subrange, symbol uint64) {
		s.queueEqual(equal.offsetBy(p.lo), p.depth, symbol)
	})
}

// skipSharedBytes returns the bits in which p's symbols differ. While those are too few to
// tell many keys apart, it loads the symbols again from past the bytes that they
// share, which costs less than the ties would.
func (s *keySorter) skipSharedBytes(text []byte, p *piece) (varying uint64) {
	symbols := s.symbols[p.lo:p.hi]
	// Telling n keys apart takes log n bits that vary evenly, and in text about one
	// in three does.
	enough := min(3*bits.Len(uint(p.len())), maxDigitBits)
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

// queueEqualStretches goes on with each stretch of equal symbols in the sorted piece p.
func (s *keySorter) queueEqualStretches(p piece, sorted []uint64) {
	for i := 1; i < len(sorted); i++ {
		if symbol := sorted[i]; symbol == sorted[i-1] {
			first := i - 1
			for i+1 < len(sorted) && sorted[i+1] == symbol {
				i++
			}
			s.queueEqual(subrange{p.lo + first, p.lo + i + 1}, p.depth, symbol)
		}
	}
}

// queueEqual deals with keys that have the same symbol at depth.
func (s *keySorter) queueEqual(equal subrange, depth int, symbol uint64) {
	if arena.Continues(symbol) {
		s.pieces = append(s.pieces, piece{subrange: equal, depth: depth + arena.SymbolSize})
	} else {
		s.ties = append(s.ties, tie{equal, depth + int(byte(symbol))})
	}
}
