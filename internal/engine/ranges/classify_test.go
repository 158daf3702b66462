package ranges

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/dev/arenatest"
	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/order"
)

// classifierFor returns a classifier that divides lines into about the given
// number of ranges, and the refs of the lines.
func classifierFor(lines []string, o *order.Order, ranges int) (*classifier, []arena.Ref) {
	var run Run
	run.Lines, run.Refs = arenatest.Build(lines)
	c := NewCutter(parallel.NewPool(1), o, pieces.NewSorter(order.NewCoder(o), heap.NewKernel(heap.Smooth)))
	all := []refInterval{{0, len(lines)}}
	c.useRangeMap(c.buildRangeMap(run, all, Plan{Ranges: ranges, ScratchSize: 1 << 20}), run.Lines)
	return &c.distributors[0].classifier, run.Refs
}

// If a key has few distinct values, the trie must divide its ties by the last
// resort. Otherwise one worker would sort a huge range, or lines would need a
// slow lineSearch.
func TestTiesAreDividedByTheLastResort(t *testing.T) {
	const n, ranges = 40_000, 40
	rng := rand.New(rand.NewPCG(5, 6))
	texts := make([]string, n)
	for i := range texts {
		texts[i] = fmt.Sprint("the same start, ", rng.IntN(n), ", ", []int{7, 7, 7, 70, rng.IntN(200)}[rng.IntN(5)])
	}
	for _, key := range []string{"5", "5n", "5,5r"} {
		for _, global := range []order.Flags{0, order.Reverse} {
			c, refs := classifierFor(texts, ordertest.Compile(t, order.Spec{Global: global}, key), ranges)
			ids := make([]uint16, n)
			c.classify(ids, nil, arenatest.Sorted(c.lines, refs, c.coder))
			sizes := make([]int, len(c.ranges))
			for _, id := range ids {
				sizes[id]++
			}
			if len(c.searches) > 0 || slices.Max(sizes) > rangeSpread*n/ranges {
				t.Errorf("-k%s: %d searches, and ranges of %v", key, len(c.searches), sizes)
			}
			if !slices.IsSorted(ids) {
				t.Errorf("-k%s: ranges are out of order", key)
			}
		}
	}
}

func TestRangesAreInOrderAndEven(t *testing.T) {
	const n, ranges = 40_000, 40
	for shape := range arenatest.Shapes {
		c, refs := classifierFor(arenatest.Generate(shape, n), nil, ranges)
		refs = arenatest.Sorted(c.lines, refs, c.coder)
		ids := make([]uint16, n)
		c.classify(ids, nil, refs)
		if !slices.IsSorted(ids) {
			t.Fatalf("%s: ranges are out of order", shape)
		}
		for from, to := 0, 0; from < n; from = to {
			to, _ = slices.BinarySearch(ids, ids[from]+1)
			first, last, r := c.lines.Get(refs[from]), c.lines.Get(refs[to-1]), c.ranges[ids[from]]
			switch {
			case to < n && bytes.Equal(last, c.lines.Get(refs[to])):
				t.Errorf("%s: %q is in two ranges", shape, last)
			case !bytes.HasPrefix(last, first[:r.shared[0]]) || r.equal && !bytes.Equal(first, last):
				t.Errorf("%s: %+v goes from %q to %q", shape, r, first, last)
			case !r.equal && to-from > rangeSpread*n/ranges:
				t.Errorf("%s: a range has %d lines", shape, to-from)
			}
		}
	}
}
