package pieces

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/arenatest"
	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/forest"
)

func TestMergeOrdersLinesWhateverTheirWideSymbolsShare(t *testing.T) {
	// Lines made of these pieces tie on whole symbols, end inside them, and hold the bytes that symbols are padded with.
	pieces := []string{"a", "b", "\x00", "\xff", "seven b", "fourteen bytes", strings.Repeat("long ", 20)}
	for seed := range uint64(300) {
		source := awkward.New(seed)
		prefix := awkward.Pick(source, "", "x", "a prefix that all lines share/")
		var lines []string
		var lengths []int
		for range awkward.Pick(source, 1, 2, 3, 12, MaxSequences) {
			sequence := awkward.Lines(source.Text(pieces[:2+source.IntN(len(pieces)-1)], 1+source.IntN(60), '\n'), '\n')
			slices.SortFunc(sequence, bytes.Compare)
			for _, line := range sequence {
				lines = append(lines, prefix+string(line))
			}
			lengths = append(lengths, len(sequence))
		}
		r, s := rangeOf(lines, nil)
		want := arenatest.Text(r.Lines, arenatest.Sorted(r.Lines, r.Refs, s.coder))
		var sequences [][]arena.Ref
		rest := slices.Clone(r.Refs)
		for _, n := range lengths {
			sequences, rest = append(sequences, rest[:n]), rest[n:]
		}
		s.Merge(r, sequences)
		if got := arenatest.Text(r.Lines, r.Refs); got != want {
			t.Fatalf("seed %d:\ngot  %q\nwant %q", seed, got, want)
		}
	}
}

func TestWideHeapDoesTheWorkOfASmoothHeap(t *testing.T) {
	type key struct {
		line     string
		sequence int
	}
	type tree = forest.Node[key, struct{}]
	for seed := range uint64(200) {
		source := awkward.New(seed)
		lists := make([][]string, awkward.Pick(source, 1, 2, 5, 12, MaxSequences))
		var lines []string
		for i := range lists {
			for range 1 + source.IntN(30) {
				lists[i] = append(lists[i], string(rune('A'+source.IntN(50))))
			}
			slices.Sort(lists[i])
			lines = append(lines, lists[i]...)
		}
		text, refs := arenatest.Build(lines)
		var sequences [][]arena.Ref
		for _, list := range lists {
			sequences, refs = append(sequences, refs[:len(list)]), refs[len(list):]
		}
		var m sequenceMerger
		m.merge(make([]arena.Ref, len(lines)), nil, sequences, text.Text, 0)

		// The same merge, by the heap of package forest.
		linker := forest.Linker[key, struct{}]{Stable: true}
		linker.Compare = func(a, b key) int { return cmp.Or(cmp.Compare(a.line, b.line), cmp.Compare(a.sequence, b.sequence)) }
		var roots []*tree
		addNextLine := func(i int) {
			if len(lists[i]) > 0 {
				roots = append(roots, forest.New(key{lists[i][0], i}, struct{}{}))
				lists[i] = lists[i][1:]
			}
		}
		for i := range lists {
			addNextLine(i)
		}
		for len(roots) > 0 {
			slices.SortFunc(roots, func(a, b *tree) int { return cmp.Compare(a.Key.sequence, b.Key.sequence) })
			var list *tree
			for _, root := range roots {
				list = forest.Concat(list, root)
			}
			least := linker.Combine(list)
			roots = roots[:0]
			for child := least.TakeChildren(); child != nil; child = child.Replace(nil) {
				roots = append(roots, child)
			}
			addNextLine(least.Key.sequence)
		}

		if links, comparisons := m.heap.counts(); links != linker.Links || comparisons != linker.Comparisons {
			t.Fatalf("seed %d: %d links and %d comparisons, want %d and %d", seed, links, comparisons, linker.Links, linker.Comparisons)
		}
	}
}
