package pieces

import (
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// settleTies goes on with the lines whose keys were equal. If those keys may have
// been cut, a heap first compares the lines themselves.
func (s *Sorter) settleTies(stage, limit int) {
	for _, t := range s.ties {
		switch {
		case t.length >= limit:
			compare := func(a, b []byte) int { return s.coder.CompareStage(a, b, stage) }
			clear(s.Symbols[t.lo:t.hi])
			s.sortLines(t.span, compare)
			s.advanceEqual(t.span, stage, compare)
		case s.coder.Exact(stage):
			s.advance(t.span, stage)
		default:
			s.settleCollated(t.span, stage)
		}
	}
}

// advance deals with lines that are equal up to and including a stage.
func (s *Sorter) advance(equal span, stage int) {
	if stage+1 < s.coder.Stages() {
		s.groups = append(s.groups, group{span: equal, stage: stage + 1})
	} else {
		s.Repeats[equal.lo] = uint32(equal.len() - 1)
	}
}

// advanceEqual finds the equal lines in a sorted span, and advances them.
func (s *Sorter) advanceEqual(sorted span, stage int, compare func(a, b []byte) int) {
	for lo, hi := sorted.lo, 0; lo < sorted.hi; lo = hi {
		for hi = lo + 1; hi < sorted.hi && compare(s.Lines.Get(s.Refs[lo]), s.Lines.Get(s.Refs[hi])) == 0; {
			hi++
		}
		if hi-lo > 1 {
			s.advance(span{lo, hi}, stage)
		}
	}
}

// spellings is the distinct texts among some lines whose primary weights tie.
type spellings struct {
	texts  [][]byte
	slots  []uint32 // a hash table of their indices, plus one
	ranks  []uint64
	buffer []byte // for those that had to be filtered
}

// settleCollated goes on with lines whose keys tie in a locale. Most such lines have
// the very same text, so the heap that asks the locale is given each text once.
func (s *Sorter) settleCollated(tied span, stage int) {
	symbols := s.Symbols[tied.lo:tied.hi]
	texts := s.findSpellings(tied, stage)
	if len(texts) == 1 {
		s.advance(tied, stage)
		return
	}
	anyEqual := false
	compare := func(i, j int) int {
		side := s.coder.CompareCollated(texts[i], texts[j], stage)
		anyEqual = anyEqual || side == 0 // a sort compares all that end up as neighbours
		return side
	}
	ranks := mem.Resize(s.spellings.ranks, len(texts))
	s.spellings.ranks = ranks
	clear(ranks)
	s.heaps++
	s.heapItems += int64(len(texts))
	sorted := s.heap.Sort(ranks, compare)
	for i := 1; i < len(sorted); i++ {
		ranks[sorted[i]] = ranks[sorted[i-1]] + 1
		if anyEqual && compare(int(sorted[i-1]), int(sorted[i])) == 0 {
			ranks[sorted[i]]--
		}
	}

	// Each line goes to its text's place, and those that share one stay in order.
	s.cursors = mem.Resize(s.cursors, len(texts)+1)
	starts := s.cursors
	clear(starts)
	for i, index := range symbols {
		symbols[i] = ranks[index]
		starts[ranks[index]+1]++
	}
	for rank := 1; rank < len(starts); rank++ {
		equal := span{tied.lo + int(starts[rank-1]), tied.lo + int(starts[rank-1]+starts[rank])}
		starts[rank] += starts[rank-1]
		if equal.len() > 1 {
			s.advance(equal, stage)
		}
	}
	refs := s.Refs[tied.lo:tied.hi]
	mem.Scatter(refs, append(s.spareRefs[:0], refs...), symbols, starts)
}

// findSpellings returns the distinct collated texts of some lines, and sets each
// line's symbol to the index of its own.
func (s *Sorter) findSpellings(tied span, stage int) [][]byte {
	const fewTexts = 4 // up to which a search is quicker than a hash
	sp := &s.spellings
	sp.texts = sp.texts[:0]
	sp.buffer = sp.buffer[:0]
	sp.slots = sp.slots[:0]
	for i := tied.lo; i < tied.hi; i++ {
		text, buffer := s.coder.CollatedText(s.Lines.Get(s.Refs[i]), stage, sp.buffer)
		index := slices.IndexFunc(sp.texts[:min(len(sp.texts), fewTexts)], func(t []byte) bool { return string(t) == string(text) })
		if index < 0 && len(sp.texts) >= fewTexts {
			index = sp.lookUp(text, tied.len())
		}
		if index < 0 {
			index = len(sp.texts)
			sp.texts = append(sp.texts, text)
			sp.buffer = buffer
		}
		s.Symbols[i] = uint64(index)
	}
	return sp.texts
}

var spellingSeed = maphash.MakeSeed()

// lookUp returns the index of text, which is one of so many. If it is new, it
// returns -1, and expects it to be appended.
func (sp *spellings) lookUp(text []byte, most int) int {
	if len(sp.slots) == 0 {
		sp.slots = mem.Resize(sp.slots, 2<<bits.Len(uint(most)))
		clear(sp.slots)
	}
	for hash := maphash.Bytes(spellingSeed, text); ; hash++ {
		slot := &sp.slots[hash&uint64(len(sp.slots)-1)]
		if *slot == 0 {
			*slot = uint32(len(sp.texts) + 1)
			return -1
		}
		if string(sp.texts[*slot-1]) == string(text) {
			return int(*slot - 1)
		}
	}
}
