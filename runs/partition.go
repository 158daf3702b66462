package runs

import (
	"context"
	"slices"

	"github.com/smoothsort/smoothsort/internal/emit"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A range should fit a core's second-level cache, with its keys and its output.
const (
	rangeLines = 4096
	rangeBytes = 192 << 10
	maxRanges  = 8192
)

// A partition is a run's references, dealt out to key ranges. They are dealt in
// place within each stripe of the input, which needs no second array and no
// agreement between workers. A range is then one span of every stripe:
//
//	refs:  | 0 0 1 2 2 2 | 0 1 1 1 2 2 | 0 0 0 1 2 |
//	          stripe 0      stripe 1     stripe 2
type partition struct {
	refs       []ref
	stripeSize int
	bounds     [][]uint32 // for each stripe, where each range starts in it, and its length
	ranges     []keyRange
	rangeSize  int // the intended number of lines in a range
	bufferSize int // enough for the output of nearly any range
}

func (b *Builder) partition(ctx context.Context) (*partition, error) {
	n, size := len(b.arena.refs), b.Len()
	if b.coder.Repeats() == order.Count {
		size += n * emit.CountSize
	}
	ranges := min(max(n/rangeLines, size/rangeBytes), n/(2*oversampling), maxRanges)
	if ranges < 2 || n <= heapLimit || b.options.NoSplit {
		bounds := [][]uint32{{0, uint32(n)}}
		return &partition{b.arena.refs, n, bounds, []keyRange{{}}, n, min(size, 2*rangeBytes)}, nil
	}

	c := b.sorters[0].newClassifier(b.arena.refs, ranges)
	p := &partition{refs: b.arena.refs, ranges: c.ranges, rangeSize: n / ranges}
	p.bufferSize = 3 * min(size/ranges, max(rangeBytes, size/maxRanges))
	// Stripes are as long as keeps the spans worth fetching and every worker busy.
	p.stripeSize = min(max(32*ranges, 32<<10), max(n/(4*len(b.sorters)), rangeLines))
	p.bounds = make([][]uint32, (n+p.stripeSize-1)/p.stripeSize)
	return p, b.crew.Each(ctx, len(p.bounds), func(worker, i int) error {
		p.bounds[i] = b.sorters[worker].deal(p.stripe(i), c)
		return nil
	})
}

func (p *partition) stripe(i int) []ref {
	return p.refs[i*p.stripeSize : min((i+1)*p.stripeSize, len(p.refs))]
}

// deal is a counting sort of a stripe by range. It returns the ranges' bounds.
func (s *sorter) deal(stripe []ref, c *classifier) []uint32 {
	s.digits = resize(s.digits, len(stripe))
	s.classify(s.digits, stripe, c)

	// Counts go two places up, so that summing leaves each range's start one
	// place up, where dealing advances it to the next range's start.
	bounds := make([]uint32, len(c.ranges)+2)
	for _, id := range s.digits {
		bounds[id+2]++
	}
	for i := 2; i < len(bounds); i++ {
		bounds[i] += bounds[i-1]
	}
	if slices.IsSorted(s.digits) {
		return bounds[1:]
	}
	s.spareRefs = append(s.spareRefs[:0], stripe...)
	for i, id := range s.digits {
		stripe[bounds[id+1]] = s.spareRefs[i]
		bounds[id+1]++
	}
	return bounds[:len(bounds)-1]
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

// gather appends a share's references to dst, in input order.
func (p *partition) gather(dst []ref, s share) []ref {
	dst = slices.Grow(dst, s.to-s.from)
	for i := 0; s.to > 0; i++ {
		span := p.stripe(i)[p.bounds[i][s.id]:p.bounds[i][s.id+1]]
		dst = append(dst, span[min(s.from, len(span)):min(s.to, len(span))]...)
		s.from, s.to = max(s.from-len(span), 0), s.to-len(span)
	}
	return dst
}

// resize returns a slice of length n, in s's memory if that will do. Its
// contents are undefined.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		s = make([]T, n+n/8)
	}
	return s[:n]
}
