package ranges

import (
	"context"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
)

// Only one worker can read a pipe, so the others would be idle until it ends. CutEarly lets them do the first half of the
// sort meanwhile: they fold the lines that have arrived, make their keys and distribute them among the ranges. When
// the pipe ends, what is left is to distribute the last lines, and to sort and write each range.
//
// The ranges must then be chosen from the first lines alone, which may be a poor guide to the rest:
//
//   - The run may become much longer than expected. The ranges are then chosen again, and all lines are distributed again.
//   - Some ranges may get too many lines. At the end, each of those is cut into smaller ranges of its own.
//   - Most lines may fall into such ranges, as the entries of a log do, which are later than any in the sample. The early
//     work then stops, and Cut chooses new ranges as it would for a file.
//
// Distributing lines a second time keeps the sort stable, because equal lines are always in the same range, and so have kept
// their order. None of these decisions depends on when the lines arrive, so the statistics of a sort are repeatable.
//
// Sorting the lines early instead would leave a merge for the end. That merge takes 0.55 to 0.9 of the time of the
// whole sort, so it saves no more time than distributing does, and adds about 70% to the CPU time.

// An earlyCut is the state of a run that is being cut while it is read.
type earlyCut struct {
	rangeMap *rangeMap // nil until CutEarly has chosen ranges
	plan     Plan      // the plan for which rangeMap was built
	stripes  []stripe  // all are distributed by rangeMap
	lines    int       // the stripes were made from this many leading lines of the run
}

// oversizeFactor times the mean size of a range is the size from which a range is oversized. It is a little more than
// rangeSpread, so that a range from a representative sample rarely counts.
const oversizeFactor = rangeSpread + 1

// LinesCutEarly returns how many leading lines of the current run CutEarly has taken. Their refs are no longer in input
// order, and must be left to the Cutter.
func (c *Cutter) LinesCutEarly() int { return c.early.lines }

// IsReadyToCutEarly reports whether a run of the given number of lines has enough new lines for a call of CutEarly.
func (c *Cutter) IsReadyToCutEarly(lines int) bool {
	return lines-c.early.lines >= c.early.plan.stripeLines()
}

// CutEarly returns the work of distributing the lines that have been added to a run since the last call. The work must be
// finished before the Cutter is used again. w describes the run as it is now.
//
// It reports false if the ranges have proved to be a poor fit, so that it is better to leave the rest to Cut.
func (c *Cutter) CutEarly(run Run, w Workload) (_ parallel.Work, ok bool) {
	e := &c.early
	plan := NewPlan(w)
	added := refInterval{e.lines, len(run.Refs)}
	distributed := len(e.stripes)
	if e.isOutgrownBy(plan) {
		e.plan = NewPlan(expectedWorkload(w))
		e.rangeMap = c.buildRangeMap(run, append(intervalsOf(e.stripes), added), e.plan)
		distributed = 0
	} else if e.wellPlacedLines(len(run.Refs), plan) < e.lines/2 {
		return parallel.Work{}, false
	}
	c.useRangeMap(e.rangeMap, run.Lines)
	stripes := max(added.len()/e.plan.stripeLines(), 1) // of equal length, so that they finish together
	e.stripes = append(e.stripes, makeStripes(added, added.len()/stripes+1, nil)...)
	e.lines = added.hi
	return c.distribution(run, e.stripes[distributed:]), true
}

// expectedWorkload returns the size for which to choose the ranges of a run that is still being read.
func expectedWorkload(w Workload) Workload {
	// A larger factor makes the ranges too small if the input ends soon. A smaller one has them chosen again more often.
	const maxGrowth = 6
	growthInBudget := float64(w.Budget) / float64(w.Size+w.Lines*arena.RefSize)
	growth := max(min(growthInBudget, maxGrowth), 1)
	w.Lines = int(growth * float64(w.Lines))
	w.Size = int(growth * float64(w.Size))
	return w
}

// isOutgrownBy reports whether a plan has so many more ranges than the early plan that many early ranges would be
// oversized. It is true for any plan until the first ranges have been chosen.
func (e *earlyCut) isOutgrownBy(plan Plan) bool { return plan.Ranges > 2*e.plan.Ranges }

// suitsFinalRun reports whether the early ranges should be kept for a complete run of the given number of lines.
func (e *earlyCut) suitsFinalRun(lines int, plan Plan) bool {
	return !e.isOutgrownBy(plan) && e.wellPlacedLines(lines, plan) >= lines/2
}

// wellPlacedLines returns how many of the lines that were cut early will not have to be distributed again, in a run of
// the given number of lines.
func (e *earlyCut) wellPlacedLines(runLines int, plan Plan) int {
	lines := e.lines
	for id, size := range rangeSizes(e.rangeMap, e.stripes) {
		if e.rangeMap.isOversized(id, size, runLines/plan.Ranges) {
			lines -= size
		}
	}
	return lines
}

// isOversized reports whether range id is too large for one task if it has size lines. A range of equal lines never is,
// since it can be divided anywhere.
func (m *rangeMap) isOversized(id, size, meanSize int) bool {
	return size > oversizeFactor*meanSize && !m.ranges[id].equal
}

// cutOversizedRanges gives each oversized range of p a Partition of its own, from a sample of that range's lines.
func (c *Cutter) cutOversizedRanges(ctx context.Context, p *Partition, run Run, plan Plan) error {
	p.subdivided = make(map[int]*Partition)
	for id, size := range rangeSizes(p.rangeMap, p.stripes) {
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
