package blocks

import (
	"fmt"
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/arenatest"
	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/kway"
	"github.com/smoothsort/smoothsort/internal/order"
)

func TestAFewLinesAreInsertedInABlockStably(t *testing.T) {
	for seed := range uint64(200) {
		s := awkward.New(seed)
		// The block repeats each key, and the other lines have keys below, within and above it.
		block := testPortion{trend: rises}
		for i := range 10*minLinesPerInsertion + s.IntN(100) {
			block.lines = append(block.lines, fmt.Sprintf("%03d block", 10+i/3))
		}
		var others testPortion
		for range 1 + s.IntN(10) {
			others.lines = append(others.lines, fmt.Sprintf("%03d %s", s.IntN(140), awkward.Pick(s, "a", "block", "z")))
		}
		o := ordertest.Compile(t, order.Spec{Stable: s.OneIn(2)}, "1,1")
		for _, parts := range [][]testPortion{{block, others}, {others, block}} {
			if got, merged, want := merge(t, o, 1<<20, parts...); !merged || got != want {
				t.Fatalf("seed %d: merged %v, or wrong text", seed, merged)
			}
		}
	}
}

func TestInsertionTakesOneBinarySearchForEachLine(t *testing.T) {
	lines := append(counting(1023, 0, 2), counting(3, 101, 500)...)
	l, refs := arenatest.Build(lines)
	m := NewMerger(order.NewCoder(nil), kway.Rule{Stable: true}, nil)
	got := arenatest.Written(t, func(out *emit.Buffer) { m.writeWithInsertions(out, &l, refs[:1023], refs[1023:]) })
	if want := arenatest.Text(l, arenatest.Sorted(l, slices.Clone(refs), m.coder)); got != want {
		t.Error("wrong text")
	}
	if got, want := m.Counts(), (kway.Counts{Comparisons: 3 * 10}); got != want {
		t.Errorf("counted %v, want %v", got, want)
	}
}
