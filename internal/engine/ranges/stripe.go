package ranges

import (
	"math"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/blocks"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A refInterval is the indices lo:hi of a slice of refs.
type refInterval struct{ lo, hi int }

func (s refInterval) len() int { return s.hi - s.lo }

// A stripe is consecutive lines of the input, which one worker distributes
// among the ranges.
type stripe struct {
	refInterval
	sorted     bool // it is a presorted block
	folded     bool // repeated lines were folded, so a ref may stand for several
	trend      blocks.Trend
	firstRange int
	bounds     []uint32 // where each range from firstRange on starts, in sorted order, and where the last ends
}

// makeStripes divides lines into stripes. Each block is one stripe, and the
// lines between blocks form stripes of at most size lines.
func makeStripes(lines refInterval, size int, found []blocks.Block) (stripes []stripe) {
	at := lines.lo
	addStripesUpTo := func(end int) {
		for ; at < end; at = min(at+size, end) {
			stripes = append(stripes, stripe{refInterval: refInterval{at, min(at+size, end)}})
		}
	}
	for _, b := range found {
		addStripesUpTo(b.Lo)
		stripes = append(stripes, stripe{refInterval: refInterval{b.Lo, b.Hi}, sorted: true, trend: b.Trend})
		at = b.Hi
	}
	addStripesUpTo(lines.hi)
	return stripes
}

// intervalsOf returns the interval of each stripe.
func intervalsOf(stripes []stripe) (intervals []refInterval) {
	for _, st := range stripes {
		intervals = append(intervals, st.refInterval)
	}
	return intervals
}

// intervalOf returns the stripe's refs that belong to range id.
func (st *stripe) intervalOf(id int) refInterval {
	i := id - st.firstRange
	if i < 0 || i+1 >= len(st.bounds) {
		return refInterval{}
	}
	from, to := int(st.bounds[i]), int(st.bounds[i+1])
	if st.trend.Descending() {
		return refInterval{st.hi - to, st.hi - from}
	}
	return refInterval{st.lo + from, st.lo + to}
}

// A distributor distributes the lines of stripes among the ranges. It serves
// one goroutine.
type distributor struct {
	classifier
	folder folder

	// These buffers have one element for each line that is being classified.
	refs    []arena.Ref
	symbols []uint64
	ids     []uint16

	streaks []streak
	cursors []uint32 // for each range, where its next line goes

	_ [64]byte // keeps the next worker's distributor off this cache line
}

// distribute folds a stripe's repeated lines, and then orders its refs and
// symbols by range, with a counting sort. Folding shortens the stripe.
func (d *distributor) distribute(st *stripe, refs []arena.Ref, symbols []uint64) {
	if st.bounds == nil { // otherwise it has been folded and distributed before, by other ranges
		kept := d.folder.fold(refs[st.lo:st.hi], &d.lines, d.coder)
		st.folded = kept < st.len()
		st.hi = st.lo + kept
	}
	refs = refs[st.lo:st.hi]
	if len(symbols) > 0 {
		symbols = symbols[st.lo:st.hi]
	}
	d.ids = mem.Resize(d.ids, len(refs))
	d.symbols = mem.Resize(d.symbols, len(symbols))
	ids := d.ids
	d.classify(ids, d.symbols, refs)

	st.bounds = make([]uint32, len(d.ranges)+1)
	if d.findStreaks(ids) {
		d.moveStreaks(st.bounds, refs, symbols)
		return
	}
	for _, id := range ids {
		st.bounds[id+1]++
	}
	accumulate(st.bounds)
	d.refs = append(d.refs[:0], refs...)
	d.cursors = mem.Resize(d.cursors, len(st.bounds))
	mem.Scatter(refs, d.refs, ids, append(d.cursors[:0], st.bounds...))
	mem.Scatter(symbols, d.symbols, ids, append(d.cursors[:0], st.bounds...))
}

// accumulate replaces each count with the sum of the counts up to and including it.
func accumulate(counts []uint32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// A streak is consecutive lines of a stripe that belong to the same range. Input that is almost in order has long
// streaks, which are moved as a whole. Moved one by one, each line would wait for its range's cursor to be updated for
// the line before.
type streak struct {
	refInterval
	id uint16
}

// findStreaks sets d.streaks to the streaks of ids, and reports true. It gives up as soon as they prove to be short.
func (d *distributor) findStreaks(ids []uint16) bool {
	const minMeanLength, tolerance = 16, 32
	d.streaks = d.streaks[:0]
	for lo, hi := 0, 0; lo < len(ids); lo = hi {
		if len(d.streaks) > lo/minMeanLength+tolerance {
			return false
		}
		id := ids[lo]
		for hi = lo + 1; hi < len(ids) && ids[hi] == id; {
			hi++
		}
		d.streaks = append(d.streaks, streak{refInterval{lo, hi}, id})
	}
	return true
}

// moveStreaks is the counting sort of distribute, for d.streaks. It fills in bounds, which must be zero.
func (d *distributor) moveStreaks(bounds []uint32, refs []arena.Ref, symbols []uint64) {
	for _, s := range d.streaks {
		bounds[s.id+1] += uint32(s.len())
	}
	accumulate(bounds)
	d.refs = append(d.refs[:0], refs...)
	d.cursors = append(d.cursors[:0], bounds...)
	for _, s := range d.streaks {
		at := d.cursors[s.id]
		d.cursors[s.id] += uint32(s.len())
		copy(refs[at:], d.refs[s.lo:s.hi])
		if len(symbols) > 0 {
			copy(symbols[at:], d.symbols[s.lo:s.hi])
		}
	}
}

// minBlockLinesPerRange times the number of ranges is the fewest lines that a
// block must have to be kept. Each kept block may add a stripe next to it, and
// that stripe stores bounds for all ranges.
const minBlockLinesPerRange = 8

// worthKeeping reports whether searching a block for the bounds of the ranges
// costs less than distributing its lines.
func (d *distributor) worthKeeping(b blocks.Block, refs []arena.Ref) bool {
	// Finding where one range ends takes as long as distributing this many
	// lines.
	const linesPerSearch = 48
	if b.Len() < minBlockLinesPerRange*len(d.ranges) || b.Len() > math.MaxUint32/2 {
		return false
	}
	first, last := d.rangeOf(refs[b.Lo]), d.rangeOf(refs[b.Hi-1])
	return b.Len() >= linesPerSearch*max(last-first, first-last)
}

// A gap is the part of a block between two lines whose ranges are known. from
// and to are the positions of the two lines in sorted order.
type gap struct {
	from, to           int
	fromRange, toRange int
}

// bisect finds the bounds of the ranges in a block by binary search. Each round
// halves all gaps that contain a bound, so that their middle lines are
// prefetched and classified together.
func (d *distributor) bisect(st *stripe, refs []arena.Ref) {
	line := func(position int) arena.Ref {
		if st.trend.Descending() {
			return refs[st.hi-1-position]
		}
		return refs[st.lo+position]
	}
	last := st.len() - 1
	st.firstRange = d.rangeOf(line(0))
	whole := gap{0, last, st.firstRange, max(d.rangeOf(line(last)), st.firstRange)}
	st.bounds = make([]uint32, whole.toRange-whole.fromRange+2)
	st.bounds[len(st.bounds)-1] = uint32(st.len())

	var gaps, halves []gap
	add := func(g gap) {
		if g.fromRange < g.toRange && g.to-g.from > 1 {
			halves = append(halves, g)
			return
		}
		for id := g.fromRange + 1; id <= g.toRange; id++ {
			st.bounds[id-st.firstRange] = uint32(g.to)
		}
	}
	add(whole)
	for len(halves) > 0 {
		gaps, halves = halves, gaps[:0]
		d.refs = d.refs[:0]
		for _, g := range gaps {
			d.refs = append(d.refs, line((g.from+g.to)/2))
		}
		arena.Prefetch(d.lines.Text, d.refs)
		d.ids = mem.Resize(d.ids, len(gaps))
		d.classify(d.ids, nil, d.refs)
		for i, g := range gaps {
			middle, id := (g.from+g.to)/2, int(d.ids[i])
			add(gap{g.from, middle, g.fromRange, id})
			add(gap{middle, g.to, id, g.toRange})
		}
	}
}
