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
	// Each range costs a search in every stream, and a new heap, so ranges are
	// as large as memory allows within these limits. The output buffers need
	// memory for some dozens of ranges.
	minRangeSize, maxRangeSize = 128 << 10, 384 << 10
	rangesInBudget             = 64

	// oversampling is the number of lines sampled for each range.
	oversampling = 4
	// Up to maxSerialSearches searches take less time than sharing them among
	// workers would.
	maxSerialSearches = 32
)

// A cutter cuts the lines of a round into key ranges. It reuses its buffers
// from round to round.
type cutter struct {
	pool      *parallel.Pool
	workers   []*worker
	kernel    *heap.Kernel // sorts the sample
	rangeSize int          // the size that a range should not exceed
	jitter    rand.PCG     // varies the sampling steps; its seed is fixed, so that counts are reproducible

	sample    []index.Line
	zeros     []uint64      // equal keys for the kernel, so that it makes every comparison through its tie callback
	splitters []*index.Line // the lines at which ranges end
	cuts      [][]int
}

func newCutter(pool *parallel.Pool, workers []*worker, kind heap.Kind, memory int64) *cutter {
	rangeSize := max(min(memory/rangesInBudget, maxRangeSize), minRangeSize)
	return &cutter{pool: pool, workers: workers, kernel: heap.NewKernel(kind), rangeSize: int(rangeSize)}
}

// rangeCount returns how many ranges to cut a round into. If lines are short, a
// round may have too few bytes for several ranges of the usual size, and still
// be enough work to share among workers.
func (c *cutter) rangeCount(streams int, r *roundExtent) int {
	const minEntries, entriesPerStream, rangesPerWorker = 512, 160, 4
	worthSharing := r.entries / max(minEntries, entriesPerStream*streams)
	forSize := (r.size + c.rangeSize - 1) / c.rangeSize
	return max(forSize, min(worthSharing, rangesPerWorker*len(c.workers)))
}

// cut returns the bounds of the ranges: range i has the entries from cuts[i][s]
// to cuts[i+1][s] of each stream s. The result is valid until the next call.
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

// takeSample sets c.sample to about size leaders. All are less than the round's
// bound, so that the last range is never empty. The distance between samples
// varies, because with a fixed distance, streams of equal size would all be
// sampled at about the same keys.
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
			at = max(at+step(), s.index.Offset(entry+1)) // a long entry is sampled only once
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
