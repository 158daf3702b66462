package heap

import (
	"flag"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/internal/lab/permutation"
)

// Lemma 3 of the paper.
func TestARootWinsAtMostOneLinkOnEachSide(t *testing.T) {
	for _, kind := range []Kind{Smooth, Slim} {
		rng, h := rand.New(rand.NewPCG(7, 7)), New[int, int](kind)
		for range 2000 {
			for range 1 + rng.IntN(4) {
				h.Insert(rng.IntN(300), 0)
			}
			roots := append(siblings(h.roots.Child), siblings(h.roots)[1:]...)
			h.DeleteMin()
			for i, n := range roots {
				var left, right int
				for _, child := range siblings(n.Child) {
					if j := slices.Index(roots, child); j > i {
						right++
					} else if j >= 0 {
						left++
					}
				}
				if left > 1 || right > 1 {
					t.Fatalf("%v: a root won %d left and %d right links", kind, left, right)
				}
			}
		}
	}
}

// Section 3 of the paper: an insert adds 2 to the potential, and a delete-min
// costs one plus its links.
func TestLinksStayWithinTheAmortizedBound(t *testing.T) {
	const n = 1 << 14
	rng := rand.New(rand.NewPCG(8, 8))
	for kind, factor := range map[Kind]float64{Slim: 3, Smooth: 4} {
		for _, keys := range [][]int{rng.Perm(n), permutation.Identity(n), permutation.Separable(rng, n)} {
			h, allowance := New[int, int](kind), 0.0
			for len(keys) > 0 || h.Len() > 0 {
				if len(keys) > 0 && (h.Len() == 0 || rng.IntN(3) > 0) {
					h.Insert(keys[0], 0)
					keys, allowance = keys[1:], allowance+2
					continue
				}
				allowance += 5 + factor*math.Log2(float64(h.Len())) - 1
				h.DeleteMin()
				if links := h.Counts().Links; float64(links) > allowance {
					t.Fatalf("%v: %d links, bound %.0f", kind, links, allowance)
				}
			}
		}
	}
}

// Theorem 2 of the paper.
func TestPermanentNodesDoNotSlowDeletions(t *testing.T) {
	const deletions, temporary = 50000, 8
	for _, kind := range []Kind{Smooth, Slim} {
		linksPerDeletion := func(permanent int) float64 {
			rng, h := rand.New(rand.NewPCG(9, 9)), New[int, int](kind)
			for range permanent {
				h.Insert(1<<30+rng.IntN(1<<30), 0)
			}
			for range deletions / temporary {
				for range temporary {
					h.Insert(rng.IntN(1<<30), 0)
				}
				for range temporary {
					h.DeleteMin()
				}
			}
			// Each permanent node may lose one link that is never undone.
			return float64(h.Counts().Links-int64(permanent)) / deletions
		}
		if few, many := linksPerDeletion(10), linksPerDeletion(200000); many > few+0.1 {
			t.Errorf("%v: %.2f links a deletion beside 10 permanent nodes, %.2f beside 200,000", kind, few, many)
		}
	}
}

// If the heaps recursed once for each key, the default number of keys would overflow the test's small stack.
var sortedKeys = flag.Int("keys", 200_000, "the number of keys in TestSortedKeysNeedNoStack")

func TestSortedKeysNeedNoStack(t *testing.T) {
	n := *sortedKeys
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10))
	keys := keysOf(permutation.Identity(n))
	for _, kind := range kinds {
		if order := NewKernel(kind).Sort(keys, nil); !slices.IsSorted(order) {
			t.Errorf("%v: the kernel misordered sorted keys", kind)
		}
		h := New[int, struct{}](kind)
		for i := range n {
			h.Insert(i, struct{}{})
		}
		for i := range n {
			if key, _, _ := h.DeleteMin(); key != i {
				t.Fatalf("%v: got key %d, want %d", kind, key, i)
			}
		}
	}
}
