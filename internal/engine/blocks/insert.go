package blocks

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A sorted file that has had some lines appended gives ranges of one block and a few unsorted lines. Those few are
// sorted, a binary search finds the place of each in the block, and the text between those places is copied without
// comparing its lines. The searches advance together, one step each in turn, so that their cache misses overlap.

// minLinesPerInsertion is how many lines the block must have for each unsorted line, for searching to beat a merge.
const minLinesPerInsertion = 24

// suitsInsertion reports whether the portions are one ascending block and a few unsorted lines. Insertion cannot drop
// repeats. It also puts a line after the block's equal lines, so if different lines can compare equal, the block must
// come first in the input.
func (m *Merger) suitsInsertion(portions []Portion) bool {
	c := countPortions(portions)
	return c.blocks == 1 && !c.longest.Trend.Descending() && c.inBlocks >= minLinesPerInsertion*c.unsorted &&
		!m.coder.Groups().KeepsOnlyFirst() && (portions[0].Sorted || m.coder.IsTotal())
}

// writeWithInsertions writes the lines of a block together with some other lines, which must be sorted. Each of those
// goes after any lines of the block that are equal to it.
func (m *Merger) writeWithInsertions(out *emit.Buffer, l *arena.Lines, block, others []arena.Ref) {
	written := 0
	for i, place := range m.findPlaces(l, block, others) {
		if place > written {
			out.Append(l.TextOf(block[written:place]))
			written = place
		}
		for range others[i].Copies() + 1 {
			out.Append(l.TextOf(others[i : i+1]))
		}
	}
	if written < len(block) {
		out.Append(l.TextOf(block[written:]))
	}
}

// findPlaces returns for each of lines the number of lines of the block that are no greater. The result is valid
// until the next call.
func (m *Merger) findPlaces(l *arena.Lines, block, lines []arena.Ref) []int {
	m.places = mem.Resize(m.places, len(lines))
	m.probes = mem.Resize(m.probes, len(lines))
	places, probes := m.places, m.probes
	clear(places)

	// The searches spend most of their time waiting for single lines to arrive from memory, and the caller will then wait
	// again as it copies the whole block. So each comparison also starts to load the next part of the block's text.
	unloaded := l.TextOf(block)
	comparisons := len(lines) * bits.Len(uint(len(block)))
	partSize := len(unloaded)/max(comparisons, 1) + 1

	// Each place is known to be from places[i] to places[i]+size-1.
	for size := len(block) + 1; size > 1; size -= size / 2 {
		half := size / 2
		for i, place := range places {
			probes[i] = block[place+half-1]
		}
		arena.Prefetch(l.Text, probes)
		for i, probe := range probes {
			isNoGreater := (m.coder.Compare(l.Get(probe), l.Get(lines[i])) - 1) >> 63 // all ones, or zero
			places[i] += half & isNoGreater

			part := unloaded[:min(partSize, len(unloaded))]
			scan.Prefetch(part)
			unloaded = unloaded[len(part):]
		}
		m.searchComparisons += int64(len(lines))
	}
	return places
}
