package runs

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// sortLines returns lines as sorted text, and the Stats of the sort.
func sortLines(t *testing.T, options Options, lines []string) (string, Stats) {
	t.Helper()
	b := filledBuilder(t, options, strings.Join(lines, "\n")+"\n")
	defer b.Close() // a test may sort many times, and each Builder reserves addresses for a whole budget
	var out bytes.Buffer
	if err := b.Flush(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	return out.String(), b.Stats()
}

// inBlocks returns the lines as k blocks, each sorted.
func inBlocks(lines []string, k int, compare func(a, b string) int) []string {
	lines = slices.Clone(lines)
	for i := range k {
		slices.SortStableFunc(lines[i*len(lines)/k:(i+1)*len(lines)/k], compare)
	}
	return lines
}

func TestPresortedInputNeedsFewerLinks(t *testing.T) {
	const n = 120_000
	rng := rand.New(rand.NewPCG(1, 2))
	shuffled := make([]string, n)
	for i := range shuffled {
		shuffled[i] = fmt.Sprintf("https://example/%d/item?id=%d", rng.IntN(500), rng.Int())
	}
	sorted := inBlocks(shuffled, 1, strings.Compare)
	reversed := slices.Clone(sorted)
	slices.Reverse(reversed)
	_, base := sortLines(t, Options{}, shuffled)
	if base.Blocks != 0 {
		t.Errorf("shuffled lines have %d blocks", base.Blocks)
	}

	for name, c := range map[string]struct {
		lines           []string
		blocks, inThem  int64
		linksPerHundred int64
	}{
		"sorted":       {sorted, 1, n, 0},
		"reversed":     {reversed, 1, n, 1},
		"files":        {slices.Concat(sorted[n/2:], sorted[n/4:n/2], sorted[:n/4]), 3, n, 1},
		"appended":     {slices.Concat(inBlocks(shuffled[n/100:], 1, strings.Compare), shuffled[:n/100]), 1, n - n/100, 10},
		"interleaving": {inBlocks(shuffled, 2, strings.Compare), 2, n, 40},
	} {
		got, stats := sortLines(t, Options{}, c.lines)
		if got != strings.Join(sorted, "\n")+"\n" {
			t.Errorf("%s: wrong output", name)
		}
		if stats.Blocks != c.blocks || stats.BlockLines < c.inThem || 100*stats.Links > c.linksPerHundred*base.Links {
			t.Errorf("%s: %+v, against %d links when shuffled", name, stats, base.Links)
		}
	}
}

// The blocks ascend or descend, may overlap, and have unsorted lines and equal
// keys among them.
func TestBlocksAreMergedStably(t *testing.T) {
	for seed := range uint64(18) {
		rng := rand.New(rand.NewPCG(seed, 0))
		spec := order.Spec{Groups: order.GroupPolicy(seed % 3), Stable: seed%4 != 0}
		if seed%6 != 5 {
			key, _ := order.ParseKey([]string{"1,1", "1,1nr"}[seed%2])
			spec.Keys = []order.Key{key}
		}
		compiled, _ := order.New(spec)
		coder := order.NewCoder(compiled)
		compare := func(a, b string) int { return coder.Compare([]byte(a), []byte(b)) }

		var lines []string
		for range 2 + rng.IntN(9) {
			block := make([]string, []int{40, 3000, 25_000}[rng.IntN(3)])
			least, keys := rng.IntN(2)*rng.IntN(1e6), []int{50, 1e4, 1e6}[rng.IntN(3)]
			for i := range block {
				block[i] = fmt.Sprintf("%07d padding to make ranges %d", least+rng.IntN(keys), rng.IntN(3))
			}
			if shape := rng.IntN(8); shape > 0 {
				slices.SortStableFunc(block, compare)
				if shape > 5 {
					block = slices.CompactFunc(block, func(a, b string) bool { return compare(a, b) == 0 })
					slices.Reverse(block)
				}
			}
			lines = append(lines, block...)
		}

		var want strings.Builder
		for rest := inBlocks(lines, 1, compare); len(rest) > 0; {
			n := 1
			for spec.Groups != order.KeepAll && n < len(rest) && compare(rest[0], rest[n]) == 0 {
				n++
			}
			if spec.Groups == order.CountLines {
				fmt.Fprintf(&want, "%7d ", n)
			}
			want.WriteString(rest[0] + "\n")
			rest = rest[n:]
		}
		if got, _ := sortLines(t, Options{Order: compiled, Heap: heap.Kind(1 + rng.IntN(3))}, lines); got != want.String() {
			t.Errorf("seed %d: output differs at byte %d", seed, scan.SharedPrefix([]byte(got), []byte(want.String())))
		}
	}
}

func TestFoldedLinesAreAllWritten(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	lines := make([]string, 150_000)
	for i := range lines {
		// Lines of the same length differ only in bytes that the hash does not
		// cover.
		n := int(rng.ExpFloat64() * 30)
		lines[i] = fmt.Sprintf("the same start %d and so on, and on%s", n%10, strings.Repeat(".", n/10*9))
	}
	got, stats := sortLines(t, Options{}, lines)
	if got != strings.Join(inBlocks(lines, 1, strings.Compare), "\n")+"\n" || stats.Links > stats.Lines/4 {
		t.Errorf("wrong output, or %+v", stats)
	}
}

// The key has few distinct values, so the symbols that ranges are sorted by
// come from the last resort.
func TestLinesThatTieAreSortedByTheLastResort(t *testing.T) {
	const n = 40_000
	rng := rand.New(rand.NewPCG(5, 6))
	lines := make([]string, n)
	for i := range lines {
		lines[i] = fmt.Sprint("the same start, ", rng.IntN(n), ", ", []int{7, 7, 7, 70, rng.IntN(200)}[rng.IntN(5)])
	}
	for _, key := range []string{"5", "5n", "5,5r"} {
		for _, global := range []order.Flags{0, order.Reverse} {
			o := ordertest.Compile(t, order.Spec{Global: global}, key)
			coder := order.NewCoder(o)
			compare := func(a, b string) int { return coder.Compare([]byte(a), []byte(b)) }
			var want strings.Builder
			for _, line := range slices.SortedFunc(slices.Values(lines), compare) {
				want.WriteString(line + "\n" + line + "\n")
			}
			if got, _ := sortLines(t, Options{Order: o}, slices.Concat(lines, lines)); got != want.String() {
				t.Errorf("-k%s: wrong output", key)
			}
		}
	}
}
