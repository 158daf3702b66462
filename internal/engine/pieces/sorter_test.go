package pieces

import (
	"bytes"
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/dev/arenatest"
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/order"
)

// rangeOf returns a Range of some lines, and a Sorter for it.
func rangeOf(lines []string, o *order.Order) (*Range, *Sorter) {
	r := &Range{Room: 1 << 20}
	r.Lines, r.Refs = arenatest.Lay(lines)
	return r, NewSorter(order.NewCoder(o), heap.NewKernel(heap.Smooth))
}

func TestSplitSortsStablyAndLeavesSmallPiecesWhole(t *testing.T) {
	for shape := range arenatest.Shapes {
		for _, n := range []int{HeapLimit, HeapLimit + 1, 10_000} {
			r, s := rangeOf(arenatest.Shaped(shape, n), nil)
			want := arenatest.Sorted(r.Lines, r.Refs, s.coder)
			s.Sort(r, Common{})
			if !slices.Equal(r.Refs, want) {
				t.Errorf("%s, %d lines: wrong order", shape, n)
			}
			if shape == "uniform" && (s.heap.heaps == 1) != (n <= HeapLimit) {
				t.Errorf("%d lines went to %d heaps", n, s.heap.heaps)
			}
		}
	}
}

func TestAlmostSortedLinesAreCutAtSeams(t *testing.T) {
	r, s := rangeOf(arenatest.Shaped("decimal", 10_000), nil)
	sorted := arenatest.Sorted(r.Lines, r.Refs, s.coder)
	r.Refs = slices.Clone(sorted)
	for few := range slices.Chunk(r.Refs, 5) {
		slices.Reverse(few)
	}
	s.Sort(r, Common{})
	same := func(a, b arena.Ref) bool { return bytes.Equal(r.Lines.Get(a), r.Lines.Get(b)) }
	if !slices.EqualFunc(r.Refs, sorted, same) || len(s.keys.splitter.counts) > 0 {
		t.Error("wrong order, or a radix pass was made")
	}
}
