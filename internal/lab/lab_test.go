package lab

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/smoothsort/smoothsort/heap"
)

func TestPublishedFiguresAreReproduced(t *testing.T) {
	for _, e := range Experiments {
		if e.Published == (Published{}) || testing.Short() && e.Doubling {
			continue
		}
		e.Values = e.Values[len(e.Values)-1:]
		points, err := e.Run(t.Context(), Options{Seed: 1, AsPublished: true})
		if err != nil {
			t.Fatal(err)
		}
		p := points[0]
		for h, want := range e.Published.ExtraLinks {
			if got := p.ExtraLinks(h); want != 0 && math.Abs(got-want) > 7 {
				t.Errorf("%s: pairing makes %.0f%% more links than %v, not %.0f%%", e.Name, got, Heaps[h], want)
			}
		}
		for h, want := range e.Published.Links {
			if got := p.Links[h].Mean / float64(p.Keys); want != 0 && math.Abs(got-want) > 1 {
				t.Errorf("%s: %v makes %.1f links a key, not about %.0f", e.Name, Heaps[h], got, want)
			}
		}
	}
}

func TestUnrotatedSortingCountsMatchTheKernel(t *testing.T) {
	keys := rand.New(rand.NewPCG(1, 2)).Perm(3000)
	words := make([]uint64, len(keys))
	for i, key := range keys {
		words[i] = uint64(key)
	}
	for _, kind := range Heaps {
		q, kernel := newQueue(kind, false), heap.NewKernel(kind)
		sortingTask(keys)(q)
		kernel.Sort(words, nil)
		if got := (heap.Counts{Links: q.linker.Links, Comparisons: q.linker.Comparisons}); got != kernel.Counts() {
			t.Errorf("%v: %+v, want %+v", kind, got, kernel.Counts())
		}
	}
}

// The distances are right if each one equals the least sum of a neighbour's distance and the edge to it.
func TestShortestPathsOnRegularGraphs(t *testing.T) {
	for seed := range uint64(30) {
		g := regularGraph(rand.New(rand.NewPCG(seed, 0)), 40, 10)
		reached := g.shortestPaths(newQueue(Heaps[seed%3], seed%2 == 0))
		for u, edges := range g {
			best, neighbours := math.MaxInt, map[int]bool{u: true}
			for _, e := range edges {
				best, neighbours[e.to] = min(best, reached[e.to].Key+e.weight), true
			}
			if len(edges) != 10 || len(neighbours) != 11 || u > 0 && reached[u].Key != best {
				t.Fatalf("seed %d: vertex %d has edges %v, and distance %d rather than %d", seed, u, edges, reached[u].Key, best)
			}
		}
	}
}
