package pieces

import (
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A localeSorter sorts lines whose keys tie in a locale. Most such lines have the very same
// text, so the heap that asks the locale is given each text once.
type localeSorter struct {
	coder *order.Coder
	heap  *heapSorter

	texts  [][]byte // the distinct ones
	slots  []uint32 // a hash table of their indices, plus one
	buffer []byte   // for those that had to be filtered
	ranks  []uint64 // of each text
	starts []uint32 // of each rank, in the new order

	ids     []uint32    // for each line, the index of its text, and later the rank
	oldRefs []arena.Ref // the old order, while refs are rearranged
}

// sort orders some lines that tie in a stage, and tells equal of those that are still equal.
func (s *localeSorter) sort(l *arena.Lines, refs []arena.Ref, stage int, equal func(subrange)) {
	s.findTexts(l, refs, stage)
	if len(s.texts) == 1 {
		equal(subrange{0, len(refs)})
		return
	}
	s.rankTexts(stage)

	// Each line goes to its text's place, and those that share one stay in order.
	s.starts = mem.Resize(s.starts, len(s.texts)+1)
	starts := s.starts
	clear(starts)
	for i, index := range s.ids {
		s.ids[i] = uint32(s.ranks[index])
		starts[s.ids[i]+1]++
	}
	for rank := 1; rank < len(starts); rank++ {
		starts[rank] += starts[rank-1]
		if same := (subrange{int(starts[rank-1]), int(starts[rank])}); same.len() > 1 {
			equal(same)
		}
	}
	s.oldRefs = append(s.oldRefs[:0], refs...)
	mem.Scatter(refs, s.oldRefs, s.ids, starts)
}

// rankTexts sets s.ranks. Texts that the locale takes for equal have the same.
func (s *localeSorter) rankTexts(stage int) {
	texts := s.texts
	anyEqual := false
	compare := func(i, j int) int {
		result := s.coder.CompareCollated(texts[i], texts[j], stage)
		anyEqual = anyEqual || result == 0 // a sort compares all that end up as neighbours
		return result
	}
	s.ranks = mem.Resize(s.ranks, len(texts))
	ranks := s.ranks
	clear(ranks)
	sorted := s.heap.order(ranks, compare)
	for i := 1; i < len(sorted); i++ {
		ranks[sorted[i]] = ranks[sorted[i-1]] + 1
		if anyEqual && compare(int(sorted[i-1]), int(sorted[i])) == 0 {
			ranks[sorted[i]]--
		}
	}
}

// findTexts sets s.texts to the distinct collated texts of some lines, and s.ids to their indices.
func (s *localeSorter) findTexts(l *arena.Lines, refs []arena.Ref, stage int) {
	const fewTexts = 4 // up to which a search is quicker than a hash
	s.texts = s.texts[:0]
	s.buffer = s.buffer[:0]
	s.slots = s.slots[:0]
	s.ids = mem.Resize(s.ids, len(refs))
	for i, r := range refs {
		text, buffer := s.coder.CollatedText(l.Get(r), stage, s.buffer)
		index := slices.IndexFunc(s.texts[:min(len(s.texts), fewTexts)], func(t []byte) bool { return string(t) == string(text) })
		if index < 0 && len(s.texts) >= fewTexts {
			index = s.lookUp(text, len(refs))
		}
		if index < 0 {
			index = len(s.texts)
			s.texts = append(s.texts, text)
			s.buffer = buffer
		}
		s.ids[i] = uint32(index)
	}
}

var textHashSeed = maphash.MakeSeed()

// lookUp returns the index of text, which is one of so many. If it is new, it
// returns -1, and expects it to be appended.
func (s *localeSorter) lookUp(text []byte, maxTexts int) int {
	if len(s.slots) == 0 {
		s.slots = mem.Resize(s.slots, 2<<bits.Len(uint(maxTexts)))
		clear(s.slots)
	}
	for hash := maphash.Bytes(textHashSeed, text); ; hash++ {
		slot := &s.slots[hash&uint64(len(s.slots)-1)]
		if *slot == 0 {
			*slot = uint32(len(s.texts) + 1)
			return -1
		}
		if string(s.texts[*slot-1]) == string(text) {
			return int(*slot - 1)
		}
	}
}
