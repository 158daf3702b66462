package runs

import (
	"context"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/blocks"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A range should fit a core's second-level cache, with its keys and its output.
// Its size is one to four times this much: larger ranges are a little faster, but
// a worker's buffers come to some twenty times their size.
const (
	rangeLines = 2048
	rangeBytes = 96 << 10
	maxRanges  = 8192
	// rangeSpread is how many times the mean size the largest ranges have.
	rangeSpread = 3
)

// A partition is a run's references, dealt out to key ranges. They are dealt in
// place within each stripe of the input, which needs no second array and no
// agreement between workers. A range is then one span of every stripe:
//
//	refs:  | 0 0 1 2 2 2 | 0 1 1 1 2 2 | 0 0 0 1 2 |
//	          stripe 0      stripe 1     stripe 2
//
// A block is a stripe that needs no dealing, only a search for where ranges end.
type partition struct {
	refs       []arena.Ref
	symbols    []uint64 // dealt along with refs; none for blocks, or if lines are their own keys
	stripes    []stripe
	ranges     []keyRange
	planned    int // the number of ranges to aim for
	rangeSize  int // the intended number of lines in a range
	bufferSize int // enough for the output of nearly any range
}

// partition deals out the refs as p has planned.
func (b *Builder) partition(ctx context.Context, p *partition, found []blocks.Block) error {
	n, ranges := len(p.refs), p.planned
	if ranges < 2 || n <= pieces.HeapLimit || b.options.NoSplit {
		p.ranges = []keyRange{{}}
		p.stripes = layStripes(n, n, found)
		for i := range p.stripes {
			p.stripes[i].bounds = []uint32{0, uint32(p.stripes[i].len())}
		}
		return nil
	}

	c := b.sorters[0].newClassifier(p.refs, ranges)
	p.ranges = c.ranges
	if !b.coder.Plain() {
		var err error
		if p.symbols, err = b.arena.SpareWords(); err != nil {
			return err
		}
		p.refs = b.arena.Refs()
	}
	// A stripe should give each range a few cache lines of refs, and be worth a task.
	const spanLines, leastLines, stripesPerWorker = 32, 32 << 10, 4
	efficient := max(spanLines*ranges, leastLines)
	// But there must be enough stripes to keep all workers busy to the end.
	balanced := max(n/(stripesPerWorker*len(b.sorters)), rangeLines)
	found = slices.DeleteFunc(found, func(bl blocks.Block) bool { return !b.sorters[0].worthKeeping(bl, p.refs, c) })
	p.stripes = layStripes(n, min(efficient, balanced), found)

	return b.pool.Each(ctx, len(p.stripes), func(worker, i int) error {
		s, st := b.sorters[worker], &p.stripes[i]
		if st.sorted {
			s.bisect(st, p.refs, c)
		} else {
			s.deal(st, p.refs, p.symbols, c)
		}
		return nil
	})
}

// planPartition returns one that has no ranges yet, and sizes the buffers for them.
func (b *Builder) planPartition() *partition {
	p := &partition{refs: b.arena.Refs(), planned: 1}
	n := len(p.refs)
	size := b.Len()
	if b.coder.Repeats() == order.Count {
		size += n * emit.CountSize
	}
	if !b.settled {
		// The whole run is in the cache of the one worker, and need not be divided.
		b.sorters[0].Room = 2 * size
		p.bufferSize = min(size+mem.Slack*(arena.MaxCopies+1), rangeBytes)
		return p
	}
	// Ranges grow by one step for each roomy share that a worker has of the run's
	// text and of the budget. Where it needs no buffers for keys, less is roomy.
	const roomyText, largestScale = 4 << 20, 4
	roomyBudget := 32 << 20
	if b.coder.Plain() {
		roomyBudget = 26 << 20
	}
	scale := 1 + min(size/roomyText, b.arena.Budget.Total/roomyBudget)/len(b.sorters)
	scale = min(scale, largestScale)
	if size > arena.LongLine*n {
		scale = max(scale, 2) // they are not fetched, which leaves room for fewer samples and writes
	}
	wanted := max(n/rangeLines, size/rangeBytes) / scale
	sampled := n / (2 * oversampling) // no more than half of the lines are sampled
	ranges := min(wanted, sampled, maxRanges)

	typical := max(scale*rangeBytes, size/maxRanges)
	for _, s := range b.sorters {
		s.Room = rangeSpread * typical
	}
	p.planned = ranges
	p.rangeSize = n / max(ranges, 1)
	p.bufferSize = min(size, rangeSpread*min(size/max(ranges, 1), typical))
	return p
}

// A share is one task's part of the output: lines from to to of a range.
type share struct {
	id, from, to int
	keyRange
}

// shares lists the tasks. A range of equal lines can be of any size, but needs
// no sorting, so it is cut into several shares, or down to its first line.
func (p *partition) shares(repeats order.Repeats) (shares []share) {
	sizes := make([]int, len(p.ranges))
	equalStep := p.rangeSize
	for _, st := range p.stripes {
		if st.folded {
			equalStep = p.rangeSize/(arena.MaxCopies+1) + 1
		}
		for i := range len(st.bounds) - 1 {
			sizes[st.firstRange+i] += int(st.bounds[i+1] - st.bounds[i])
		}
	}
	for id, size := range sizes {
		end, step := size, size
		if p.ranges[id].equal && repeats == order.Keep {
			step = equalStep
		} else if p.ranges[id].equal && repeats == order.Drop {
			end = min(size, 1)
		}
		for from := 0; from < end; from += step {
			shares = append(shares, share{id, from, min(from+step, end), p.ranges[id]})
		}
	}
	return shares
}

// portions appends those of a share to dst, in input order.
func (p *partition) portions(dst []blocks.Portion, s share) []blocks.Portion {
	for i := 0; i < len(p.stripes) && s.to > 0; i++ {
		st := &p.stripes[i]
		all := st.spanOf(s.id)
		part := span{all.lo + min(s.from, all.len()), all.lo + min(s.to, all.len())}
		if part.len() > 0 {
			portion := blocks.Portion{Refs: p.refs[part.lo:part.hi], Sorted: st.sorted, Trend: st.trend}
			if len(p.symbols) > 0 && !st.sorted {
				portion.Symbols = p.symbols[part.lo:part.hi]
			}
			dst = append(dst, portion)
		}
		s.from = max(s.from-all.len(), 0)
		s.to -= all.len()
	}
	return dst
}
