package ranges

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/dev/arenatest"
	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/engine/blocks"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/order"
)

// An earlyOutcome says what became of the ranges that DistributeEarly chose first.
type earlyOutcome struct {
	replaced   bool // the final Partition has other ranges
	subdivided bool // it has subdivided some oversized ranges
	stopped    bool // DistributeEarly reported false
}

// cutInSteps calls DistributeEarly as a run reaches each of the given numbers of lines, and then Cut for all lines.
func cutInSteps(t *testing.T, o *order.Order, lines []string, steps []int) (Run, *Partition, earlyOutcome) {
	t.Helper()
	pool := parallel.NewPool(3)
	defer pool.Close()
	cutter := NewCutter(pool, o, pieces.NewSorter(order.NewCoder(o), heap.NewKernel(heap.Smooth)))
	workload := func(lines int) Workload { return Workload{Lines: lines, Size: 10 * lines, Budget: 1 << 30, Workers: 3} }
	var run Run
	run.Lines, run.Refs = arenatest.Build(lines)

	var outcome earlyOutcome
	var firstMap *rangeMap
	for _, n := range steps {
		work, ok := cutter.DistributeEarly(Run{Lines: run.Lines, Refs: run.Refs[:n]}, workload(n))
		if !ok {
			outcome.stopped = true
			break
		}
		if err := pool.Do(t.Context(), work); err != nil {
			t.Fatal(err)
		}
		if firstMap == nil {
			firstMap = cutter.early.rangeMap
		}
	}

	first := cutter.LinesDistributed()
	found, err := blocks.NewFinder(pool, o).Find(t.Context(), run.Lines, run.Refs[first:], 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, b := range found {
		run.Blocks = append(run.Blocks, blocks.Block{Lo: first + b.Lo, Hi: first + b.Hi, Trend: b.Trend})
	}
	p, err := cutter.Cut(t.Context(), run, NewPlan(workload(len(lines))))
	if err != nil {
		t.Fatal(err)
	}
	outcome.replaced = p.rangeMap != firstMap
	outcome.subdivided = len(p.subdivided) > 0
	return run, p, outcome
}

// Whatever the later lines are like, the tasks must be in order, stable, and small enough for a worker's buffers.
func TestEarlyRangesAdaptToTheLaterLines(t *testing.T) {
	const n, keys = 80_000, 50_000
	rng := rand.New(rand.NewPCG(5, 6))
	uniform := func(int) int { return rng.IntN(keys) }
	endingWith := func(key func(i int) int) func(int) int {
		return func(i int) int {
			if i < n*3/4 {
				return uniform(i)
			}
			return key(i)
		}
	}
	usualSteps := []int{n / 4, n / 2, n * 3 / 4}
	for name, c := range map[string]struct {
		key   func(i int) int // of line i
		steps []int
		want  earlyOutcome
	}{
		"uniform keys":                {uniform, usualSteps, earlyOutcome{}},
		"all distributed early":       {uniform, []int{n / 4, n}, earlyOutcome{}},
		"much longer":                 {uniform, []int{n / 20, n / 2, n * 3 / 4}, earlyOutcome{replaced: true}},
		"a quarter distributed early": {uniform, []int{n / 4}, earlyOutcome{replaced: true}},
		"new keys":                    {endingWith(func(i int) int { return keys + uniform(i) }), []int{n / 4, n * 7 / 8}, earlyOutcome{subdivided: true}},
		"new frequent keys":           {endingWith(func(int) int { return keys + rng.IntN(700) }), []int{n / 4, n}, earlyOutcome{subdivided: true}},
		"ascending block":             {endingWith(func(i int) int { return keys + i }), usualSteps, earlyOutcome{subdivided: true}},
		"descending block":            {endingWith(func(i int) int { return keys + n - i }), usualSteps, earlyOutcome{subdivided: true}},
		"keys rise as in a log":       {func(i int) int { return i + rng.IntN(100) }, []int{n / 8, n / 2, n * 3 / 4}, earlyOutcome{replaced: true, stopped: true}},
	} {
		lines := make([]string, n)
		for i := range lines {
			lines[i] = fmt.Sprintf("%06d %d", c.key(i), rng.IntN(2))
		}
		for _, o := range []*order.Order{nil, ordertest.Compile(t, order.Spec{Stable: true}, "1,1")} {
			name := fmt.Sprintf("%s, by key %v", name, o != nil)
			run, p, got := cutInSteps(t, o, lines, c.steps)
			if got != c.want {
				t.Errorf("%s: got %+v, want %+v", name, got, c.want)
			}
			if text, _ := sortTasks(run, p, order.NewCoder(o)); text != sortedText(o, lines) {
				t.Errorf("%s: wrong text", name)
			}
			for _, task := range p.Tasks(order.KeepAll) {
				if size := len(refsOf(task)); size > oversizeFactor*p.rangeSize {
					t.Errorf("%s: a task has %d lines, against a mean of %d", name, size, p.rangeSize)
				}
			}
		}
	}
}
