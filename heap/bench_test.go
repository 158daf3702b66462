package heap

import (
	"cmp"
	binary "container/heap"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/internal/lab/permutation"
)

// binaryHeap is the baseline: container/heap, with the positions that
// decrease-key needs. The interface of container/heap requires the type any.
type binaryHeap []*binaryItem

type binaryItem struct{ key, position int }

func (h binaryHeap) Len() int           { return len(h) }
func (h binaryHeap) Less(i, j int) bool { return h[i].key < h[j].key }
func (h binaryHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].position, h[j].position = i, j
}
func (h *binaryHeap) Push(x any) {
	x.(*binaryItem).position = len(*h)
	*h = append(*h, x.(*binaryItem))
}
func (h *binaryHeap) Pop() any {
	x := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return x
}

func perKey(b *testing.B, n int) {
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/key")
}

// BenchmarkQueue inserts every key, decreases each some number of times, and
// deletes them all.
func BenchmarkQueue(b *testing.B) {
	const n = 100_000
	random := rand.New(rand.NewPCG(1, 1)).Perm(n)
	for _, c := range []struct {
		name      string
		keys      []int
		decreases int
	}{{"random", random, 0}, {"sorted", permutation.Identity(n), 0}, {"decrease", random, 4 * n}} {
		b.Run(c.name+"/container", func(b *testing.B) {
			for items := make([]*binaryItem, n); b.Loop(); {
				var h binaryHeap
				for i, key := range c.keys {
					items[i] = &binaryItem{key: key}
					binary.Push(&h, items[i])
				}
				for i := range c.decreases {
					items[i%n].key -= random[(i+i/n+1)%n]
					binary.Fix(&h, items[i%n].position)
				}
				for h.Len() > 0 {
					binary.Pop(&h)
				}
			}
			perKey(b, n)
		})
		for _, kind := range kinds {
			b.Run(c.name+"/"+kind.String(), func(b *testing.B) {
				for items := make([]intHandle, n); b.Loop(); {
					h := New[int, int](kind)
					for i, key := range c.keys {
						items[i] = h.Insert(key, i)
					}
					for i := range c.decreases {
						if err := h.DecreaseKey(items[i%n], items[i%n].Key()-random[(i+i/n+1)%n]); err != nil {
							b.Fatal(err)
						}
					}
					for h.Len() > 0 {
						h.DeleteMin()
					}
				}
				perKey(b, n)
			})
		}
	}
}

// BenchmarkSort sorts many different pieces, so that the branch predictor cannot learn one.
func BenchmarkSort(b *testing.B) {
	const n = 1 << 17
	random := keysOf(rand.New(rand.NewPCG(1, 1)).Perm(n))
	for _, c := range []struct {
		name string
		keys []uint64
		size int
	}{{"random", random, 16}, {"random", random, 64}, {"random", random, 256}, {"sorted", keysOf(permutation.Identity(n)), 256}} {
		run := func(name string, sort func([]uint64)) {
			b.Run(fmt.Sprint(c.name, "-", c.size, "/", name), func(b *testing.B) {
				for b.Loop() {
					for piece := range slices.Chunk(c.keys, c.size) {
						sort(piece)
					}
				}
				perKey(b, n)
			})
		}
		var scratch []uint64
		run("SortFunc", func(piece []uint64) {
			scratch = append(scratch[:0], piece...)
			slices.SortFunc(scratch, cmp.Compare)
		})
		for _, kind := range kinds {
			k := NewKernel(kind)
			run(kind.String(), func(piece []uint64) { k.Sort(piece, nil) })
		}
	}
}

// BenchmarkMerge advances the smallest of k ascending random streams.
func BenchmarkMerge(b *testing.B) {
	const n = 1 << 17
	steps := keysOf(rand.New(rand.NewPCG(1, 1)).Perm(n))
	for _, k := range []int{4, 16, 256} {
		b.Run(fmt.Sprint(k, "/binary"), func(b *testing.B) {
			for heads := make([]uint64, k); b.Loop(); {
				for _, step := range steps {
					siftDown(heads, heads[0]+step)
				}
			}
			perKey(b, n)
		})
		for _, kind := range kinds {
			b.Run(fmt.Sprint(k, "/", kind), func(b *testing.B) {
				heads, kernel := make([]uint64, k), NewKernel(kind)
				for kernel.Load(heads, nil); b.Loop(); {
					for _, step := range steps {
						i, _ := kernel.Min()
						heads[i] += step
						kernel.ReplaceMin(heads[i])
					}
				}
				perKey(b, n)
			})
		}
	}
}

// siftDown replaces the top of a binary heap.
func siftDown(h []uint64, key uint64) {
	i := 0
	for child := 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1] < h[child] {
			child++
		}
		if key <= h[child] {
			break
		}
		h[i] = h[child]
	}
	h[i] = key
}
