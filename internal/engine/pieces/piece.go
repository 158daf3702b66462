package pieces

import (
	"math/bits"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
)

// HeapLimit is the size up to which a piece is never split by a radix pass. Such a piece needs at
// most one heap for its current symbols.
const HeapLimit = 256

// A piece is a subrange of keys that share their first depth bytes. Sorting it
// by the next symbols leaves smaller pieces. These wait on a stack, so that no
// input can cause deep recursion.
type piece struct {
	subrange
	depth  int
	loaded bool // keySorter.symbols already holds the symbols at depth
}

// A tie is a subrange of equal keys that have the given length.
type tie struct {
	subrange
	length int
}

// A keySorter sorts keys as byte strings. It knows nothing of lines or stages.
type keySorter struct {
	heap      *heapSorter
	splitter  splitter
	dedup     dedupSorter
	cutPoints cutPointFinder

	refs    []arena.Ref
	symbols []uint64 // the current symbol of each key
	pieces  []piece  // the stack of pieces that are yet to be sorted

	ties       []tie
	unresolved []piece
}

// sort orders refs, which point to keys in text, and returns the ties. all is the piece to start
// with.
//
// If text is nil, sort uses only the symbols that are loaded already, and also
// returns the pieces whose order those symbols leave unresolved. Both results
// are valid until the next call.
func (s *keySorter) sort(refs []arena.Ref, symbols []uint64, text []byte, all piece) (ties []tie, unresolved []piece) {
	s.refs, s.symbols = refs, symbols
	s.ties = s.ties[:0]
	s.unresolved = s.unresolved[:0]
	s.pieces = append(s.pieces[:0], all)
	for len(s.pieces) > 0 {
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
	// A small piece can go straight to a heap. But if the keys continue and few
	// varying bits remain after the digit, it goes on the stack, so that
	// skipSharedBytes can load better symbols.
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

// splitAtCutPoints divides an almost sorted piece into smaller pieces. It does
// nothing and reports false if p has too few cut points.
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

// sortDeduplicated sorts p by its symbols if few of them are distinct, and
// reports whether it did.
func (s *keySorter) sortDeduplicated(p piece) bool {
	return s.dedup.sort(s.refs[p.lo:p.hi], s.symbols[p.lo:p.hi], s.heap, func(equal subrange, symbol uint64) {
		s.queueEqual(equal.offsetBy(p.lo), p.depth, symbol)
	})
}

// skipSharedBytes loads p's symbols if needed, and returns the bits in which
// they differ. While those bits are too few to tell many keys apart, it
// advances p.depth past the bytes that all keys share and loads the symbols
// again. That costs less than resolving the ties would.
func (s *keySorter) skipSharedBytes(text []byte, p *piece) (varying uint64) {
	symbols := s.symbols[p.lo:p.hi]
	// Telling n keys apart takes log n evenly distributed bits, and in text
	// about one varying bit in three is evenly distributed.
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

// queueEqualStretches calls queueEqual for each sequence of two or more equal
// symbols in the sorted piece p.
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

// queueEqual records keys that have the same symbol at depth: as a new piece if
// the keys continue, and otherwise as a tie.
func (s *keySorter) queueEqual(equal subrange, depth int, symbol uint64) {
	if arena.Continues(symbol) {
		s.pieces = append(s.pieces, piece{subrange: equal, depth: depth + arena.SymbolSize})
	} else {
		s.ties = append(s.ties, tie{equal, depth + int(byte(symbol))})
	}
}
