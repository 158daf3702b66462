package runs

import (
	"math/bits"
	"slices"
)

// heapLimit is the size up to which a piece always goes to a heap unsplit.
const heapLimit = 256

// A piece is keys that share their first depth bytes. Sorting them by the next
// eight leaves smaller pieces, which wait on a stack, so that no input can cause
// deep recursion.
type piece struct {
	span
	depth  int
	loaded bool // the words are those at depth
}

// byLength is the depth of keys that have no bytes left. Words are padded with
// zeros, so such keys may still differ in how many NULs they end with.
const byLength = -1

// sortKeys sorts the refs in all, which point to keys in text, and lists the
// equal ones in s.ties.
func (s *sorter) sortKeys(text []byte, all span) {
	s.ties = s.ties[:0]
	for s.pieces = append(s.pieces[:0], piece{span: all}); len(s.pieces) > 0; {
		p := pop(&s.pieces)
		words := s.words[p.lo:p.hi]
		switch varying := s.focus(text, &p); {
		case varying == 0:
			s.ties = append(s.ties, tie{p.span, s.refs[p.lo].length()})
		case p.len() <= heapLimit:
			sorted := s.spareWords[p.lo:p.hi]
			for i, j := range s.heapSort(p.span, nil) {
				sorted[i] = words[j]
			}
			s.deepen(p, sorted)
		case slices.IsSorted(words):
			s.deepen(p, words)
		default:
			s.split(p, varying)
		}
	}
}

// focus loads p's words from where its keys start to differ, and returns the
// bits in which they do, or 0 if the keys are all equal.
func (s *sorter) focus(text []byte, p *piece) (varying uint64) {
	refs, words := s.refs[p.lo:p.hi], s.words[p.lo:p.hi]
	for ; p.depth != byLength; p.loaded = false {
		if p.loaded {
			varying = varyingBits(words)
		} else {
			varying = loadWords(words, refs, text, p.depth)
		}
		// Loading again costs less than the ties that a word mostly spent on a
		// shared prefix would leave, unless the keys end within it anyway.
		shared := bits.LeadingZeros64(varying) / 8
		if varying != 0 && (shared < 3 || refs[0].length() <= p.depth+8) {
			return varying
		}
		if p.depth += shared; varying == 0 && !anyLonger(refs, p.depth) {
			p.depth = byLength
		}
	}
	for i, r := range refs {
		words[i] = uint64(r.length())
	}
	return varyingBits(words)
}

func loadWords(words []uint64, refs []ref, text []byte, depth int) (varying uint64) {
	words = words[:len(refs)]
	first := refs[0].word(text, depth)
	for i, r := range refs {
		words[i] = r.word(text, depth)
		varying |= words[i] ^ first
	}
	return varying
}

func varyingBits(words []uint64) (varying uint64) {
	for _, w := range words {
		varying |= w ^ words[0]
	}
	return varying
}

func anyLonger(refs []ref, length int) bool {
	return slices.ContainsFunc(refs, func(r ref) bool { return r.length() > length })
}

// deepen makes a piece of each stretch of equal words in the sorted piece p.
func (s *sorter) deepen(p piece, sorted []uint64) {
	depth := p.depth + 8
	if p.depth == byLength {
		depth = byLength
	}
	for i := 1; i < len(sorted); i++ {
		if sorted[i] == sorted[i-1] {
			first := i - 1
			for i+1 < len(sorted) && sorted[i+1] == sorted[first] {
				i++
			}
			s.pieces = append(s.pieces, piece{span: span{p.lo + first, p.lo + i + 1}, depth: depth})
		}
	}
}
