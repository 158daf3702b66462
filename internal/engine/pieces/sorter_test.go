package pieces

import (
	"bytes"
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/dev/arenatest"
	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
)

// rangeOf returns a Range that holds lines, and a Sorter for it.
func rangeOf(lines []string, o *order.Order) (*Range, *Sorter) {
	r := &Range{KeyBudget: 1 << 20}
	r.Lines, r.Refs = arenatest.Build(lines)
	return r, NewSorter(order.NewCoder(o), heap.NewKernel(heap.Smooth))
}

func TestSplitSortsStablyAndLeavesSmallPiecesWhole(t *testing.T) {
	for shape := range arenatest.Shapes {
		for _, n := range []int{HeapLimit, HeapLimit + 1, 10_000} {
			r, s := rangeOf(arenatest.Generate(shape, n), nil)
			want := arenatest.Sorted(r.Lines, r.Refs, s.coder)
			s.Sort(r, CommonPrefix{})
			if !slices.Equal(r.Refs, want) {
				t.Errorf("%s, %d lines: wrong order", shape, n)
			}
			if shape == "uniform" && (s.heap.heaps == 1) != (n <= HeapLimit) {
				t.Errorf("%d lines went to %d heaps", n, s.heap.heaps)
			}
		}
	}
}

func TestAlmostSortedLinesNeedNoRadixPass(t *testing.T) {
	r, s := rangeOf(arenatest.Generate("decimal", 10_000), nil)
	sorted := arenatest.Sorted(r.Lines, r.Refs, s.coder)
	r.Refs = slices.Clone(sorted)
	for few := range slices.Chunk(r.Refs, 5) {
		slices.Reverse(few)
	}
	s.Sort(r, CommonPrefix{})
	same := func(a, b arena.Ref) bool { return bytes.Equal(r.Lines.Get(a), r.Lines.Get(b)) }
	if !slices.EqualFunc(r.Refs, sorted, same) || len(s.keys.splitter.counts) > 0 {
		t.Error("wrong order, or a radix pass was made")
	}
}

func TestRandomOrdersAgreeWithTheLibrary(t *testing.T) {
	for seed := range uint64(150) {
		source := awkward.New(seed)
		o := ordertest.Random(t, source, order.KeepFirst)
		var lines []string
		for _, line := range awkward.Lines(source.Text(source.Vocabulary(), awkward.Pick(source, 5, 100, 700), '\n'), '\n') {
			lines = append(lines, string(line))
		}
		r, s := rangeOf(lines, o)
		r.KeyBudget = source.IntN(2) << 20 // a budget of 0 truncates the keys
		want := arenatest.Sorted(r.Lines, r.Refs, s.coder)
		if source.OneIn(5) {
			s.SortUnsplit(r)
		} else {
			s.Sort(r, CommonPrefix{})
		}
		if !slices.Equal(r.Refs, want) {
			t.Fatalf("seed %d: wrong order", seed)
		}
		want = slices.CompactFunc(want, func(a, b arena.Ref) bool { return s.coder.Compare(r.Lines.Get(a), r.Lines.Get(b)) == 0 })
		if arenatest.Written(t, func(out *emit.Buffer) { r.Write(out, order.KeepFirst) }) != arenatest.Text(r.Lines, want) {
			t.Errorf("seed %d: wrong repeats", seed)
		}
	}
}

func TestLoadedSymbolsAreUsedInsteadOfKeys(t *testing.T) {
	// The symbols of the first two lines are swapped, so the output shows
	// whether a line was sorted by its symbol or by its text.
	r, s := rangeOf([]string{"a", "b", "same start z", "same start y"}, nil)
	for _, i := range []int{1, 0, 2, 3} {
		r.Symbols = append(r.Symbols, r.Refs[i].Symbol(r.Lines.Text, 0))
	}
	s.Sort(r, CommonPrefix{})
	if got := arenatest.Text(r.Lines, r.Refs); got != "b\na\nsame start y\nsame start z\n" {
		t.Errorf("got %q", got)
	}
}

func TestHeapSortsOnlyDistinctSymbols(t *testing.T) {
	r, s := rangeOf(slices.Repeat([]string{"oak", "ash", "elm"}, 1000), nil)
	s.Sort(r, CommonPrefix{})
	got := arenatest.Written(t, func(out *emit.Buffer) { r.Write(out, order.CountLines) })
	if c := s.Counts(); got != "   1000 ash\n   1000 elm\n   1000 oak\n" || c.Heaps != 1 || c.Items != 3 {
		t.Errorf("got %q from %d heaps of %d items", got, c.Heaps, c.Items)
	}
}
