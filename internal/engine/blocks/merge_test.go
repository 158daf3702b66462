package blocks

import (
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/arenatest"
	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/kway"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A testPortion describes a Portion. Its trend is zero unless it is a block.
type testPortion struct {
	lines []string
	trend Trend
}

// newTestMerger returns a Merger for smooth heaps, and the lines, portions and refs that parts describe.
func newTestMerger(o *order.Order, parts ...testPortion) (*Merger, *arena.Lines, []Portion, []arena.Ref) {
	var lines []string
	for _, s := range parts {
		lines = append(lines, s.lines...)
	}
	l, refs := arenatest.Build(lines)
	var portions []Portion
	rest := refs
	for _, s := range parts {
		portions = append(portions, Portion{Refs: rest[:len(s.lines)], Sorted: s.trend != 0, Trend: s.trend})
		rest = rest[len(s.lines):]
	}
	coder := order.NewCoder(o)
	m := NewMerger(coder, kway.Rule{Stable: true}, func(unsorted []Portion) (all []arena.Ref) {
		for _, part := range unsorted {
			all = append(all, part.Refs...)
		}
		return arenatest.Sorted(l, all, coder)
	})
	return m, &l, portions, refs
}

// merge gives parts to a Merger. It returns the Merger's output, whether it
// merged them, and the output of a stable sort.
func merge(t *testing.T, o *order.Order, maxBytes int, parts ...testPortion) (got string, merged bool, want string) {
	t.Helper()
	m, l, portions, refs := newTestMerger(o, parts...)
	got = arenatest.Written(t, func(out *emit.Buffer) { merged = m.Merge(out, l, portions, maxBytes) })
	return got, merged, arenatest.Text(*l, arenatest.Sorted(*l, refs, m.coder))
}

func tagged(lines []string, tag string) []string {
	for i := range lines {
		lines[i] += " " + tag
	}
	return lines
}

func TestPortionsAreMergedStably(t *testing.T) {
	up := testPortion{tagged(counting(300, 0, 2), "z"), rises}
	down := testPortion{tagged(counting(200, 600, -3), "x"), falls}
	unsorted := testPortion{lines: []string{"0000012 y", "0000006 y", "0000006 w"}}
	for _, stable := range []bool{false, true} {
		o := ordertest.Compile(t, order.Spec{Stable: stable}, "1,1")
		for i, parts := range [][]testPortion{{up}, {down}, {up, down}, {unsorted, up, unsorted, unsorted, down, unsorted}} {
			if got, merged, want := merge(t, o, 1<<20, parts...); !merged || got != want {
				t.Errorf("case %d, stable %v: merged %v, or wrong text", i, stable, merged)
			}
		}
	}
}

func TestMergeDeclinesRangesThatAreBetterSorted(t *testing.T) {
	up, down := testPortion{counting(100, 0, 1), rises}, testPortion{counting(100, 99, -1), falls}
	for name, c := range map[string]struct {
		maxBytes  int
		stretches []testPortion
	}{
		"mostly loose":    {1 << 20, []testPortion{up, {lines: down.lines}}},
		"too many blocks": {1 << 20, slices.Repeat([]testPortion{up}, maxBlocks+1)},
		"no room to copy": {100, []testPortion{up, down}},
	} {
		if got, merged, _ := merge(t, nil, c.maxBytes, c.stretches...); merged || got != "" {
			t.Errorf("%s: merged %v, and wrote %d bytes", name, merged, len(got))
		}
	}
}
