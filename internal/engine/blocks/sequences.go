package blocks

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
)

// Sequences returns the lines of a range as sorted sequences, if merging them line by line by their leading bytes is
// the fastest way to order them (see pieces.Sorter.Merge). Otherwise it returns nil. The result is valid until the
// next call of any method.
func (m *Merger) Sequences(l *arena.Lines, portions []Portion) [][]arena.Ref {
	if !m.mergesByLeadingBytes || !m.suitsLeadingBytes(l, portions) {
		return nil
	}
	// Lines are their own keys, so only identical lines compare equal, and the order of the portions does not matter.
	blocks, unsorted := partitionPortions(portions)
	m.sequences = m.sequences[:0]
	m.reversed = m.reversed[:0]
	for _, block := range blocks {
		refs := block.Refs
		if block.Trend.Descending() {
			m.reversed = append(m.reversed, refs...)
			refs = m.reversed[len(m.reversed)-len(refs):]
			slices.Reverse(refs)
		}
		m.sequences = append(m.sequences, refs)
	}
	if len(unsorted) > 0 {
		m.outsideBlocks = append(m.outsideBlocks[:0], m.sort(unsorted)...)
		m.sequences = append(m.sequences, m.outsideBlocks)
	}
	return m.sequences
}

// suitsLeadingBytes reports whether a merge by leading bytes is the fastest method for the portions. Most lines must be
// in blocks that interleave closely, and must not be so long that copying them is most of the work.
func (m *Merger) suitsLeadingBytes(l *arena.Lines, portions []Portion) bool {
	// More blocks make a merge slower but not a sort, and long shared prefixes make a sort slower. So up to fewSequences
	// are always merged, and up to maxSequences only if they have such prefixes. Both limits were found by measuring.
	const fewSequences, maxSequences = 10, 40
	c := countPortions(portions)
	switch {
	case c.blocks < 2 || c.blocks > maxSequences || !c.mostlyInBlocks():
		return false
	case len(l.TextOf(c.longest.Refs)) > arena.LongLine*len(c.longest.Refs):
		return false
	case c.blocks > fewSequences && !m.hasLongSharedPrefixes(l, c.longest.Refs):
		return false
	}
	return m.interleavesClosely(l, portions, c.longest)
}

// interleavesClosely reports whether lines of the other blocks fall within most short stretches of the longest block.
// If they do not, a merge that can copy long stretches without comparing their lines is faster.
func (m *Merger) interleavesClosely(l *arena.Lines, portions []Portion, longest Portion) bool {
	const samples, stretch = 5, 8
	last := len(longest.Refs) - 1
	interleaved := 0
	for i := range samples {
		at := last * (2*i + 1) / (2 * samples)
		a, b := l.Get(longest.Refs[at]), l.Get(longest.Refs[min(at+stretch, last)])
		fallsBetween := func(other Portion) bool {
			return other.Sorted && &other.Refs[0] != &longest.Refs[0] && m.position(l, other, a) != m.position(l, other, b)
		}
		// No line can fall between copies of one line. Such a stretch counts as interleaved, since repeats are no
		// reason to prefer the other merge.
		if m.coder.Compare(a, b) == 0 || slices.ContainsFunc(portions, fallsBetween) {
			interleaved++
		}
	}
	return interleaved > samples/2
}

// position returns the index in a block at which line would belong.
func (m *Merger) position(l *arena.Lines, block Portion, line []byte) int {
	direction := 1
	if block.Trend.Descending() {
		direction = -1
	}
	at, _ := slices.BinarySearchFunc(block.Refs, line, func(r arena.Ref, line []byte) int {
		return direction * m.coder.Compare(l.Get(r), line)
	})
	return at
}
