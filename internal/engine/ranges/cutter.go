// Package ranges cuts a run into key ranges that each fit a core's cache. It
// builds a trie from a sorted sample of the lines, and then uses the trie to
// distribute all lines among the ranges, in one stable pass.
package ranges

import (
	"context"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/blocks"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A Run is the lines to be cut.
type Run struct {
	Lines   arena.Lines
	Refs    []arena.Ref
	Symbols []uint64 // optional: space for one symbol per line (see arena.Ref.Symbol), which Cut fills in for the sort
	Blocks  []blocks.Block
}

// SingleRange returns a Partition in which the whole run is one range.
func SingleRange(run Run) *Partition {
	all := refInterval{0, len(run.Refs)}
	p := &Partition{refs: run.Refs, rangeMap: &rangeMap{ranges: []keyRange{{}}}, stripes: makeStripes(all, all.len(), run.Blocks)}
	for i := range p.stripes {
		p.stripes[i].bounds = []uint32{0, uint32(p.stripes[i].len())}
	}
	return p
}

// A Cutter cuts runs into ranges, one run at a time, using all workers of a
// pool.
type Cutter struct {
	pool         *parallel.Pool
	sorter       *pieces.Sorter
	sample       pieces.Range
	distributors []distributor // one for each worker
	early        earlyDistribution
}

// NewCutter returns a Cutter for an order. Cut uses sorter to sort its sample.
func NewCutter(pool *parallel.Pool, o *order.Order, sorter *pieces.Sorter) *Cutter {
	c := &Cutter{pool: pool, sorter: sorter, distributors: make([]distributor, pool.Size())}
	for i := range c.distributors {
		c.distributors[i].classifier = newClassifier(o)
	}
	return c
}

// Cut distributes a run's refs among key ranges, in place, or finishes doing so if DistributeEarly has begun. The plan must
// have more than one range. The run's blocks must start at or after line c.LinesDistributed(). Cut may
// overwrite the slice run.Blocks.
func (c *Cutter) Cut(ctx context.Context, run Run, plan Plan) (*Partition, error) {
	early := c.early
	c.early = earlyDistribution{}
	n := len(run.Refs)
	rest := refInterval{early.lines, n}
	p := &Partition{refs: run.Refs, symbols: run.Symbols, rangeSize: n / plan.Ranges, stripes: early.stripes}
	keepsEarlyMap := early.suitsFinalRun(n, plan)
	firstPending := 0 // the first stripe that has to be distributed
	if keepsEarlyMap {
		p.rangeMap = early.rangeMap
		firstPending = len(p.stripes)
	} else {
		p.rangeMap = c.buildRangeMap(run, append(intervalsOf(p.stripes), rest), plan)
	}
	c.useRangeMap(p.rangeMap, run.Lines)

	// There must be enough stripes to keep all workers busy to the end.
	const stripesPerWorker = 4
	balancedLines := max(rest.len()/(stripesPerWorker*len(c.distributors)), rangeLines)
	keptBlocks := slices.DeleteFunc(run.Blocks, func(b blocks.Block) bool { return !c.distributors[0].worthKeeping(b, run.Refs) })
	p.stripes = append(p.stripes, makeStripes(rest, min(plan.stripeLines(), balancedLines), keptBlocks)...)
	if err := c.pool.Do(ctx, c.distribution(run, p.stripes[firstPending:])); err != nil {
		return nil, err
	}
	if keepsEarlyMap {
		return p, c.subdivideOversizedRanges(ctx, p, run, plan)
	}
	return p, nil
}

// buildRangeMap builds a rangeMap from a sample of the lines in the given intervals of the run. The previous
// rangeMap keeps its ranges, but can no longer be used to distribute lines.
func (c *Cutter) buildRangeMap(run Run, intervals []refInterval, plan Plan) *rangeMap {
	c.sample.Reset(run.Lines, plan.ScratchSize)
	c.sample.Refs = pickSample(c.sample.Refs, run.Refs, intervals, plan.Ranges)
	c.sorter.Sort(&c.sample, pieces.CommonPrefix{})
	return newRangeMap(&c.sample, &c.distributors[0].classifier)
}

// useRangeMap gives all distributors a rangeMap, and the text of the run.
func (c *Cutter) useRangeMap(m *rangeMap, lines arena.Lines) {
	for i := range c.distributors {
		c.distributors[i].rangeMap = m
		c.distributors[i].lines = lines
	}
}

// distribution returns the work of distributing stripes among the ranges of the distributors' rangeMap.
func (c *Cutter) distribution(run Run, stripes []stripe) parallel.Work {
	return parallel.Work{Tasks: len(stripes), Do: func(worker, i int) {
		d, st := &c.distributors[worker], &stripes[i]
		if st.sorted {
			d.bisect(st, run.Refs)
		} else {
			d.distribute(st, run.Refs, run.Symbols)
		}
	}}
}
