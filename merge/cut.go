package merge

import (
	"context"
	"math/rand/v2"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

const (
	// Each range costs a search in every stream, and a new heap. So ranges are as large as
	// these bounds and the output buffers, which come to some dozens of ranges, allow.
	minRangeSize, maxRangeSize = 128 << 10, 384 << 10
	rangesInBudget             = 64

	// oversampling is the number of sampled lines to a range.
	oversampling = 4
	// maxSerialSearches take less time than it does to share them among workers.
	maxSerialSearches = 32
)

// A cutter cuts what a round merges into key ranges, and keeps its buffers for the next.
type cutter struct {
	pool      *parallel.Pool
	workers   []*worker
	kernel    *heap.Kernel // sorts the sample
	rangeSize int          // the most that a range should have
	jitter    rand.PCG     // always with the same seed, so that counts can be repeated

	sample    []index.Line
	zeros     []uint64      // the sample's keys for the kernel, which so asks about every pair
	splitters []*index.Line // the lines at which ranges end
	cuts      [][]int
}

func newCutter(pool *parallel.Pool, workers []*worker, kind heap.Kind, memory int64) *cutter {
	rangeSize := max(min(memory/rangesInBudget, maxRangeSize), minRangeSize)
	return &cutter{pool: pool, workers: workers, kernel: heap.NewKernel(kind), rangeSize: int(rangeSize)}
}

// rangeCount returns how many ranges to make. Where lines are short, a round may be too small
// for several of the usual size, and yet be enough work to share.
func (c *cutter) rangeCount(streams int, r *roundExtent) int {
	const minEntries, entriesPerStream, rangesPerWorker = 512, 160, 8
	worthSharing := r.entries / max(minEntries, entriesPerStream*streams)
	forSize := (r.size + c.rangeSize - 1) / c.rangeSize
	return max(forSize, min(worthSharing, rangesPerWorker*len(c.workers)))
}

// cut returns the bounds of the ranges: range i has the entries from cuts[i][s] to
// cuts[i+1][s] of each stream s. They are valid until the next call.
func (c *cutter) cut(ctx context.Context, streams []*stream, r *roundExtent) (cuts [][]int, err error) {
	c.splitters = c.splitters[:0]
	if ranges := c.rangeCount(len(streams), r); ranges >= 2 {
		c.takeSample(streams, r, ranges*oversampling)
		c.pickSplitters()
	}
	c.cuts = mem.Resize(c.cuts, len(c.splitters)+2)
	for i := range c.cuts {
		c.cuts[i] = mem.Resize(c.cuts[i], len(streams))
	}
	cutStream := func(worker, s int) error {
		at := streams[s].next
		c.cuts[0][s] = at
		for i, splitter := range c.splitters {
			at = streams[s].index.Search(c.workers[worker].comparer, at, r.ends[s], splitter, true)
			c.cuts[i+1][s] = at
		}
		c.cuts[len(c.splitters)+1][s] = r.ends[s]
		return nil
	}
	if len(streams)*len(c.splitters) > maxSerialSearches {
		return c.cuts, c.pool.Each(ctx, len(streams), cutStream)
	}
	for s := range streams {
		_ = cutStream(0, s) // which cannot fail
	}
	return c.cuts, nil
}

// takeSample picks about so many leaders, all below the bound so that the last range is
// never empty. Its steps vary: with equal ones, streams of one size would all be sampled at
// about the same keys.
func (c *cutter) takeSample(streams []*stream, r *roundExtent, size int) {
	comparer := c.workers[0].comparer
	stride := r.size / size
	step := func() int { return stride/2 + int(c.jitter.Uint64()%uint64(stride)) }
	c.sample = c.sample[:0]
	at := step() / 2
	for i, s := range streams {
		at += s.index.Offset(s.next)
		end := s.index.Offset(r.ends[i])
		for at < end {
			entry := s.index.Find(at)
			at = max(at+step(), s.index.Offset(entry+1)) // a long group is sampled once
			var line index.Line
			s.index.Leader(&line, &s.index.Entries()[entry])
			if r.boundStream == nil || comparer.Order(&line, &r.bound) < 0 {
				c.sample = append(c.sample, line)
			}
		}
		at -= end
	}
}

func (c *cutter) pickSplitters() {
	comparer := c.workers[0].comparer
	c.zeros = mem.Resize(c.zeros, len(c.sample))
	sorted := c.kernel.Sort(c.zeros, func(i, j int) int { return comparer.Order(&c.sample[i], &c.sample[j]) })
	for i := oversampling - 1; i < len(sorted); i += oversampling {
		c.splitters = append(c.splitters, &c.sample[sorted[i]])
	}
}
