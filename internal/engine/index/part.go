package index

import (
	"math"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A Part is a piece of an Index's text that one goroutine indexes, using its
// own share of the Index's buffers. Its lines are not compared with the lines
// before the Part until Join.
type Part struct {
	index Index
	start int

	_ [64]byte // keeps the next Part off this cache line
}

// A part must get at least this much text and buffer space to be worth a task.
const (
	minPartText    = 32 << 10
	minPartEntries = 256
	minPartKeys    = 4 * order.PrimaryKeySpace
)

// Split divides the next unindexed lines, as many as will probably fit in x's
// buffers, into at most limit parts, and appends those to dst. It appends none
// if there is too little work to share, and the caller should then use Extend.
func (x *Index) Split(c *Comparer, dst []Part, limit int) []Part {
	entries := x.entries[len(x.entries):cap(x.entries)]
	keys := cap(x.keys) - len(x.keys)
	size := min(len(x.text)-x.End(), x.density.textThatFits(len(entries), keys))
	n := min(limit, size/minPartText, len(entries)/minPartEntries)
	if x.keys != nil {
		n = min(n, keys/minPartKeys)
	}
	if n < 2 {
		return dst
	}

	entriesEach, keysEach := len(entries)/n, keys/n
	start := x.End()
	for i := range n {
		lastByte := x.End() + size - 1 - size/n*(n-1-i)
		end := lineio.LineEnd(x.text, lastByte, c.Delimiter())
		firstKey := len(x.keys) + i*keysEach

		// The part uses the same offsets as x, both in the text and in the
		// keys.
		dst = append(dst, Part{start: start})
		part := &dst[len(dst)-1].index
		part.Reset(c, entries[i*entriesEach:][:0:entriesEach], x.keys[:0:firstKey+keysEach])
		part.Counted, part.StopAtSuspect = x.Counted, x.StopAtSuspect
		part.SetText(x.text[:end+1])
		part.entries[1].Start = uint32(start)
		part.keys = part.keys[:firstKey]
		start = end + 1
	}
	return dst
}

// Extend indexes the part's lines.
func (p *Part) Extend(c *Comparer) { p.index.Extend(c, math.MaxInt) }

// Join adds the entries of the parts from Split to x. If a part did not reach
// the end of its text, the parts after it are discarded.
func (x *Index) Join(c *Comparer, parts []Part) {
	for i := 0; i < len(parts) && parts[i].start == x.End(); i++ {
		part := &parts[i].index
		x.Lines += part.Lines
		x.appendEntries(c, part.entries[1:])
		x.stoppedAtSuspect = part.stoppedAtSuspect
	}
}

// appendEntries appends a part's entries, the last of which is its sentinel.
// Those at the start whose leaders are not greater than x's last leader become
// part of x's last entry. A part's leaders ascend, so the comparisons stop at
// the first that is greater.
func (x *Index) appendEntries(c *Comparer, entries []Entry) {
	last := x.Len()
	for len(entries) > 1 && x.compareWithLeader(c, &entries[0], &x.entries[last], false) <= 0 {
		x.entries[last].HasDisorder = x.entries[last].HasDisorder || entries[0].HasDisorder
		entries = entries[1:]
	}
	end := entries[len(entries)-1].Start
	x.entries = append(x.entries[:last+1], entries...)
	x.setEnd(x.Len(), end)
}

// A density records how many entries and key bytes a number of bytes of text
// needed.
type density struct{ text, entries, keys int }

// textThatFits estimates, with a safety margin, how many bytes of similar text
// can be indexed with the given number of entries and key bytes.
func (d density) textThatFits(entries, keys int) int {
	const margin = 0.8
	times := float64(entries) / float64(max(d.entries, 1))
	if d.keys > 0 {
		times = min(times, float64(keys)/float64(d.keys))
	}
	return int(min(margin*times*float64(d.text), math.MaxInt32))
}
