package merge_test

import (
	"bytes"
	"cmp"
	"iter"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"go.uber.org/goleak"

	"github.com/smoothsort/smoothsort/merge"
)

// A tagged value is ordered by its key alone, so its tag shows whether a merge was stable.
type tagged struct{ key, tag int }

func compareKeys(a, b tagged) int { return cmp.Compare(a.key, b.key) }

func TestSeqsAgreesWithAStableSort(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		distinctKeys := 1 + random.IntN(200)
		var all []tagged
		seqs := make([]iter.Seq[tagged], random.IntN(40))
		for i := range seqs {
			values := make([]tagged, random.IntN(3)*random.IntN(30)) // a third of the sequences are empty
			for j := range values {
				values[j] = tagged{key: random.IntN(distinctKeys), tag: len(all) + j}
			}
			slices.SortStableFunc(values, compareKeys)
			seqs[i] = slices.Values(values)
			all = append(all, values...)
		}
		slices.SortStableFunc(all, compareKeys)

		merged := merge.Seqs(compareKeys, seqs...)
		clear(seqs)
		for range 2 { // the result can be used again
			if got := slices.Collect(merged); !slices.Equal(got, all) {
				t.Fatalf("seed %d: got %v, want %v", seed, got, all)
			}
		}
	}
}

func TestSeqsLosesNothingFromUnsortedSequences(t *testing.T) {
	got := slices.Sorted(merge.Seqs(cmp.Compare, slices.Values([]int{5, 1, 3}), slices.Values([]int{4, 6, 2})))
	if !slices.Equal(got, []int{1, 2, 3, 4, 5, 6}) {
		t.Errorf("got %v", got)
	}
}

// A counter is an endless sequence that records how it is used.
type counter struct {
	start, step int
	yielded     int
	running     bool
}

func (c *counter) values(yield func(int) bool) {
	c.running = true
	defer func() { c.running = false }()
	for value := c.start; ; value += c.step {
		c.yielded++
		if !yield(value) {
			return
		}
	}
}

func TestSeqsReadsOnlyWhatItNeeds(t *testing.T) {
	even, odd := &counter{start: 0, step: 2}, &counter{start: 1, step: 2}
	merged := merge.Seqs(cmp.Compare, even.values, odd.values)
	if even.yielded+odd.yielded != 0 {
		t.Error("a sequence was read before the loop started")
	}
	for value := range merged {
		if value == 4 {
			break
		}
	}
	if even.yielded != 3 || odd.yielded != 3 { // 0, 2, 4 and 1, 3, 5
		t.Errorf("the sequences yielded %d and %d values, want 3 and 3", even.yielded, odd.yielded)
	}
	if even.running || odd.running {
		t.Error("a sequence is still running after the break")
	}
}

func TestSeqsAllowsASequenceToReuseItsBuffer(t *testing.T) {
	letters := func(text string) iter.Seq[[]byte] {
		return func(yield func([]byte) bool) {
			buffer := make([]byte, 1)
			for _, buffer[0] = range []byte(text) {
				if !yield(buffer) {
					return
				}
			}
		}
	}
	var got []byte
	for letter := range merge.Seqs(bytes.Compare, letters("adeh"), letters("bcfg")) {
		got = append(got, letter...)
	}
	if string(got) != "abcdefgh" {
		t.Errorf("got %s", got)
	}
}

func TestSeqsStopsEverySequenceAfterAPanic(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	for _, place := range []string{"first value", "later value", "comparison", "loop body"} {
		panicAt := func(here string) {
			if here == place {
				panic(place)
			}
		}
		failing := func(yield func(int) bool) {
			panicAt("first value")
			if yield(3) {
				panicAt("later value")
			}
		}
		compare := func(a, b int) int {
			panicAt("comparison")
			return cmp.Compare(a, b)
		}
		before, after := &counter{step: 1}, &counter{step: 1}
		func() {
			defer func() {
				if got := recover(); got != place {
					t.Errorf("%s: recovered %v", place, got)
				}
			}()
			for range merge.Seqs(compare, before.values, failing, after.values) {
				panicAt("loop body")
			}
		}()
		if before.running || after.running {
			t.Errorf("%s: a sequence is still running", place)
		}
	}
}

func TestSeqsMakesLogarithmicallyManyComparisons(t *testing.T) {
	const sequences, length = 1024, 50
	random := rand.New(rand.NewPCG(5, 6))
	seqs := make([]iter.Seq[int], sequences)
	for i := range seqs {
		values := make([]int, length)
		for j := range values {
			values[j] = random.Int()
		}
		slices.Sort(values)
		seqs[i] = slices.Values(values)
	}
	comparisons := 0
	counting := func(a, b int) int {
		comparisons++
		return cmp.Compare(a, b)
	}
	values := len(slices.Collect(merge.Seqs(counting, seqs...)))
	if most := 2 * bits.Len(sequences) * values; values != sequences*length || comparisons > most {
		t.Errorf("%d comparisons for %d values, want at most %d", comparisons, values, most)
	}
}
