package kway

import (
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// When one input keeps winning, the merge gallops: it searches for the first
// line of that input that would lose, and copies all lines before it without
// using the heap. A gallop that copies few lines raises the number of wins
// needed for the next, and a long one lowers it.
//
// Galloping is for merging a few lines into many, as when a sorted file has had
// some lines appended, or is merged with a small file.
const (
	minGallopThreshold     = 1
	initialGallopThreshold = 8
	maxGallopThreshold     = 64

	minGallopStepBytes = 256
	maxPrefetch        = 16 << 10
	// gallopBreakEven is how many lines a gallop must copy to be cheaper than
	// the heap.
	gallopBreakEven = 16
)

// gallop writes all lines of the winning input that come before the next line
// of every other input.
func (m *Merger) gallop(out *emit.Buffer) {
	winner := m.root
	c := &m.cursors[winner]
	m.deleteMin()
	var copied int
	var more bool
	if c.reader == nil {
		copied, more = m.gallopEntries(out, c, winner < m.root)
	} else {
		copied, more = m.gallopText(out, c, winner < m.root)
	}
	if copied >= gallopBreakEven {
		m.gallopThreshold = max(m.gallopThreshold/2, minGallopThreshold)
	} else {
		m.gallopThreshold = min(m.gallopThreshold+2, maxGallopThreshold)
	}
	if more {
		m.insert(winner)
	}
}

// gallopEntries writes the entries of c that come before the heap's root. It compares entries by
// their leaders, which are their first lines (see package index). c itself must not be in the heap.
// It returns how many entries it wrote, and whether c has more.
func (m *Merger) gallopEntries(out *emit.Buffer, c *cursor, winsTies bool) (copied int, more bool) {
	lo, hi := c.at+1, c.end
	if m.root != none {
		var line, runnerUp index.Line
		m.cursors[m.root].leader(&runnerUp)
		for step := uint32(gallopBreakEven / 2); lo < hi; step *= 2 {
			probe := lo + min(step, (hi-lo)/2)
			c.index.Leader(&line, &c.entries[probe])
			if m.precedes(&line, &runnerUp, winsTies) {
				lo = probe + 1
			} else {
				hi = probe
			}
			step = min(step, hi-lo)
		}
	}
	out.Append(c.text[c.start:c.entries[hi].Start])
	copied = int(hi - c.at)
	if hi == c.end {
		return copied, false
	}
	c.seek(hi)
	return copied, true
}

// gallopText is like gallopEntries, for a cursor with a batchReader. It
// searches the text itself, so the lines that it copies need not be indexed,
// and their number is an estimate.
func (m *Merger) gallopText(out *emit.Buffer, c *cursor, winsTies bool) (copied int, more bool) {
	text := c.reader.rest[c.start:]
	if m.root == none {
		out.Append(text)
		return 0, false
	}
	entrySize := len(c.entryText()) // in bytes; this entry has won already, so the search starts after it
	// Prefetch the text, or each probe would wait for memory. Most of it will
	// probably be copied anyway.
	scan.Prefetch(text[entrySize:min(entrySize+min(2*m.gallopStepBytes, maxPrefetch), len(text))])
	end := m.search(text, entrySize, winsTies)
	out.Append(text[:end])

	m.gallopStepBytes = max((m.gallopStepBytes+end-entrySize)/2, minGallopStepBytes)
	copied = (end - entrySize) / entrySize
	c.reader.start(m.comparer, text[end:])
	return copied, m.readBatch(out, c)
}

func (m *Merger) precedes(line, runnerUp *index.Line, winsTies bool) bool {
	m.counts.Comparisons++
	sign := m.comparer.Order(line, runnerUp)
	return sign < 0 || sign == 0 && winsTies
}

// search returns the offset of the first line, from lo on, that does not come
// before the root. It doubles its step until it finds such a line, and then
// bisects.
func (m *Merger) search(text []byte, lo int, winsTies bool) int {
	var line, runnerUp index.Line
	m.cursors[m.root].leader(&runnerUp)
	hi := len(text)
	for step := m.gallopStepBytes; lo < hi; step *= 2 {
		start, end := lineio.LineBounds(text, lo+min(step, (hi-lo)/2), m.comparer.Delimiter())
		m.comparer.Load(&line, text[start:end])
		if m.precedes(&line, &runnerUp, winsTies) {
			lo = end + 1
		} else {
			hi = start
		}
		step = min(step, hi-lo)
	}
	return lo
}
