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

// A stretch is two or more keys of a piece that are next to each other in sorted order, and have the same symbol.
// Its indices count from the start of the piece.
type stretch struct {
	lo, hi uint32
	symbol uint64
}

// What happens next to a stretch depends on whether its keys continue, and on its size. These are indices into
// keySorter.queues.
const (
	tieQueue   = iota // the keys are equal to their ends, and the piece's depth is their length
	pieceQueue        // the keys must be sorted by their next symbols
	pairQueue         // the same, for exactly two keys
)

// A keySorter sorts keys as byte strings. It knows nothing of lines or stages.
type keySorter struct {
	heap      *heapSorter
	splitter  splitter
	dedup     dedupSorter
	cutPoints cutPointFinder

	refs    []arena.Ref
	symbols []uint64 // the current symbol of each key

	queues     [3][]piece // used as stacks
	unresolved []piece
}

// sort orders refs, which point to keys in text, and returns the ties, which are pieces of equal keys
// whose depth is their length. all is the piece to start with.
//
// If text is nil, sort uses only the symbols that are loaded already, and also
// returns the pieces whose order those symbols leave unresolved. Both results
// are valid until the next call.
func (s *keySorter) sort(refs []arena.Ref, symbols []uint64, text []byte, all piece) (ties, unresolved []piece) {
	s.refs, s.symbols = refs, symbols
	s.queues[tieQueue] = s.queues[tieQueue][:0]
	s.unresolved = s.unresolved[:0]
	s.push(all)
	for len(s.queues[pieceQueue]) > 0 {
		p := pop(&s.queues[pieceQueue])
		if text == nil && !p.loaded {
			s.unresolved = append(s.unresolved, p)
			continue
		}
		s.sortPiece(text, p)
	}
	if text == nil {
		s.unresolved = append(s.unresolved, s.queues[pairQueue]...)
	} else {
		s.sortPairs(text, s.queues[pairQueue])
	}
	s.queues[pairQueue] = s.queues[pairQueue][:0]
	return s.queues[tieQueue], s.unresolved
}

func (s *keySorter) push(p piece) { s.queues[pieceQueue] = append(s.queues[pieceQueue], p) }

// sortPiece orders a piece by its next symbols, in the cheapest way that suits them.
func (s *keySorter) sortPiece(text []byte, p piece) {
	varying := s.skipSharedBytes(text, &p)
	symbols := s.symbols[p.lo:p.hi]
	if varying == 0 {
		s.queueStretches(p, []stretch{{0, uint32(p.len()), symbols[0]}})
		return
	}
	large := p.len() > HeapLimit
	if large && looksOrdered(symbols) {
		if slices.IsSorted(symbols) {
			s.queueSorted(p)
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
	s.queueStretches(p, s.heap.sort(s.refs[p.lo:p.hi], s.symbols[p.lo:p.hi], nil))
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
			s.push(part)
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
			s.push(part)
		}
	}
	return true
}

// sortDeduplicated sorts p by its symbols if few of them are distinct, and
// reports whether it did.
func (s *keySorter) sortDeduplicated(p piece) bool {
	stretches, ok := s.dedup.sort(s.refs[p.lo:p.hi], s.symbols[p.lo:p.hi], s.heap)
	s.queueStretches(p, stretches)
	return ok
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
	if refs := s.refs[p.lo:p.hi]; !p.loaded && mayShareMuch(refs, text, p.depth) {
		p.depth = arena.CommonPrefix(refs, text, p.depth)
	}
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
			p.depth = arena.CommonPrefix(s.refs[p.lo:p.hi], text, p.depth)
		}
	}
}

// queueSorted queues the stretches of a piece whose symbols are in order already.
func (s *keySorter) queueSorted(p piece) {
	symbols := s.symbols[p.lo:p.hi]
	for lo, hi := 0, 0; lo < len(symbols); lo = hi {
		for hi = lo + 1; hi < len(symbols) && symbols[hi] == symbols[lo]; {
			hi++
		}
		if hi-lo > 1 {
			s.queueStretches(p, []stretch{{uint32(lo), uint32(hi), symbols[lo]}})
		}
	}
}

// queueStretches adds each stretch of p to the queue that suits it. That choice is unpredictable, so it is made by
// arithmetic.
func (s *keySorter) queueStretches(p piece, stretches []stretch) {
	for _, equal := range stretches {
		continues := oneIf(arena.Continues(equal.symbol))
		queue := &s.queues[continues*pieceQueue+continues&oneIf(equal.hi-equal.lo == 2)]
		*queue = append(*queue, piece{subrange: subrange{p.lo + int(equal.lo), p.lo + int(equal.hi)}, depth: p.depth + keyBytesIn(equal.symbol)})
	}
}

// oneIf converts a condition to 1 or 0. The compiler needs no branch for it.
func oneIf(condition bool) uint32 {
	if condition {
		return 1
	}
	return 0
}
