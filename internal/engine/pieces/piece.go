package pieces

import (
	"math/bits"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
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

// sortKeys sorts a piece whose refs point to keys in text, and lists the equal
// ones in s.ties. Without text it goes only by the loaded symbols, and adds to
// s.groups what those leave open.
func (s *Sorter) sortKeys(text []byte, stage int, all piece) {
	s.ties = s.ties[:0]
	for s.pieces = append(s.pieces[:0], all); len(s.pieces) > 0; {
		p := pop(&s.pieces)
		if text == nil && !p.loaded {
			s.groups = append(s.groups, group{p.span, stage, p.depth})
			continue
		}
		s.sortPiece(text, p)
	}
}

// sortPiece orders a piece by its next symbols, in the cheapest way that suits them.
func (s *Sorter) sortPiece(text []byte, p piece) {
	varying := s.focus(text, &p)
	symbols := s.Symbols[p.lo:p.hi]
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

func (s *Sorter) sortSmall(p piece) {
	if sorted, repeated := s.heapSort(p.span, nil); repeated {
		s.deepen(p, sorted)
	}
}

// focus returns the bits in which p's symbols differ. While those are too few to
// tell many keys apart, it loads the symbols again from past the bytes that they
// share, which costs less than the ties would.
func (s *Sorter) focus(text []byte, p *piece) (varying uint64) {
	symbols := s.Symbols[p.lo:p.hi]
	// Telling n keys apart takes log n bits that vary evenly, and in text about one
	// in three does.
	enough := min(3*bits.Len(uint(p.len())), widestDigit)
	for ; ; p.loaded = false {
		if p.loaded {
			varying = varyingBits(symbols)
		} else {
			varying = loadSymbols(symbols, s.Refs[p.lo:p.hi], text, p.depth)
		}
		shared := min(bits.LeadingZeros64(varying)/8, arena.SymbolSize)
		allContinue := byte(varying) == 0 && arena.Continues(symbols[0])
		if shared == 0 || bits.OnesCount64(varying) >= enough || !allContinue || text == nil {
			return varying
		}
		p.depth += shared
		if varying == 0 {
			p.depth = commonDepth(s.Refs[p.lo:p.hi], text, p.depth)
		}
	}
}

// commonDepth returns how many bytes some keys share, given that they share depth.
// Where they have shared a whole symbol they often share many more.
func commonDepth(refs []arena.Ref, text []byte, depth int) int {
	first := refs[0].Offset()
	common := refs[0].Length()
	for _, r := range refs[1:] {
		common = min(common, r.Length())
		for at := depth; at < common; at += 8 {
			if differences := mem.LoadLittle(text, first+at) ^ mem.LoadLittle(text, r.Offset()+at); differences != 0 {
				common = min(common, at+bits.TrailingZeros64(differences)/8)
			}
		}
		if common == depth {
			break
		}
	}
	return common
}

func loadSymbols(symbols []uint64, refs []arena.Ref, text []byte, depth int) (varying uint64) {
	symbols = symbols[:len(refs)]
	first := refs[0].Symbol(text, depth)
	for i, r := range refs {
		symbol := r.Symbol(text, depth)
		symbols[i] = symbol
		varying = varying | (symbol ^ first)
	}
	return varying
}

func varyingBits(symbols []uint64) (varying uint64) {
	for _, symbol := range symbols {
		varying |= symbol ^ symbols[0]
	}
	return varying
}

// deepen goes on with each stretch of equal symbols in the sorted piece p.
func (s *Sorter) deepen(p piece, sorted []uint64) {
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
func (s *Sorter) goOn(equal span, depth int, symbol uint64) {
	if arena.Continues(symbol) {
		s.pieces = append(s.pieces, piece{span: equal, depth: depth + arena.SymbolSize})
	} else {
		s.ties = append(s.ties, tie{equal, depth + int(byte(symbol))})
	}
}

// heapSort is where lines get their order. It rearranges the span's refs, and
// returns their symbols in the new order, and whether any two are the same.
func (s *Sorter) heapSort(p span, tie func(i, j int) int) (sorted []uint64, repeated bool) {
	s.heaps++
	s.heapItems += int64(p.len())
	refs := s.Refs[p.lo:p.hi]
	symbols := s.Symbols[p.lo:p.hi]
	from := s.heap.Sort(symbols, tie)[:len(refs)]
	was := s.spareRefs[:len(refs)]
	sorted = s.spareSymbols[:len(refs)]
	copy(was, refs)
	last := ^symbols[from[0]]
	for i, j := range from {
		symbol := symbols[j]
		refs[i] = was[j]
		sorted[i] = symbol
		if symbol == last {
			repeated = true
		}
		last = symbol
	}
	return sorted, repeated
}
