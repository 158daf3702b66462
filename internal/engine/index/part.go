package index

import (
	"math"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A Part is a stretch of an Index's text for one goroutine to index, with a share of the
// room. It knows nothing of the lines before it until it is joined.
type Part struct {
	index Index
	start int

	_ [64]byte // keeps the next Part off this cache line
}

// The least that a part is given, to be worth a task.
const (
	minPartText    = 32 << 10
	minPartEntries = 256
	minPartKeys    = 4 * order.PrimaryKeySpace
)

// Split divides as many of the next lines as will probably fit among at most so many
// parts, which it appends to dst. It appends none if Extend would do as well.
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
		end := lineio.End(x.text, lastByte, c.Delimiter())
		firstKey := len(x.keys) + i*keysEach

		// Its offsets are those of x, in the text and in the keys.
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

// Join takes over the entries of the parts from Split, up to where one stopped short.
func (x *Index) Join(c *Comparer, parts []Part) {
	for i := 0; i < len(parts) && parts[i].start == x.End(); i++ {
		part := &parts[i].index
		x.Lines += part.Lines
		x.appendEntries(c, part.entries[1:])
		x.stoppedAtSuspect = part.stoppedAtSuspect
	}
}

// appendEntries appends some entries, of which the last marks their end. Their leaders ascend, so
// once one has proved to be above all of x's, the others are too.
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

// A density is how much room a stretch of text has taken.
type density struct{ text, entries, keys int }

// textThatFits returns how much of such text some room will hold, with a margin.
func (d density) textThatFits(entries, keys int) int {
	const margin = 0.8
	times := float64(entries) / float64(max(d.entries, 1))
	if d.keys > 0 {
		times = min(times, float64(keys)/float64(d.keys))
	}
	return int(min(margin*times*float64(d.text), math.MaxInt32))
}
