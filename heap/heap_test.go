package heap

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/internal/engine/forest"
)

type (
	intHeap   = Heap[int, int]
	intHandle = Handle[int, int]
	intNode   = forest.Node[int, item[int]]
)

func siblings[K, V any](list *forest.Node[K, V]) (all []*forest.Node[K, V]) {
	for n := list; n != nil && (n != list || all == nil); n = n.Right {
		all = append(all, n)
	}
	return all
}

// checkInvariants walks every list of h.
func checkInvariants(t *testing.T, h *intHeap) {
	t.Helper()
	count := 0
	var walk func(list, parent *intNode, floor int, buffered bool)
	walk = func(list, parent *intNode, floor int, buffered bool) {
		for i, n := range siblings(list) {
			count++
			switch {
			case n.Key < floor:
				t.Fatalf("key %d stands below or after %d", n.Key, floor)
			case n.Right.Left != n:
				t.Fatalf("the list is broken at key %d", n.Key)
			case i == 0 && n.Parent != parent, i > 0 && n.Parent != nil:
				t.Fatalf("key %d has the wrong parent", n.Key)
			case n.IsChild != (parent != nil), n.Value.buffered != buffered, !h.Contains(intHandle{n}):
				t.Fatalf("key %d is wrongly marked", n.Key)
			}
			walk(n.Child, n, n.Key, false)
		}
	}
	if h.roots != nil {
		walk(h.roots, nil, h.roots.Key, false)
	}
	for _, n := range h.buffer {
		walk(n, nil, h.buffer[len(h.buffer)-1].Key, true)
	}
	if count != h.Len() {
		t.Fatalf("found %d nodes, but Len() = %d", count, h.Len())
	}
}

// A model pairs a heap with a plain list of the items that should be in it.
type model struct {
	heap *intHeap
	live []intHandle
	keys map[intHandle]int
}

func (m *model) remove(x intHandle) {
	m.live = slices.DeleteFunc(m.live, func(y intHandle) bool { return x == y })
}

func (m *model) step(t *testing.T, rng *rand.Rand, other *model) {
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	switch op := rng.IntN(100); {
	case op < 35 || len(m.live) == 0:
		key := rng.IntN(60)
		x := m.heap.Insert(key, len(m.keys))
		m.live, m.keys[x] = append(m.live, x), key
	case op < 70:
		x := m.live[rng.IntN(len(m.live))]
		m.keys[x] -= rng.IntN(8)
		must(m.heap.DecreaseKey(x, m.keys[x]))
	case op < 85:
		x := m.live[rng.IntN(len(m.live))]
		must(m.heap.Delete(x))
		m.remove(x)
	case op < 98:
		want := m.keys[slices.MinFunc(m.live, func(a, b intHandle) int { return m.keys[a] - m.keys[b] })]
		promised, _ := m.heap.Min()
		if key, value, _ := m.heap.DeleteMin(); key != want || value != promised.Value() {
			t.Fatalf("DeleteMin() = %d, %d; want %d, %d", key, value, want, promised.Value())
		}
		m.remove(promised)
	default:
		must(m.heap.Meld(other.heap))
		m.live, other.live = append(m.live, other.live...), nil
	}
}

func TestRandomOperationsMatchAModel(t *testing.T) {
	var configs [][]Option
	for _, kind := range kinds {
		for _, decrease := range []DecreaseMethod{SimpleDecrease, BufferedDecrease} {
			for _, del := range []DeleteMethod{EagerDelete, LazyDelete, DeleteViaMin} {
				configs = append(configs, []Option{kind, decrease, del})
			}
		}
	}
	for i, options := range configs {
		t.Run(fmt.Sprint(options), func(t *testing.T) {
			rng, keys := rand.New(rand.NewPCG(6, uint64(i))), map[intHandle]int{}
			a := &model{heap: New[int, int](options...), keys: keys}
			b := &model{heap: New[int, int](configs[rng.IntN(len(configs))]...), keys: keys}
			for range 3000 {
				a.step(t, rng, b)
				checkInvariants(t, a.heap)
				if a.heap.Len() != len(a.live) {
					t.Fatalf("Len() = %d, want %d", a.heap.Len(), len(a.live))
				}
				a, b = b, a
			}
		})
	}
}

func TestMisuseIsReportedAndHarmless(t *testing.T) {
	h, other := New[int, int](), New[int, int]()
	removed, kept, foreign := h.Insert(1, 10), h.Insert(2, 20), other.Insert(3, 30)
	h.DeleteMin()
	for name, c := range map[string]struct{ got, want error }{
		"delete removed":   {h.Delete(removed), ErrNotInHeap},
		"decrease removed": {h.DecreaseKey(removed, 0), ErrNotInHeap},
		"delete foreign":   {h.Delete(foreign), ErrNotInHeap},
		"decrease foreign": {h.DecreaseKey(foreign, 0), ErrNotInHeap},
		"delete zero":      {h.Delete(intHandle{}), ErrNotInHeap},
		"raise":            {h.DecreaseKey(kept, 3), ErrKeyIncreased},
		"meld itself":      {h.Meld(h), ErrSelfMeld},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
	checkInvariants(t, h)
	checkInvariants(t, other)
	if key, value, _ := h.DeleteMin(); key != 2 || value != 20 || foreign.Key() != 3 {
		t.Errorf("misuse changed an item")
	}
	if _, _, ok := h.DeleteMin(); ok {
		t.Error("DeleteMin found an item in an empty heap")
	}
	if _, ok := h.Min(); ok {
		t.Error("Min found an item in an empty heap")
	}
}

func TestMeldHandsOverHandles(t *testing.T) {
	a, b := New[int, int](), New[int, int]()
	x := b.Insert(5, 0)
	if err := a.Meld(b); err != nil {
		t.Fatal(err)
	}
	y := b.Insert(6, 0)
	if !a.Contains(x) || b.Contains(x) || a.Contains(y) || !b.Contains(y) {
		t.Error("a handle belongs to the wrong heap")
	}
}
