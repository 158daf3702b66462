package ranges

import (
	"context"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
)

// Only one worker can read a pipe, so the others would be idle until it ends. DistributeEarly gives them work meanwhile:
// they replace repeated lines by counts (see fold.go), make keys, and distribute the lines among the ranges. When the
// pipe ends, what is left is to distribute the last lines, and to sort and write each range.
//
// The ranges must then be chosen from the first lines alone, which may be a poor guide to the rest:
//
//   - The run may become much longer than expected. The ranges are then chosen again, and all lines are distributed again.
//   - Some ranges may become oversized. At the end, each of those is subdivided into smaller ranges.
//   - Most lines may fall into oversized ranges. In a log, for example, each new line sorts after the whole sample, so all
//     go to the last range. The early work then stops.
//
// Cut keeps the early ranges only if that saves distributing at least half of the run. Otherwise it chooses new ranges,
// as it would for a file.
//
// Distributing lines a second time keeps the sort stable, because equal lines are always in the same range, and so have kept
// their order. None of these decisions depends on when the lines arrive, so the statistics of a sort are repeatable.
//
// The alternative is to sort the lines as they arrive, and to merge them at the end. But that merge alone takes 55 to 90%
// as long as sorting everything at the end. The sort would finish hardly sooner than it does now, and would use about 70%
// more CPU time.

// An earlyDistribution is the state of a run whose lines are distributed while it is read.
type earlyDistribution struct {
	rangeMap *rangeMap // nil until DistributeEarly has chosen ranges
	plan     Plan      // the plan for which rangeMap was built
	stripes  []stripe  // all are distributed by rangeMap
	lines    int       // the stripes were made from this many leading lines of the run

	// sizes has the number of refs in each range, for the first countedStripes stripes. It is kept up to date because
	// counting all stripes again after each read would take quadratic time.
	sizes          []int
	countedStripes int
}

// A range is oversized if it has more than oversizeFactor times the mean number of lines. The factor is a little more than
// rangeSpread, so that a range from a representative sample is rarely oversized.
const oversizeFactor = rangeSpread + 1

// LinesDistributed returns how many leading lines of the current run have been given to DistributeEarly. Their refs are no
// longer in input order. The caller must not reorder them, or search them for blocks.
func (c *Cutter) LinesDistributed() int { return c.early.lines }

// HasEnoughNewLines reports whether a run that now has runLines lines has grown enough for another call of DistributeEarly.
func (c *Cutter) HasEnoughNewLines(runLines int) bool {
	return runLines-c.early.lines >= c.early.plan.stripeLines()
}

// DistributeEarly returns the work of distributing the lines that have been added to a run since the last call. The work
// must be finished before the Cutter is used again. w describes the run as it is now.
//
// It reports false if most lines so far are in oversized ranges, so that it is better to leave the rest to Cut.
func (c *Cutter) DistributeEarly(run Run, w Workload) (_ parallel.Work, ok bool) {
	e := &c.early
	plan := NewPlan(w)
	added := refInterval{e.lines, len(run.Refs)}
	firstPending := len(e.stripes) // the first stripe that has to be distributed
	switch {
	case e.needsNewRanges(plan):
		e.plan = NewPlan(expectedWorkload(w))
		e.rangeMap = c.buildRangeMap(run, append(intervalsOf(e.stripes), added), e.plan)
		e.sizes = make([]int, len(e.rangeMap.ranges))
		e.countedStripes = 0
		firstPending = 0 // the earlier stripes must be distributed again, among the new ranges
	case e.oversizedShare(len(run.Refs), plan) > 0.5:
		return parallel.Work{}, false
	}
	c.useRangeMap(e.rangeMap, run.Lines)

	// The new stripes have about the same length, so that their workers finish together.
	stripeCount := max(added.len()/e.plan.stripeLines(), 1)
	stripeLines := (added.len() + stripeCount - 1) / stripeCount
	e.stripes = append(e.stripes, makeStripes(added, stripeLines, nil)...)
	e.lines = added.hi
	return c.distribution(run, e.stripes[firstPending:]), true
}

// expectedWorkload guesses the final size of a run that is still being read: maxGrowth times its present size, or as
// much as the budget allows.
func expectedWorkload(w Workload) Workload {
	// With a larger factor, the ranges are too small if the input ends soon. With a smaller one, they must be chosen
	// again more often.
	const maxGrowth = 6
	growthInBudget := float64(w.Budget) / float64(w.Size+w.Lines*arena.RefSize)
	growth := max(min(growthInBudget, maxGrowth), 1)
	w.Lines = int(growth * float64(w.Lines))
	w.Size = int(growth * float64(w.Size))
	return w
}

// needsNewRanges reports whether there are no early ranges yet, or so many fewer than plan has that many would be oversized.
func (e *earlyDistribution) needsNewRanges(plan Plan) bool {
	return e.rangeMap == nil || plan.Ranges > 2*e.plan.Ranges
}

// suitsFinalRun reports whether the early ranges should be kept for a complete run of runLines lines.
func (e *earlyDistribution) suitsFinalRun(runLines int, plan Plan) bool {
	if e.needsNewRanges(plan) {
		return false
	}
	finished := float64(e.lines) * (1 - e.oversizedShare(runLines, plan)) // the lines that need not be distributed again
	return finished >= float64(runLines)/2
}

// oversizedShare returns what fraction of the distributed refs is in ranges that are oversized for a run of runLines lines.
func (e *earlyDistribution) oversizedShare(runLines int, plan Plan) float64 {
	addRangeSizes(e.sizes, e.stripes[e.countedStripes:])
	e.countedStripes = len(e.stripes)
	var oversized, all int
	for id, size := range e.sizes {
		all += size
		if e.rangeMap.isOversized(id, size, runLines/plan.Ranges) {
			oversized += size
		}
	}
	return float64(oversized) / float64(all)
}

// isOversized reports whether range id is too large for one task if it has size lines. A range of equal lines never is,
// since it can be divided anywhere.
func (m *rangeMap) isOversized(id, size, meanSize int) bool {
	return size > oversizeFactor*meanSize && !m.ranges[id].equal
}

// subdivideOversizedRanges gives each oversized range of p a Partition of its own, from a sample of that range's lines.
func (c *Cutter) subdivideOversizedRanges(ctx context.Context, p *Partition, run Run, plan Plan) error {
	p.subdivided = make(map[int]*Partition)
	for id, size := range p.rangeSizes() {
		if !p.rangeMap.isOversized(id, size, p.rangeSize) {
			continue
		}
		inner := &Partition{refs: p.refs, symbols: p.symbols, rangeSize: p.rangeSize, stripes: stripesOfRange(p.stripes, id)}
		plan.Ranges = min(size/p.rangeSize, maxRanges)
		inner.rangeMap = c.buildRangeMap(run, intervalsOf(inner.stripes), plan)
		c.useRangeMap(inner.rangeMap, run.Lines)
		if err := c.pool.Do(ctx, c.distribution(run, inner.stripes)); err != nil {
			return err
		}
		p.subdivided[id] = inner
	}
	return nil
}

// stripesOfRange returns a new stripe for each part of range id in stripes.
func stripesOfRange(stripes []stripe, id int) (parts []stripe) {
	for _, st := range stripes {
		st.refInterval = st.intervalOf(id)
		if st.len() > 0 {
			parts = append(parts, st)
		}
	}
	return parts
}
