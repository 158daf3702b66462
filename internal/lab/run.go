package lab

import (
	"cmp"
	"context"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
)

// Options configures a run of an experiment.
type Options struct {
	Seed uint64
	// AsPublished makes delete-min in a smooth or slim heap move the last child to the front of the root list.
	// The paper's text does not describe that step, but its figures can be reproduced only with it.
	AsPublished bool
	// Progress, if not nil, is called after each input, and may be called concurrently.
	Progress func()
}

// A Point holds the counts of each of Heaps for the value X of an experiment's parameter.
type Point struct {
	X                  float64
	Keys               int
	Links, Comparisons [3]Summary
}

// A Summary describes the values that one count took in all repetitions.
type Summary struct{ Mean, Min, Max float64 }

// NumInputs returns the number of inputs that Run gives to each heap.
func (e Experiment) NumInputs() int { return len(e.Values) * e.Repeats }

// Run returns a Point for each value of the parameter, using all cores. The result depends only on the options.
func (e Experiment) Run(ctx context.Context, options Options) ([]Point, error) {
	points := make([]Point, len(e.Values))
	for i, x := range e.Values {
		points[i] = Point{X: x, Keys: cmp.Or(e.keys, int(x))}
	}
	var links, comparisons [3][]float64
	for h := range Heaps {
		links[h] = make([]float64, e.NumInputs())
		comparisons[h] = make([]float64, e.NumInputs())
	}
	pool := parallel.NewPool(runtime.GOMAXPROCS(0))
	defer pool.Close()
	err := pool.Each(ctx, e.NumInputs(), func(_, i int) error {
		p := points[i/e.Repeats]
		work := e.input(rand.New(rand.NewPCG(options.Seed, uint64(i))), p.Keys, p.X)
		for h, kind := range Heaps {
			q := newQueue(kind, options.AsPublished)
			work(q)
			links[h][i] = float64(q.linker.Links)
			comparisons[h][i] = float64(q.linker.Comparisons)
		}
		if options.Progress != nil {
			options.Progress()
		}
		return nil
	})
	for i := range points {
		for h := range Heaps {
			points[i].Links[h] = summarize(links[h][i*e.Repeats:][:e.Repeats])
			points[i].Comparisons[h] = summarize(comparisons[h][i*e.Repeats:][:e.Repeats])
		}
	}
	return points, err
}

func summarize(counts []float64) Summary {
	sum := 0.0
	for _, n := range counts {
		sum += n
	}
	return Summary{sum / float64(len(counts)), slices.Min(counts), slices.Max(counts)}
}

const pairingIndex = 2 // the index of heap.Pairing in Heaps

// ExtraLinks returns the percentage by which the pairing heap's links exceed the links of Heaps[h].
func (p Point) ExtraLinks(h int) float64 { return 100*p.Links[pairingIndex].Mean/p.Links[h].Mean - 100 }

// ExtraComparisons returns the percentage by which the comparisons of Heaps[h] exceed the pairing heap's.
func (p Point) ExtraComparisons(h int) float64 {
	return 100*p.Comparisons[h].Mean/p.Comparisons[pairingIndex].Mean - 100
}
