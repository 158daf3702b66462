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
	Symbols []uint64 // optional: space for one symbol per line, which Cut fills in for the sort
	Blocks  []blocks.Block
}

// SingleRange returns a Partition in which the whole run is one range.
func SingleRange(run Run) *Partition {
	n := len(run.Refs)
	p := &Partition{refs: run.Refs, ranges: []keyRange{{}}, stripes: makeStripes(n, n, run.Blocks)}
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
}

// NewCutter returns a Cutter for an order. Cut uses sorter to sort its sample.
func NewCutter(pool *parallel.Pool, o *order.Order, sorter *pieces.Sorter) *Cutter {
	c := &Cutter{pool: pool, sorter: sorter, distributors: make([]distributor, pool.Size())}
	for i := range c.distributors {
		c.distributors[i].classifier = newClassifier(o)
	}
	return c
}

// Cut distributes a run's refs among key ranges, in place. The plan must have
// more than one range.
func (c *Cutter) Cut(ctx context.Context, run Run, plan Plan) (*Partition, error) {
	n := len(run.Refs)
	m := c.buildRangeMap(run, plan)
	// A stripe should give each range a few cache lines of refs, and be long
	// enough to be worth a task.
	const minLinesPerRange, minStripeLines, stripesPerWorker = 32, 32 << 10, 4
	efficient := max(minLinesPerRange*plan.Ranges, minStripeLines)
	// But there must be enough stripes to keep all workers busy to the end.
	balanced := max(n/(stripesPerWorker*len(c.distributors)), rangeLines)
	kept := slices.DeleteFunc(run.Blocks, func(b blocks.Block) bool { return !c.distributors[0].worthKeeping(b, run.Refs) })

	p := &Partition{refs: run.Refs, symbols: run.Symbols, ranges: m.ranges, rangeSize: n / plan.Ranges}
	p.stripes = makeStripes(n, min(efficient, balanced), kept)
	err := c.pool.Each(ctx, len(p.stripes), func(worker, i int) error {
		d, st := &c.distributors[worker], &p.stripes[i]
		if st.sorted {
			d.bisect(st, p.refs)
		} else {
			d.distribute(st, p.refs, p.symbols)
		}
		return nil
	})
	return p, err
}

// buildRangeMap builds a rangeMap from a sample of the run, and gives it to the
// distributors.
func (c *Cutter) buildRangeMap(run Run, plan Plan) *rangeMap {
	c.sample.Reset(run.Lines, plan.ScratchSize)
	c.sample.Refs = pickSample(c.sample.Refs, run.Refs, plan.Ranges)
	c.sorter.Sort(&c.sample, pieces.CommonPrefix{})
	m := newRangeMap(&c.sample, &c.distributors[0].classifier)
	for i := range c.distributors {
		c.distributors[i].rangeMap = m
		c.distributors[i].lines = run.Lines
	}
	return m
}
