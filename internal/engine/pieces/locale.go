package pieces

import (
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A localeSorter sorts lines whose keys tie in a locale, by collating their
// texts. Most lines that tie have identical texts, so the heap, whose
// comparisons call the locale, is given each distinct text only once.
type localeSorter struct {
	coder *order.Coder
	heap  *heapSorter

	texts  [][]byte // the distinct texts
	slots  []uint32 // a hash table of indices into texts, plus one; 0 is free
	buffer []byte   // holds the texts that had to be filtered
	ranks  []uint64 // the rank of each text
	starts []uint32 // where the lines of each rank start in the new order

	ids     []uint32    // for each line, the index of its text, and later that text's rank
	oldRefs []arena.Ref // the old order, while refs are rearranged
}

// sort orders lines whose keys tie in stage. It calls equal with the new
// position of each set of lines that still compare equal.
func (s *localeSorter) sort(l *arena.Lines, refs []arena.Ref, stage int, equal func(subrange)) {
	s.findTexts(l, refs, stage)
	if len(s.texts) == 1 {
		equal(subrange{0, len(refs)})
		return
	}
	s.rankTexts(stage)

	// Order the lines by the ranks of their texts, with a stable counting sort.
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

// rankTexts sets s.ranks. Texts that are equal in the locale get the same rank.
func (s *localeSorter) rankTexts(stage int) {
	texts := s.texts
	anyEqual := false
	compare := func(i, j int) int {
		result := s.coder.CompareCollated(texts[i], texts[j], stage)
		anyEqual = anyEqual || result == 0 // any sort compares each pair that ends up adjacent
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

// findTexts sets s.texts to the distinct texts that the lines are collated by,
// and s.ids to the index of each line's text.
func (s *localeSorter) findTexts(l *arena.Lines, refs []arena.Ref, stage int) {
	const fewTexts = 4 // for this many, a linear search is faster than hashing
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

// lookUp returns the index of text in s.texts. If text is new, lookUp returns
// -1, and the caller must append it to s.texts. maxTexts sizes the hash table.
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
