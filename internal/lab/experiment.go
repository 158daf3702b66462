// Package lab runs the six experiments of section 6 of Hartmann, Kozma, Sinnamon
// and Tarjan, "Analysis of Smooth Heaps and Slim Heaps".
package lab

import (
	"math/rand/v2"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/lab/permutation"
)

// Heaps lists the heaps in the order in which all figures are given.
var Heaps = [3]heap.Kind{heap.Smooth, heap.Slim, heap.Pairing}

// An Experiment sweeps one parameter of a family of inputs.
type Experiment struct {
	Name, Title string
	Parameter   string
	Values      []float64
	Doubling    bool // each value is twice the one before
	Repeats     int
	Published   Published

	keys  int // the number of keys, or 0 if the parameter is that number
	input func(rng *rand.Rand, keys int, x float64) task
}

// Published holds the figures that the paper reports for the last value of an experiment's parameter. A zero
// means that the paper does not report that figure.
type Published struct {
	ExtraLinks       [2]float64 // the percentage by which the pairing heap's links exceed smooth's and slim's
	ExtraComparisons [2]float64 // the percentage by which smooth's and slim's comparisons exceed pairing's
	Links            [3]float64 // per key
	Comparisons      [3]float64
}

// Experiments lists the paper's experiments, with its input sizes and numbers of repetitions.
var Experiments = []Experiment{
	{
		Name: "uniform", Title: "Sorting uniformly random permutations", Parameter: "keys", Values: powersOfTwo(17), Doubling: true, Repeats: 5,
		Published: Published{ExtraLinks: [2]float64{47, 11}, ExtraComparisons: [2]float64{22, 44}},
		input:     func(rng *rand.Rand, n int, _ float64) task { return sortingTask(rng.Perm(n)) },
	},
	{
		Name: "separable", Title: "Sorting separable permutations", Parameter: "keys", Values: powersOfTwo(17), Doubling: true, Repeats: 20,
		Published: Published{ExtraLinks: [2]float64{58, 65}},
		input:     func(rng *rand.Rand, n int, _ float64) task { return sortingTask(permutation.Separable(rng, n)) },
	},
	{
		Name: "localized", Title: "Sorting 10,000 localized keys", Parameter: "ε", Values: steps(0, 30, 1, 100), Repeats: 10, keys: 10_000,
		input: func(rng *rand.Rand, n int, x float64) task { return sortingTask(permutation.Localized(rng, n, x)) },
	},
	{
		Name: "blocks", Title: "Sorting 10,000 keys in sorted blocks", Parameter: "longest block", Values: steps(100, 2000, 100, 1), Repeats: 20, keys: 10_000,
		Published: Published{Links: [3]float64{4, 4, 7}, Comparisons: [3]float64{6, 6, 7}},
		input:     func(rng *rand.Rand, n int, x float64) task { return sortingTask(permutation.Blocks(rng, n, int(x))) },
	},
	{
		Name: "dense", Title: "Dijkstra on random graphs of 500 vertices", Parameter: "edge probability", Values: steps(0, 100, 5, 100), Repeats: 10, keys: 500,
		Published: Published{ExtraLinks: [2]float64{22, 14}, ExtraComparisons: [2]float64{40, 45}},
		input:     func(rng *rand.Rand, n int, x float64) task { return randomGraph(rng, n, x).task },
	},
	{
		Name: "regular", Title: "Dijkstra on random 10-regular graphs", Parameter: "vertices", Values: steps(500, 10_000, 500, 1), Repeats: 10,
		Published: Published{ExtraLinks: [2]float64{23, 6}, ExtraComparisons: [2]float64{36, 48}},
		input:     func(rng *rand.Rand, n int, _ float64) task { return regularGraph(rng, n, 10).task },
	},
}

func powersOfTwo(last int) (values []float64) {
	for i := 1; i <= last; i++ {
		values = append(values, float64(int(1)<<i))
	}
	return values
}

// steps returns first/divisor, (first+step)/divisor, and so on up to last/divisor. It counts in integers so
// that 0.15 does not come out as 0.15000000000000002.
func steps(first, last, step int, divisor float64) (values []float64) {
	for i := first; i <= last; i += step {
		values = append(values, float64(i)/divisor)
	}
	return values
}
