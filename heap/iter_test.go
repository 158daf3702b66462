package heap

import (
	"cmp"
	"iter"
	"math/rand/v2"
	"slices"
	"testing"
)

// withPositions yields each key together with its position in keys.
func withPositions(keys []int) iter.Seq2[int, int] {
	return func(yield func(key, position int) bool) {
		for position, key := range keys {
			if !yield(key, position) {
				return
			}
		}
	}
}

func drainKeys(h *Heap[int, int]) (keys []int) {
	for key := range h.Drain() {
		keys = append(keys, key)
	}
	return keys
}

func TestDrainYieldsEveryItemInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, kind := range []Kind{Smooth, Slim, Pairing} {
		for _, size := range []int{0, 1, 2, 1000} {
			keys := make([]int, size)
			for i := range keys {
				keys[i] = random.IntN(100)
			}
			h := Collect(withPositions(keys), kind)
			var got []int
			seen := map[int]bool{}
			for key, position := range h.Drain() {
				if keys[position] != key || seen[position] {
					t.Fatalf("%v heap: got the key %d with the value %d", kind, key, position)
				}
				seen[position] = true
				got = append(got, key)
			}
			if want := slices.Sorted(slices.Values(keys)); !slices.Equal(got, want) || h.Len() != 0 {
				t.Errorf("%v heap: got %v and %d items remain, want %v", kind, got, h.Len(), want)
			}
		}
	}
}

func TestCollectUsesItsOptions(t *testing.T) {
	keys := rand.New(rand.NewPCG(3, 4)).Perm(200)
	collected, inserted := Collect(withPositions(keys), Pairing), New[int, int](Pairing)
	for position, key := range keys {
		inserted.Insert(key, position)
	}
	drainKeys(collected)
	drainKeys(inserted)
	if collected.Counts() != inserted.Counts() {
		t.Errorf("the counts are %+v, want %+v", collected.Counts(), inserted.Counts())
	}
}

func TestInsertAllKeepsEarlierItems(t *testing.T) {
	h := NewFunc[int, int](func(a, b int) int { return cmp.Compare(b, a) })
	h.Insert(2, 0)
	h.InsertAll(withPositions([]int{1, 3}))
	if got := drainKeys(h); !slices.Equal(got, []int{3, 2, 1}) {
		t.Errorf("got %v", got)
	}
}

func TestBreakLeavesTheRemainingItems(t *testing.T) {
	h := Collect(withPositions([]int{4, 2, 3, 1}))
	for key := range h.Drain() {
		if key == 2 {
			break
		}
	}
	if got := drainKeys(h); !slices.Equal(got, []int{3, 4}) {
		t.Errorf("%v remained, want [3 4]", got)
	}
}

func TestDrainSeesChangesMadeInTheLoop(t *testing.T) {
	h := Collect(withPositions([]int{10, 30}))
	last := h.Insert(40, 0)
	var got []int
	for key := range h.Drain() {
		got = append(got, key)
		if key == 10 {
			h.Insert(20, 0)
			if err := h.DecreaseKey(last, 15); err != nil {
				t.Fatal(err)
			}
		}
	}
	if !slices.Equal(got, []int{10, 15, 20, 30}) {
		t.Errorf("got %v", got)
	}
}
