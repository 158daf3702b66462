package merge_test

import (
	"bytes"
	"flag"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
	"github.com/smoothsort/smoothsort/merge"
)

// referenceMerge merges as GNU sort does. It always takes the smallest of the
// lists' first lines, whatever follows that line. A repeat is a line that
// equals the previous line of the output.
func referenceMerge(c *order.Coder, lists [][][]byte) (merged []byte) {
	var lines [][]byte
	for lists = slices.Clone(lists); ; {
		lists = slices.DeleteFunc(lists, func(list [][]byte) bool { return len(list) == 0 })
		if len(lists) == 0 {
			break
		}
		least := 0
		for i := 1; i < len(lists); i++ {
			if c.Compare(lists[i][0], lists[least][0]) < 0 {
				least = i
			}
		}
		lines = append(lines, lists[least][0])
		lists[least] = lists[least][1:]
	}
	for len(lines) > 0 {
		n := 1
		for c.Groups() != order.KeepAll && n < len(lines) && c.Compare(lines[0], lines[n]) == 0 {
			n++
		}
		if c.Groups() == order.CountLines {
			merged = fmt.Appendf(merged, "%7d ", n)
		}
		merged = append(append(merged, lines[0]...), '\n')
		lines = lines[n:]
	}
	return merged
}

// mostlyAscending returns lines that start with a number that mostly grows. The
// text has sections in which lines are in order, slightly out of order, all
// equal, or all less than one line that came far too early.
func mostlyAscending(s awkward.Source, lines int) (text []byte) {
	step, lateness, padding := 2, 1, 0
	for n := 100_000; lines > 0; lines-- {
		early := 0
		if s.OneIn(8000) {
			step, lateness, padding = awkward.Pick(s, 1, 2, 2, 4), awkward.Pick(s, 1, 1, 3, 1000), awkward.Pick(s, 0, 0, 40, 150)
			early = awkward.Pick(s, 0, 0, 10_000)
		}
		n += s.IntN(step)
		text = fmt.Appendf(text, "%d %*s\n", n+early-s.IntN(lateness), padding, awkward.Pick(s, "a", "a", "a", "B"))
	}
	return text
}

var seeds = flag.Uint64("seeds", 6, "the number of cases in TestAnyDisorderIsMergedAsItComes")

func TestAnyDisorderIsMergedAsItComes(t *testing.T) {
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			s := awkward.New(seed)
			spec := order.Spec{Groups: order.GroupPolicy(seed % 3), Stable: s.OneIn(3)}
			o := ordertest.Compile(t, spec, awkward.Pick(s, "1", "1,1", "1,1n", "1f"))
			var srcs []merge.Source
			var lists [][][]byte
			var total merge.Stats
			count := awkward.Pick(s, 1, 2, 3, 9)
			for range count {
				text := mostlyAscending(s, awkward.Pick(s, 0, 1, 4, 4, 4)*40_000/count)
				srcs, lists = append(srcs, source(string(text))), append(lists, awkward.Lines(text, '\n'))
				total.Lines += int64(bytes.Count(text, []byte{'\n'}))
				total.Bytes += int64(len(text))
			}
			want := referenceMerge(order.NewCoder(o), lists)
			for _, workers := range []int{1, 2, 5} {
				options := merge.Options{
					Order: o, Workers: workers, Memory: awkward.Pick[int64](s, 0, 1), FanIn: awkward.Pick(s, 0, 0, 2),
					Heap: awkward.Pick(s, heap.Slim, heap.Smooth, heap.Pairing), Spill: inMemory(new(int)),
				}
				var got bytes.Buffer
				stats, err := merge.Merge(t.Context(), &got, srcs, options)
				if err != nil || !bytes.Equal(got.Bytes(), want) || stats.Lines != total.Lines || stats.Bytes != total.Bytes {
					t.Fatalf("%+v: %v, %+v, or output differs at byte %d", options, err, stats, scan.SharedPrefix(got.Bytes(), want))
				}
			}
		})
	}
}

func TestEachKeyIsMadeOnce(t *testing.T) {
	const sources, lines = 3, 100_000
	var made atomic.Int64
	count := func(dst, text []byte) []byte {
		made.Add(1)
		return append(dst, text...)
	}
	var srcs []merge.Source
	for i := range sources {
		var text []byte
		for n := range lines {
			text = fmt.Appendf(text, "%07d and some more text\n", sources*(n^1)+i) // every second line is late
		}
		srcs = append(srcs, source(string(text)))
	}
	options := merge.Options{Order: ordertest.Compile(t, order.Spec{Recode: count}, "1,1f"), Workers: 2}
	stats, err := merge.Merge(t.Context(), new(bytes.Buffer), srcs, options)
	if err != nil || made.Load() != sources*lines || stats.Links < sources*lines/2 {
		t.Errorf("%v; %d keys were made for %+v", err, made.Load(), stats)
	}
}
