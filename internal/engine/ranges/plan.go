package ranges

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A range should fit a core's second-level cache, together with its keys and
// its output. NewPlan aims for one to four times rangeLines and rangeBytes.
// Larger ranges are a little faster, but a worker's buffers take about twenty
// times the size of a range.
const (
	rangeLines = 2048
	rangeBytes = 96 << 10
	maxRanges  = 8192
	// rangeSpread is the ratio of the largest range's size to the mean size.
	rangeSpread = 3
)

// A Plan says how many ranges a run should have, and how large the buffers for
// a range must be.
type Plan struct {
	Ranges      int // the number to aim for
	ScratchSize int // the bytes allowed for a copy of a range's text, and again for its keys
	BufferSize  int // enough for the output of nearly any range
}

// SingleRangePlan returns the Plan for a run whose output, of size bytes, fits
// one core's cache.
func SingleRangePlan(size int) Plan {
	return Plan{Ranges: 1, ScratchSize: 2 * size, BufferSize: min(size+mem.Slack*(arena.MaxCopies+1), rangeBytes)}
}

// A Workload describes a run and the resources for sorting it.
type Workload struct {
	Lines, Size     int // of the run's output
	Budget, Workers int
	Plain           bool // lines are their own keys
}

// NewPlan returns the Plan for a run of any size.
func NewPlan(w Workload) Plan {
	// The scale of a range grows by one for each textPerStep of text and
	// budgetPerStep of budget that every worker has. Lines that are their own
	// keys need no key buffers, so their step takes less budget.
	const textPerStep, maxScale = 8 << 20, 4
	budgetPerStep := 32 << 20
	if w.Plain {
		budgetPerStep = 26 << 20
	}
	scale := 1 + min(w.Size/textPerStep, w.Budget/budgetPerStep)/w.Workers
	scale = min(scale, maxScale)
	if w.Size > arena.LongLine*w.Lines {
		scale = max(scale, 2) // long lines are not fetched, so ranges can be larger, with fewer samples and writes
	}
	wanted := max(w.Lines/rangeLines, w.Size/rangeBytes) / scale
	sampled := w.Lines / (2 * oversampling) // no more than half of the lines are sampled
	ranges := max(min(wanted, sampled, maxRanges), 1)

	typical := max(scale*rangeBytes, w.Size/maxRanges)
	p := Plan{Ranges: ranges, ScratchSize: rangeSpread * typical, BufferSize: min(w.Size, rangeSpread*min(w.Size/ranges, typical))}
	if w.Lines <= pieces.HeapLimit {
		p.Ranges = 1
	}
	return p
}

// ShortestBlock returns the fewest lines that a presorted block must have for
// Cut to keep it as a block.
func (p Plan) ShortestBlock() int { return p.Ranges * minBlockLinesPerRange }

// stripeLines returns the best length for a stripe. A stripe should give each range a few cache lines of refs, and be
// long enough to be worth a task.
func (p Plan) stripeLines() int {
	const minLinesPerRange, minStripeLines = 32, 32 << 10
	return max(minLinesPerRange*p.Ranges, minStripeLines)
}
