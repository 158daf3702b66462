package lineset

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// rankedOrder returns an order of keyed lines with two text keys, of which the first defines the groups.
func rankedOrder(t *testing.T, stable bool) *order.Order {
	return ordertest.Compile(t, order.Spec{Records: &order.Records{}, Groups: order.KeepGroups, GroupKeys: 1, Stable: stable}, "1", "1")
}

func rankedLine(o *order.Order, group int, rank, payload string) []byte {
	w := order.NewKeyWriter(o, nil)
	w.Add(fmt.Append(nil, group))
	w.Add([]byte(rank))
	return append(w.Lines, payload...)
}

// prune gives lines to p in chunks, and returns those that are left.
func prune(t *testing.T, p *Pruner, lines [][]byte, chunkSize int) (kept [][]byte) {
	var c Chunk
	for chunk := range slices.Chunk(lines, chunkSize) {
		if !p.Stopped() {
			text := append(bytes.Join(chunk, []byte{keyed.Delimiter}), keyed.Delimiter)
			text = slices.Grow(text, mem.Slack)
			p.Prepare(&c, text)
			text, count := p.Prune(&c, text)
			if chunk = awkward.Lines(text, keyed.Delimiter); len(chunk) != count {
				t.Fatalf("Prune counts %d lines, but left %d", count, len(chunk))
			}
		}
		kept = append(kept, chunk...)
	}
	return kept
}

// bestOfEachGroup returns the lines that a stable sort puts first in their groups, or last.
func bestOfEachGroup(o *order.Order, lines [][]byte, last bool) [][]byte {
	sorted := slices.Clone(lines)
	slices.SortStableFunc(sorted, order.NewCoder(o).Compare)
	if last {
		slices.Reverse(sorted)
	}
	groups := order.NewCoder(order.GroupOrder(o))
	return slices.CompactFunc(sorted, func(a, b []byte) bool { return groups.Compare(a, b) == 0 })
}

func TestPruningNeverDropsTheBestLineOfAGroup(t *testing.T) {
	for seed := range uint64(150) {
		s := awkward.New(seed)
		o, last := rankedOrder(t, !s.OneIn(3)), s.OneIn(2)
		// Some ranks differ only around the end of a shortRank, or only in their size.
		prefix := strings.Repeat("r", awkward.Pick(s, 0, 7, 13, 14, 15, 16))
		groups := awkward.Pick(s, 1, 20, 1000)
		lines := make([][]byte, 2000)
		for i := range lines {
			rank := prefix + awkward.Pick(s, "", "\x00", "a", "b", "a\x00", "ab", "ba", "\xC1")
			lines[i] = rankedLine(o, s.IntN(groups), rank, fmt.Sprint(s.IntN(1000), " ", i))
		}
		limit := awkward.Pick[int64](s, 140<<10, 1<<20) // the smaller one has room for only some of the groups
		p := NewPruner(o, last, limit)
		kept := prune(t, p, lines, awkward.Pick(s, 1, 50, 5000))
		if !slices.EqualFunc(bestOfEachGroup(o, kept, last), bestOfEachGroup(o, lines, last), bytes.Equal) {
			t.Errorf("seed %d: the best line of a group was dropped", seed)
		}
		if memory := p.groups.Memory(); memory > limit || int(p.DroppedLines) != len(lines)-len(kept) {
			t.Errorf("seed %d: %d bytes of %d; %d lines dropped and %d kept", seed, memory, limit, p.DroppedLines, len(kept))
		}
		p.Free()
	}
}

func TestAChunkWithAVeryLongLineIsLeftWhole(t *testing.T) {
	o := rankedOrder(t, true)
	p := NewPruner(o, false, 1<<20)
	defer p.Free()
	lines := [][]byte{
		rankedLine(o, 1, "c", ""), rankedLine(o, 1, "d", ""),
		rankedLine(o, 1, "e", strings.Repeat("x", maxChunkSize)), rankedLine(o, 1, "f", ""),
		rankedLine(o, 1, "g", ""), rankedLine(o, 1, "a", ""),
	}
	if kept, want := prune(t, p, lines, 2), [][]byte{lines[0], lines[2], lines[3], lines[5]}; !slices.EqualFunc(kept, want, bytes.Equal) {
		t.Errorf("got %.10q, want %.10q", kept, want)
	}
}

func TestAPrunerDropsMostLinesOrStops(t *testing.T) {
	const count = 40_000
	s, o := awkward.New(1), rankedOrder(t, true)
	random := func(int) int { return s.IntN(count) }
	improving := func(i int) int { return count - i }
	for _, c := range []struct {
		name     string
		groups   int
		rank     func(i int) int
		mostKept int // or 0 if the Pruner should stop
	}{
		{"few groups", 100, random, 1000},
		{"one group, in which each line is the best so far", 1, improving, count / 1000},
		{"few repeats", 100_000_000, random, 0},
	} {
		lines := make([][]byte, count)
		for i := range lines {
			lines[i] = rankedLine(o, s.IntN(c.groups), fmt.Sprintf("%06d", c.rank(i)), "")
		}
		p := NewPruner(o, false, 8<<20)
		if kept := len(prune(t, p, lines, 1000)); p.Stopped() != (c.mostKept == 0) || !p.Stopped() && kept > c.mostKept {
			t.Errorf("%s: %d lines were kept; stopped: %v", c.name, kept, p.Stopped())
		}
		p.Free()
	}
}
