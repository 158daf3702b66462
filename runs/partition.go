package runs

import (
	"context"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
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
type partition struct {
	refs       []ref
	symbols    []uint64 // dealt along with refs; none if lines are their own keys
	stripeSize int
	bounds     [][]uint32 // for each stripe, where each range starts in it, and its length
	ranges     []keyRange
	rangeSize  int // the intended number of lines in a range
	bufferSize int // enough for the output of nearly any range
}

func (b *Builder) partition(ctx context.Context) (*partition, error) {
	n := len(b.arena.refs)
	size := b.Len()
	if b.coder.Repeats() == order.Count {
		size += n * emit.CountSize
	}
	// Ranges grow by one step for each roomyBudget that a worker has.
	const roomyBudget, largestScale = 32 << 20, 4
	scale := min(1+b.budget/len(b.sorters)/roomyBudget, largestScale)
	wanted := max(n/rangeLines, size/rangeBytes) / scale
	sampled := n / (2 * oversampling) // no more than half of the lines are sampled
	ranges := min(wanted, sampled, maxRanges)
	typical := max(scale*rangeBytes, size/maxRanges)
	for _, s := range b.sorters {
		s.room = rangeSpread * typical
	}
	p := &partition{refs: b.arena.refs, stripeSize: n, bufferSize: min(size, rangeSpread*typical)}
	if ranges < 2 || n <= heapLimit || b.options.NoSplit {
		p.bounds = [][]uint32{{0, uint32(n)}}
		p.ranges = []keyRange{{}}
		return p, nil
	}

	c := b.sorters[0].newClassifier(p.refs, ranges)
	p.ranges = c.ranges
	p.rangeSize = n / ranges
	p.bufferSize = rangeSpread * min(size/ranges, typical)
	if !b.coder.Plain() {
		var err error
		if p.symbols, err = b.arena.spareWords(b.budget); err != nil {
			return nil, err
		}
		p.refs = b.arena.refs
	}
	// A stripe should give each range a few cache lines of refs, and be worth a task.
	const spanLines, leastLines, stripesPerWorker = 32, 32 << 10, 4
	efficient := max(spanLines*ranges, leastLines)
	// But there must be enough stripes to keep all workers busy to the end.
	balanced := max(n/(stripesPerWorker*len(b.sorters)), rangeLines)
	p.stripeSize = min(efficient, balanced)
	p.bounds = make([][]uint32, (n+p.stripeSize-1)/p.stripeSize)
	return p, b.pool.Each(ctx, len(p.bounds), func(worker, i int) error {
		p.bounds[i] = b.sorters[worker].deal(stripe(p, p.refs, i), stripe(p, p.symbols, i), c)
		return nil
	})
}

func stripe[T ~uint64](p *partition, all []T, i int) []T {
	return all[min(i*p.stripeSize, len(all)):min((i+1)*p.stripeSize, len(all))]
}

// deal is a counting sort of a stripe by range. It returns the ranges' bounds.
func (s *sorter) deal(refs []ref, symbols []uint64, c *classifier) []uint32 {
	s.digits = resize(s.digits, len(refs))
	s.spareSymbols = resize(s.spareSymbols, len(symbols))
	ids := s.digits
	s.classify(ids, s.spareSymbols, refs, c)

	bounds := make([]uint32, len(c.ranges)+1)
	if slices.IsSorted(ids) {
		for id := range bounds {
			start, _ := slices.BinarySearch(ids, uint16(id))
			bounds[id] = uint32(start)
		}
		copy(symbols, s.spareSymbols)
		return bounds
	}
	for _, id := range ids {
		bounds[id+1]++
	}
	for i := 1; i < len(bounds); i++ {
		bounds[i] += bounds[i-1]
	}
	s.spareRefs = append(s.spareRefs[:0], refs...)
	s.cursors = resize(s.cursors, len(bounds))
	scatter(refs, s.spareRefs, ids, append(s.cursors[:0], bounds...))
	scatter(symbols, s.spareSymbols, ids, append(s.cursors[:0], bounds...))
	return bounds
}

func scatter[T ~uint64](dst, src []T, ids []uint16, cursors []uint32) {
	for i, id := range ids[:len(src)] {
		at := cursors[id]
		dst[at] = src[i]
		cursors[id] = at + 1
	}
}

// A share is one task's part of the output: lines from to to of a range.
type share struct {
	id, from, to int
	keyRange
	represents int // the lines of the range
}

// shares lists the tasks. A range of equal lines can be of any size, but needs
// no sorting, so it is cut into several shares, or down to its first line.
func (p *partition) shares(repeats order.Repeats) (shares []share) {
	sizes := make([]int, len(p.ranges))
	for _, bounds := range p.bounds {
		for id := range sizes {
			sizes[id] += int(bounds[id+1] - bounds[id])
		}
	}
	for id, size := range sizes {
		end, step := size, size
		if p.ranges[id].equal && repeats == order.Keep {
			step = p.rangeSize
		} else if p.ranges[id].equal {
			end = min(size, 1)
		}
		for from := 0; from < end; from += step {
			shares = append(shares, share{id, from, min(from+step, end), p.ranges[id], size})
		}
	}
	return shares
}

// gather returns a share of p's refs or symbols, in input order, in dst's memory.
func gather[T ~uint64](dst []T, p *partition, all []T, s share) []T {
	dst = dst[:0]
	for i := 0; s.to > 0 && len(all) > 0; i++ {
		span := stripe(p, all, i)[p.bounds[i][s.id]:p.bounds[i][s.id+1]]
		dst = append(dst, span[min(s.from, len(span)):min(s.to, len(span))]...)
		s.from = max(s.from-len(span), 0)
		s.to -= len(span)
	}
	return dst
}

// resize returns a slice of length n, in s's memory if that will do. Its
// contents are otherwise undefined.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		s = make([]T, n+n/8)
	}
	return s[:n]
}
