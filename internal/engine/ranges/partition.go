package ranges

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/blocks"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A Partition is a run's refs, distributed among key ranges. The refs are
// rearranged in place within each stripe of the input, which needs no second
// array and no coordination between workers. A range then consists of one
// interval of every stripe. The digits here are range numbers:
//
//	refs:  | 0 0 1 2 2 2 | 0 1 1 1 2 2 | 0 0 0 1 2 |
//	          stripe 0      stripe 1     stripe 2
//
// A presorted block is a stripe that needs no rearranging, only a search for
// where its ranges end.
type Partition struct {
	refs      []arena.Ref
	symbols   []uint64 // parallel to refs; unset for blocks, and empty if lines are their own keys
	stripes   []stripe
	rangeMap  *rangeMap
	rangeSize int // the intended number of lines in a range

	subdivided map[int]*Partition // the ranges that were too large, by their numbers, each cut into smaller ranges
}

// A Task is the part of the output that a worker writes at one time: a range,
// or part of one.
type Task struct {
	Common pieces.CommonPrefix
	Equal  bool // all its lines compare equal

	partition    *Partition
	id, from, to int // the task covers lines from:to of range id
}

// Tasks lists the tasks in output order. Most ranges are one task. A range of
// equal lines can be of any size but needs no sorting, so it is divided into
// several tasks, or reduced to its first line if policy ignores the others.
func (p *Partition) Tasks(policy order.GroupPolicy) (tasks []Task) {
	tasks = make([]Task, 0, len(p.rangeMap.ranges))
	equalStep := p.rangeSize
	if slices.ContainsFunc(p.stripes, func(st stripe) bool { return st.folded }) {
		equalStep = p.rangeSize/(arena.MaxCopies+1) + 1
	}
	for id, size := range p.rangeSizes() {
		if inner := p.subdivided[id]; inner != nil {
			tasks = append(tasks, inner.Tasks(policy)...)
			continue
		}
		r := p.rangeMap.ranges[id]
		end, step := size, size
		if r.equal && !policy.KeepsOnlyFirst() {
			step = equalStep
		} else if r.equal && policy.IgnoresLaterLines() {
			end = min(size, 1)
		}
		common := pieces.CommonPrefix{Stage: r.stage, Depth: r.shared[r.stage]}
		for from := 0; from < end; from += step {
			tasks = append(tasks, Task{common, r.equal, p, id, from, min(from+step, end)})
		}
	}
	return tasks
}

// rangeSizes returns how many refs each range has.
func (p *Partition) rangeSizes() []int {
	sizes := make([]int, len(p.rangeMap.ranges))
	addRangeSizes(sizes, p.stripes)
	return sizes
}

// addRangeSizes adds to sizes how many refs the stripes have in each range. The stripes must have been distributed.
func addRangeSizes(sizes []int, stripes []stripe) {
	for _, st := range stripes {
		for i := range len(st.bounds) - 1 {
			sizes[st.firstRange+i] += int(st.bounds[i+1] - st.bounds[i])
		}
	}
}

// Portions appends the portions of the task to dst, in input order.
func (task Task) Portions(dst []blocks.Portion) []blocks.Portion {
	p := task.partition
	for i := 0; i < len(p.stripes) && task.to > 0; i++ {
		st := &p.stripes[i]
		all := st.intervalOf(task.id)
		part := refInterval{all.lo + min(task.from, all.len()), all.lo + min(task.to, all.len())}
		if part.len() > 0 {
			portion := blocks.Portion{Refs: p.refs[part.lo:part.hi], Sorted: st.sorted, Trend: st.trend}
			if len(p.symbols) > 0 && !st.sorted {
				portion.Symbols = p.symbols[part.lo:part.hi]
			}
			dst = append(dst, portion)
		}
		task.from = max(task.from-all.len(), 0)
		task.to -= all.len()
	}
	return dst
}
