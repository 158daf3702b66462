package ranges

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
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

// A Plan says how many ranges a run is to have, and what they need.
type Plan struct {
	Ranges      int // how many to aim for
	ScratchSize int // the bytes for a range's text, and as many again for its keys
	BufferSize  int // enough for the output of nearly any range
}

// SingleRangePlan returns the Plan for a run whose output has a size that one core's cache holds.
func SingleRangePlan(size int) Plan {
	return Plan{Ranges: 1, ScratchSize: 2 * size, BufferSize: min(size+mem.Slack*(arena.MaxCopies+1), rangeBytes)}
}

// A Workload is what a Plan depends on.
type Workload struct {
	Lines, Size     int // of the run's output
	Budget, Workers int
	Plain           bool // lines are their own keys
}

// NewPlan returns the Plan for a run of any size.
func NewPlan(j Workload) Plan {
	// Ranges grow by one step for each roomy share that a worker has of the run's
	// text and of the budget. Where it needs no buffers for keys, less is roomy.
	const textPerStep, maxScale = 4 << 20, 4
	budgetPerStep := 32 << 20
	if j.Plain {
		budgetPerStep = 26 << 20
	}
	scale := 1 + min(j.Size/textPerStep, j.Budget/budgetPerStep)/j.Workers
	scale = min(scale, maxScale)
	if j.Size > arena.LongLine*j.Lines {
		scale = max(scale, 2) // they are not fetched, which leaves room for fewer samples and writes
	}
	wanted := max(j.Lines/rangeLines, j.Size/rangeBytes) / scale
	sampled := j.Lines / (2 * oversampling) // no more than half of the lines are sampled
	ranges := max(min(wanted, sampled, maxRanges), 1)

	typical := max(scale*rangeBytes, j.Size/maxRanges)
	p := Plan{Ranges: ranges, ScratchSize: rangeSpread * typical, BufferSize: min(j.Size, rangeSpread*min(j.Size/ranges, typical))}
	if j.Lines <= pieces.HeapLimit {
		p.Ranges = 1
	}
	return p
}

// ShortestBlock returns how many lines a block must have to be kept whole.
func (p Plan) ShortestBlock() int { return p.Ranges * minBlockLinesPerRange }
