package runs

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/arenatest"
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/order"
)

func orderOf(t *testing.T, global order.Flags, key string) *order.Order {
	t.Helper()
	k, err := order.ParseKey(key)
	if err != nil {
		t.Fatal(err)
	}
	o, err := order.New(order.Spec{Global: global, Keys: []order.Key{k}})
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// A key with few values must not leave the last resort to one worker, or to a search.
func TestTiesAreDividedByTheLastResort(t *testing.T) {
	const n, ranges = 40_000, 40
	rng := rand.New(rand.NewPCG(5, 6))
	texts := make([]string, n)
	for i := range texts {
		texts[i] = fmt.Sprint("the same start, ", rng.IntN(n), ", ", []int{7, 7, 7, 70, rng.IntN(200)}[rng.IntN(5)])
	}
	for _, key := range []string{"5", "5n", "5,5r"} {
		for _, global := range []order.Flags{0, order.Reverse} {
			options := Options{Order: orderOf(t, global, key)}
			b := filled(t, options, strings.Join(texts, "\n")+"\n")
			s := b.sorters[0]
			s.Lines, s.Room = b.arena.Lines(), 1<<20
			c := s.newClassifier(b.arena.Refs(), ranges)
			ids := make([]uint16, n)
			s.classify(ids, nil, b.arena.Refs(), c)
			sizes := make([]int, len(c.ranges))
			for _, id := range ids {
				sizes[id]++
			}
			if len(c.searches) > 0 || slices.Max(sizes) > rangeSpread*n/ranges {
				t.Errorf("-k%s: %d searches, and ranges of %v", key, len(c.searches), sizes)
			}

			want := inBlocks(texts, 1, func(a, b string) int { return s.coder.Compare([]byte(a), []byte(b)) })
			if got, _ := sortLines(t, options, slices.Concat(texts, texts)); got != doubled(want) {
				t.Errorf("-k%s: wrong output", key)
			}
		}
	}
}

func doubled(lines []string) string {
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(line + "\n" + line + "\n")
	}
	return text.String()
}

func TestRangesAreInOrderAndEven(t *testing.T) {
	const n, ranges = 40_000, 40
	for shape := range arenatest.Shapes {
		s := newSorter(Options{})
		var refs []arena.Ref
		s.Lines, refs = arenatest.Lay(arenatest.Shaped(shape, n))
		s.Room = 1 << 20
		c := s.newClassifier(refs, ranges)
		refs = arenatest.Sorted(s.Lines, refs, s.coder)
		ids := make([]uint16, n)
		s.classify(ids, nil, refs, c)
		if !slices.IsSorted(ids) {
			t.Fatalf("%s: ranges are out of order", shape)
		}
		for from, to := 0, 0; from < n; from = to {
			to, _ = slices.BinarySearch(ids, ids[from]+1)
			first, last, r := s.Lines.Get(refs[from]), s.Lines.Get(refs[to-1]), c.ranges[ids[from]]
			switch {
			case to < n && bytes.Equal(last, s.Lines.Get(refs[to])):
				t.Errorf("%s: %q is in two ranges", shape, last)
			case !bytes.HasPrefix(last, first[:r.shared[0]]) || r.equal && !bytes.Equal(first, last):
				t.Errorf("%s: %+v goes from %q to %q", shape, r, first, last)
			case !r.equal && to-from > rangeSpread*n/ranges:
				t.Errorf("%s: a range has %d lines", shape, to-from)
			}
		}
	}
}
