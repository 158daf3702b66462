package heap

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/internal/engine/forest"
	"github.com/smoothsort/smoothsort/internal/lab/permutation"
)

var kinds = []Kind{Smooth, Slim, Pairing}

func eachKind(t *testing.T, test func(*testing.T, Kind)) {
	for _, kind := range kinds {
		t.Run(kind.String(), func(t *testing.T) { t.Parallel(); test(t, kind) })
	}
}

func keysOf(p []int) []uint64 {
	keys := make([]uint64, len(p))
	for i, v := range p {
		keys[i] = uint64(v)
	}
	return keys
}

func eachPermutation(keys []uint64, from int, visit func([]uint64)) {
	if from == len(keys) {
		visit(keys)
	}
	for i := from; i < len(keys); i++ {
		keys[from], keys[i] = keys[i], keys[from]
		eachPermutation(keys, from+1, visit)
		keys[from], keys[i] = keys[i], keys[from]
	}
}

// checkAgainstNaive compares Kernel.Sort with naiveSort. It sorts both with and without a tie function,
// because a Kernel uses smallHeap only without one.
func checkAgainstNaive(t *testing.T, kind Kind, keys []uint64) {
	t.Helper()
	want, links := naiveSort(kind, keys)
	plain, tied := NewKernel(kind), NewKernel(kind)
	if got := plain.Sort(keys, nil); !slices.Equal(got, want) {
		t.Fatalf("Sort(%v) = %v, want %v", keys, got, want)
	}
	if got := tied.Sort(keys, func(int, int) int { return 0 }); !slices.Equal(got, want) {
		t.Fatalf("Sort(%v, tie) = %v, want %v", keys, got, want)
	}
	if c := plain.Counts(); c.Links != links || c != tied.Counts() || c.Comparisons > 2*links {
		t.Fatalf("Sort(%v) counted %v and %v, want %d links", keys, c, tied.Counts(), links)
	}
}

func TestKernelFollowsTheNaiveRule(t *testing.T) {
	eachKind(t, func(t *testing.T, kind Kind) {
		for n := range 9 {
			eachPermutation(keysOf(permutation.Identity(n)), 0, func(keys []uint64) { checkAgainstNaive(t, kind, keys) })
		}
		rng := rand.New(rand.NewPCG(1, 1))
		for n := range 300 {
			keys, distinct := make([]uint64, n), 1+rng.Uint64N(500)
			for i := range keys {
				keys[i] = rng.Uint64N(distinct)
			}
			checkAgainstNaive(t, kind, keys)
		}
	})
}

func TestKernelCountsPerKey(t *testing.T) {
	type figures struct{ links, comparisons float64 }
	for _, c := range []struct {
		name string
		runs int
		make func(*rand.Rand) []int
		want map[Kind]figures
	}{
		{"uniform", 1, func(r *rand.Rand) []int { return r.Perm(1 << 17) },
			map[Kind]figures{Smooth: {13.3, 24.5}, Slim: {15.0, 23.6}, Pairing: {19.9, 19.9}}},
		{"separable", 10, func(r *rand.Rand) []int { return permutation.Separable(r, 1<<17) },
			map[Kind]figures{Smooth: {2.9, 3.9}, Slim: {2.2, 3.3}, Pairing: {3.5, 3.5}}},
		{"blocks", 60, func(r *rand.Rand) []int { return permutation.Blocks(r, 10000, 2000) },
			map[Kind]figures{Smooth: {3.9, 5.9}, Slim: {4.0, 5.9}, Pairing: {7.0, 7.0}}},
	} {
		for kind, want := range c.want {
			rng, k, n := rand.New(rand.NewPCG(2, 2)), NewKernel(kind), 0
			for range c.runs {
				n += len(k.Sort(keysOf(c.make(rng)), nil))
			}
			got := figures{float64(k.Counts().Links) / float64(n), float64(k.Counts().Comparisons) / float64(n)}
			if math.Abs(got.links-want.links) > 0.2 || math.Abs(got.comparisons-want.comparisons) > 0.2 {
				t.Errorf("%s, %v: %.2f per key, want %.1f", c.name, kind, got, want)
			}
		}
	}
}

func TestKernelAsksTieAboutEqualKeys(t *testing.T) {
	eachKind(t, func(t *testing.T, kind Kind) {
		words := []string{"pear", "peach", "fig", "peach", "pea"}
		got := NewKernel(kind).Sort([]uint64{'p', 'p', 'f', 'p', 'p'}, func(i, j int) int { return cmp.Compare(words[i], words[j]) })
		if want := []uint32{2, 4, 1, 3, 0}; !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestKernelReplaceMinKeepsTheSmallestOnTop(t *testing.T) {
	eachKind(t, func(t *testing.T, kind Kind) {
		rng, k := rand.New(rand.NewPCG(3, 3)), NewKernel(kind)
		keys := keysOf(rng.Perm(37))
		k.Load(keys, nil)
		for range 5000 {
			i, _ := k.Min()
			if want := slices.Index(keys, slices.Min(keys)); i != want {
				t.Fatalf("Min() = %d, want %d in %v", i, want, keys)
			}
			keys[i] += rng.Uint64N(20)
			k.ReplaceMin(keys[i])
		}
	})
}

func TestKernelReusesItsMemory(t *testing.T) {
	keys, k := keysOf(rand.New(rand.NewPCG(4, 4)).Perm(256)), NewKernel(Smooth)
	if n := testing.AllocsPerRun(10, func() { k.Sort(keys, nil); k.Sort(keys[:20], nil) }); n != 0 {
		t.Errorf("%v allocations a run", n)
	}
}

func TestKernelAndHeapMakeTheSameLinks(t *testing.T) {
	eachKind(t, func(t *testing.T, kind Kind) {
		keys := keysOf(rand.New(rand.NewPCG(5, 5)).Perm(500))
		k, h := NewKernel(kind), New[uint64, int](kind)
		k.Load(keys, nil)
		for _, key := range keys {
			h.roots = forest.Concat(h.roots, forest.New(key, item[int]{}))
		}
		h.roots, h.len = h.linker.Combine(h.roots), len(keys)

		var compare func(i index, n *forest.Node[uint64, item[int]])
		compare = func(i index, n *forest.Node[uint64, item[int]]) {
			var inKernel []index
			for c := k.nodes[i].first; c != none; c = k.nodes[c].next {
				inKernel = append(inKernel, c)
			}
			inHeap := siblings(n.Child)
			if k.nodes[i].key != n.Key || len(inKernel) != len(inHeap) {
				t.Fatalf("the trees differ at key %d", n.Key)
			}
			for j, c := range inKernel {
				compare(c, inHeap[j])
			}
		}
		for range keys {
			compare(k.root, h.roots)
			k.DeleteMin()
			h.DeleteMin()
		}
		if k.Counts() != h.Counts() {
			t.Errorf("kernel counted %v, heap %v", k.Counts(), h.Counts())
		}
	})
}
