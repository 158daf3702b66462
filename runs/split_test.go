package runs

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// shapes make lines whose keys strain a radix split in different ways.
var shapes = map[string]func(rng *rand.Rand) string{
	"uniform": func(rng *rand.Rand) string { return fmt.Sprintf("%016x", rng.Uint64()) },
	"decimal": func(rng *rand.Rand) string { return fmt.Sprint(rng.IntN(1e9)) },
	"skewed": func(rng *rand.Rand) string {
		return fmt.Sprint("https://example/", int(rng.ExpFloat64()*3), "/", rng.Int())
	},
	"few values":    func(rng *rand.Rand) string { return strings.Repeat("\x00", rng.IntN(20)) },
	"few symbols":   func(rng *rand.Rand) string { return fmt.Sprint("/usr/", rng.IntN(40), "/share/", rng.Int()) },
	"deep prefixes": func(rng *rand.Rand) string { return fmt.Sprint(strings.Repeat("a", 100*rng.IntN(5)), rng.IntN(5000)) },
}

// sorterOf returns a sorter that holds n lines of a shape, and their refs.
func sorterOf(shape string, n int) (*sorter, []arena.Ref) {
	rng := rand.New(rand.NewPCG(1, 2))
	s := newSorter(Options{})
	var text []byte
	var refs []arena.Ref
	for range n {
		line := shapes[shape](rng)
		refs = append(refs, arena.NewRef(len(text), len(line)))
		text = append(append(text, line...), '\n')
	}
	s.lines = arena.Lines{Text: append(text, make([]byte, mem.Slack)...), Delimiter: '\n'}
	s.room = 1 << 20
	return s, refs
}

func stablySorted(s *sorter, refs []arena.Ref) []arena.Ref {
	return slices.SortedStableFunc(slices.Values(refs), func(a, b arena.Ref) int { return bytes.Compare(s.lines.Get(a), s.lines.Get(b)) })
}

func TestSplitSortsStablyAndLeavesSmallPiecesWhole(t *testing.T) {
	for shape := range shapes {
		for _, n := range []int{heapLimit, heapLimit + 1, 10_000} {
			s, refs := sorterOf(shape, n)
			s.refs = slices.Clone(refs)
			s.sort(keyRange{})
			if !slices.Equal(s.refs, stablySorted(s, refs)) {
				t.Errorf("%s, %d lines: wrong order", shape, n)
			}
			if shape == "uniform" && (s.heaps == 1) != (n <= heapLimit) {
				t.Errorf("%d lines went to %d heaps", n, s.heaps)
			}
		}
	}
}

func TestRangesAreInOrderAndEven(t *testing.T) {
	const n, ranges = 40_000, 40
	for shape := range shapes {
		s, refs := sorterOf(shape, n)
		c := s.newClassifier(refs, ranges)
		refs = stablySorted(s, refs)
		ids := make([]uint16, n)
		s.classify(ids, nil, refs, c)
		if !slices.IsSorted(ids) {
			t.Fatalf("%s: ranges are out of order", shape)
		}
		for from, to := 0, 0; from < n; from = to {
			to, _ = slices.BinarySearch(ids, ids[from]+1)
			first, last, r := s.lines.Get(refs[from]), s.lines.Get(refs[to-1]), c.ranges[ids[from]]
			switch {
			case to < n && bytes.Equal(last, s.lines.Get(refs[to])):
				t.Errorf("%s: %q is in two ranges", shape, last)
			case !bytes.HasPrefix(last, first[:r.shared[0]]) || r.equal && !bytes.Equal(first, last):
				t.Errorf("%s: %+v goes from %q to %q", shape, r, first, last)
			case !r.equal && to-from > rangeSpread*n/ranges:
				t.Errorf("%s: a range has %d lines", shape, to-from)
			}
		}
	}
}

func TestAlmostSortedLinesAreCutAtSeams(t *testing.T) {
	s, refs := sorterOf("decimal", 10_000)
	sorted := stablySorted(s, refs)
	s.refs = slices.Clone(sorted)
	for few := range slices.Chunk(s.refs, 5) {
		slices.Reverse(few)
	}
	s.sort(keyRange{})
	same := func(a, b arena.Ref) bool { return bytes.Equal(s.lines.Get(a), s.lines.Get(b)) }
	if !slices.EqualFunc(s.refs, sorted, same) || len(s.counts) > 0 {
		t.Error("wrong order, or a radix pass was made")
	}
}
