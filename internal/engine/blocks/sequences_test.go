package blocks

import (
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/order"
)

func TestSequencesAreSortedAndHoldEveryLine(t *testing.T) {
	// There are two falling blocks, since they share one buffer when they are reversed.
	m, l, portions, refs := newTestMerger(nil,
		testPortion{lines: []string{"0000012", "0000006"}},
		testPortion{counting(100, 300, -3), falls},
		testPortion{counting(200, 0, 2), rises},
		testPortion{counting(150, 301, -2), falls},
		testPortion{lines: []string{"0000001"}})
	sequences := m.Sequences(l, portions)
	if len(sequences) != 4 {
		t.Fatalf("got %d sequences, want one for each block and one for the other lines", len(sequences))
	}
	for i, sequence := range sequences {
		if !slices.IsSortedFunc(sequence, func(a, b arena.Ref) int { return m.coder.Compare(l.Get(a), l.Get(b)) }) {
			t.Errorf("sequence %d is not sorted", i)
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(slices.Concat(sequences...))), slices.Sorted(slices.Values(refs))) {
		t.Error("the sequences do not hold each line once")
	}
}

func TestSequencesDeclinesRangesThatAnotherMethodOrdersFaster(t *testing.T) {
	even, odd := testPortion{counting(100, 0, 2), rises}, testPortion{counting(100, 1, 2), rises}
	for name, c := range map[string]struct {
		order *order.Order
		parts []testPortion
	}{
		"one block":                     {nil, []testPortion{even}},
		"mostly unsorted":               {nil, []testPortion{even, odd, {lines: counting(200, 0, 1)}}},
		"blocks that do not interleave": {nil, []testPortion{even, {counting(100, 1000, 1), rises}}},
		"an order with keys":            {ordertest.Compile(t, order.Spec{}, "1,1n"), []testPortion{even, odd}},
	} {
		if m, l, portions, _ := newTestMerger(c.order, c.parts...); m.Sequences(l, portions) != nil {
			t.Errorf("%s: got sequences", name)
		}
	}
}
