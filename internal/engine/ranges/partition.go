package ranges

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/blocks"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A Partition is a run's references, dealt out to key ranges. They are dealt in
// place within each stripe of the input, which needs no second array and no
// agreement between workers. A range is then one span of every stripe:
//
//	refs:  | 0 0 1 2 2 2 | 0 1 1 1 2 2 | 0 0 0 1 2 |
//	          stripe 0      stripe 1     stripe 2
//
// A block is a stripe that needs no dealing, only a search for where ranges end.
type Partition struct {
	refs      []arena.Ref
	symbols   []uint64 // dealt along with refs; none for blocks, or if lines are their own keys
	stripes   []stripe
	ranges    []keyRange
	rangeSize int // the intended number of lines in a range
}

// A Task is one task's part of the output: some or all of a range.
type Task struct {
	Common pieces.CommonPrefix
	Equal  bool // its lines all are

	id, from, to int // the range, and which of its lines
}

// Tasks lists the tasks. A range of equal lines can be of any size, but needs
// no sorting, so it is cut into several shares, or down to its first line.
func (p *Partition) Tasks(policy order.GroupPolicy) (tasks []Task) {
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
		r := p.ranges[id]
		end, step := size, size
		if r.equal && !policy.KeepsOnlyFirst() {
			step = equalStep
		} else if r.equal && policy.IgnoresLaterLines() {
			end = min(size, 1)
		}
		common := pieces.CommonPrefix{Stage: r.stage, Depth: r.shared[r.stage]}
		for from := 0; from < end; from += step {
			tasks = append(tasks, Task{common, r.equal, id, from, min(from+step, end)})
		}
	}
	return tasks
}

// Portions appends those of a share to dst, in input order.
func (p *Partition) Portions(dst []blocks.Portion, s Task) []blocks.Portion {
	for i := 0; i < len(p.stripes) && s.to > 0; i++ {
		st := &p.stripes[i]
		all := st.intervalOf(s.id)
		part := refInterval{all.lo + min(s.from, all.len()), all.lo + min(s.to, all.len())}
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
