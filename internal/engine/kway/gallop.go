package kway

import (
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// When one span keeps winning, it pays to search for where it stops, and to copy
// that much unseen. Searches that prove short make the next one wait longer.
const (
	leastPatience = 1
	usualPatience = 8
	mostPatience  = 64

	leastStride    = 256
	mostPrefetched = 16 << 10
	// worthwhile is how many lines a gallop must pass to have cost less than the heap.
	worthwhile = 16
)

// gallop writes all lines of the winning span that come before any other span's.
func (m *Merger) gallop(out *emit.Buffer) {
	winner := m.root
	c := &m.cursors[winner]
	first := *c.entry(c.at)
	second := c.entry(c.at + 1).start
	m.deleteMin()
	if m.root == none {
		out.Append(c.Text[first.start:])
		return
	}
	m.coder.Load(&m.rival, m.cursors[m.root].line())
	// The text is likely to be copied anyway, and each probe would wait for memory.
	scan.Prefetch(c.Text[second:min(second+min(2*m.stride, mostPrefetched), len(c.Text))])
	end := m.search(c.Text, second, winner < m.root)
	out.Append(c.Text[first.start:end])

	passed := end - second
	m.stride = max((m.stride+passed)/2, leastStride)
	if passed >= worthwhile*int(first.size+1) {
		m.patience = max(m.patience/2, leastPatience)
	} else {
		m.patience = min(m.patience+2, mostPatience)
	}
	c.seek(end)
	if m.advance(c) {
		m.insert(winner)
	}
}

// search returns the offset of the first line, from lo on, that does not come
// before the rival. It doubles its steps until it finds one, and then halves them.
func (m *Merger) search(text []byte, lo int, winsTies bool) int {
	hi := len(text)
	for step := m.stride; lo < hi; step *= 2 {
		start, end := lineio.Around(text, lo+min(step, (hi-lo)/2), m.coder.Delimiter())
		m.coder.Load(&m.probe, text[start:end])
		m.counts.Comparisons++
		if side := m.coder.CompareKeyed(&m.probe, &m.rival); side < 0 || side == 0 && winsTies {
			lo = end + 1
		} else {
			hi = start
		}
		step = min(step, hi-lo)
	}
	return lo
}
