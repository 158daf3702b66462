package kway

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

var rules = []Rule{{}, {Stable: true}, {Pairing: true}}

func textOf(lines [][]byte) []byte {
	return slices.Grow(bytes.Join(append(slices.Clip(lines), nil), []byte{'\n'}), mem.Slack)
}

// indexLists indexes each list of lines, and returns an EntryRange for each
// that is not empty.
func indexLists(c *index.Comparer, lists [][][]byte) (inputs []EntryRange) {
	for _, lines := range lists {
		x := new(index.Index)
		text := textOf(lines)
		x.Reset(c, make([]index.Entry, len(lines)+3), make([]byte, 2*len(text)+32*len(lines)+order.PrimaryKeySpace))
		x.SetText(text)
		x.Extend(c, math.MaxInt)
		if x.Len() > 0 {
			inputs = append(inputs, EntryRange{x, 1, x.Len() + 1})
		}
	}
	return inputs
}

// merge merges the lists with Merger.Merge if indexed is set, and otherwise
// with MergeSorted.
func merge(t *testing.T, coder *order.Coder, rule Rule, lists [][][]byte, indexed bool) ([]byte, Counts) {
	c := index.NewComparer(coder)
	m := New(c, rule)
	var texts [][]byte
	for _, lines := range lists {
		texts = append(texts, textOf(lines))
	}
	var merged bytes.Buffer
	err := emit.NewQueue(parallel.NewPool(1)).Run(t.Context(), &merged, 1, 4096, func(_, _ int, out *emit.Buffer) {
		if indexed {
			m.Merge(out, indexLists(c, lists))
		} else {
			m.MergeSorted(out, texts)
		}
		m.Close(out, coder.Groups())
	})
	if err != nil {
		t.Fatal(err)
	}
	return merged.Bytes(), m.Counts()
}

func TestMergeIsAStableSort(t *testing.T) {
	for seed := range uint64(400) {
		s := awkward.New(seed)
		spec := order.Spec{Groups: order.GroupPolicy(s.IntN(3)), Stable: s.OneIn(2)}
		if s.OneIn(4) {
			spec.Global = order.Reverse
		}
		if s.OneIn(2) {
			key, _ := order.ParseKey(awkward.Pick(s, "1,1", "2", "1f", "1,1nr", "2,2r", "1n"))
			spec.Keys = []order.Key{key}
		}
		compiled, _ := order.New(spec)
		coder := order.NewCoder(compiled)
		pieces := s.Vocabulary()
		if s.OneIn(20) {
			pieces = append(pieces, strings.Repeat("x", awkward.Pick(s, order.MaxKey, 26_598)-1)) // the lengths at which keys are cut
		}

		lists := make([][][]byte, awkward.Pick(s, 1, 2, 3, 12, 70))
		for i := range lists {
			lists[i] = awkward.Lines(s.Text(pieces, awkward.Pick(s, 1, 10, 2000/len(lists)), '\n'), '\n')
			slices.SortStableFunc(lists[i], coder.Compare)
		}
		all := slices.Concat(lists...)
		slices.SortStableFunc(all, coder.Compare)
		var want []byte
		for n := 0; len(all) > 0; all = all[n:] {
			for n = 1; spec.Groups != order.KeepAll && n < len(all) && coder.Compare(all[0], all[n]) == 0; {
				n++
			}
			if spec.Groups == order.CountLines {
				want = fmt.Appendf(want, "%7d ", n)
			}
			want = append(append(want, all[0]...), '\n')
		}
		if got, _ := merge(t, coder, awkward.Pick(s, rules...), lists, seed%2 == 0); !bytes.Equal(got, want) {
			t.Fatalf("seed %d: output differs at byte %d", seed, scan.SharedPrefix(got, want))
		}
	}
}

func TestLongWinningStreaksTakeFewLinks(t *testing.T) {
	const lines, streak = 50_000, 1000
	lists := make([][][]byte, 3)
	for i := range lines {
		lists[i/streak%3] = append(lists[i/streak%3], fmt.Appendf(nil, "%06d", i))
	}
	for _, rule := range rules {
		for _, indexed := range []bool{false, true} {
			if _, counts := merge(t, order.NewCoder(nil), rule, lists, indexed); counts.Links == 0 || counts.Comparisons > lines/20 {
				t.Errorf("%v, indexed %v: %+v", rule, indexed, counts)
			}
		}
	}
}
