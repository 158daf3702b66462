package ranges

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/dev/arenatest"
	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/blocks"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/order"
)

// cutAndSort cuts lines into ranges, and returns the results of sortTasks.
func cutAndSort(t *testing.T, o *order.Order, lines []string) (text string, refs int) {
	t.Helper()
	pool, coder := parallel.NewPool(3), order.NewCoder(o)
	defer pool.Close()
	var run Run
	var err error
	run.Lines, run.Refs = arenatest.Build(lines)
	if run.Blocks, err = blocks.NewFinder(pool, o).Find(t.Context(), run.Lines, run.Refs, 0); err != nil {
		t.Fatal(err)
	}
	cutter := NewCutter(pool, o, pieces.NewSorter(coder, heap.NewKernel(heap.Smooth)))
	p, err := cutter.Cut(t.Context(), run, Plan{Ranges: 20, ScratchSize: 1 << 20})
	if err != nil {
		t.Fatal(err)
	}
	return sortTasks(run, p, coder)
}

// sortTasks sorts the lines of each Task of p with the standard library. It returns the resulting text, and how many refs
// the tasks had.
func sortTasks(run Run, p *Partition, coder *order.Coder) (text string, refs int) {
	var sorted []byte
	for _, task := range p.Tasks(order.KeepAll) {
		all := refsOf(task)
		refs += len(all)
		sorted = run.Lines.Append(sorted, arenatest.Sorted(run.Lines, all, coder))
	}
	return string(sorted), refs
}

func refsOf(task Task) (refs []arena.Ref) {
	for _, part := range task.Portions(nil) {
		refs = append(refs, part.Refs...)
	}
	return refs
}

func sortedText(o *order.Order, lines []string) string {
	l, refs := arenatest.Build(lines)
	return arenatest.Text(l, arenatest.Sorted(l, refs, order.NewCoder(o)))
}

func TestTasksAreInOrderAndStable(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var lines []string
	for i := range 4000 {
		lines = append(lines, fmt.Sprintf("%05d rises", i*5))
	}
	for i := range 8000 {
		lines = append(lines, fmt.Sprintf("%05d %d", rng.IntN(2)*rng.IntN(20_000), i)) // half have one key
	}
	for i := range 4000 {
		lines = append(lines, fmt.Sprintf("%05d falls", 16_000-i*4))
	}
	for name, o := range map[string]*order.Order{
		"bytes":  nil,
		"stable": ordertest.Compile(t, order.Spec{Stable: true}, "1,1"),
		"made":   ordertest.Compile(t, order.Spec{}, "1,1nr"),
	} {
		if got, _ := cutAndSort(t, o, lines); got != sortedText(o, lines) {
			t.Errorf("%s: wrong text", name)
		}
	}
}

func TestCopiesAreFoldedOnlyWhereThatIsStable(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	lines := make([]string, 16_000)
	for i := range lines {
		lines[i] = fmt.Sprint("key", rng.IntN(30), " ", rng.IntN(3))
	}
	for _, stable := range []bool{false, true} {
		o := ordertest.Compile(t, order.Spec{Stable: stable}, "1,1")
		got, refs := cutAndSort(t, o, lines)
		if got != sortedText(o, lines) || stable && refs != len(lines) || !stable && refs > len(lines)/4 {
			t.Errorf("stable %v: wrong text, or %d refs", stable, refs)
		}
	}
}

func TestPlansKeepRangesWithinTheirBounds(t *testing.T) {
	for _, lines := range []int{1, pieces.HeapLimit, 100_000, 1 << 28} {
		for _, length := range []int{1, 100, 10_000} {
			p := NewPlan(Workload{Lines: lines, Size: lines * length, Budget: 1 << 30, Workers: 2})
			whole := lines <= pieces.HeapLimit
			if p.Ranges < 1 || p.Ranges > maxRanges || (p.Ranges == 1) != whole || p.BufferSize > p.ScratchSize {
				t.Errorf("%d lines of %d bytes: %+v", lines, length, p)
			}
		}
	}
}
