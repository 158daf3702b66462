// Package permutation generates the families of input that are sorted in "Analysis of Smooth Heaps and Slim
// Heaps".
package permutation

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// Identity returns 0, 1, …, n-1.
func Identity(n int) []int {
	p := make([]int, n)
	for i := range p {
		p[i] = i
	}
	return p
}

// Separable returns a random separable permutation. Starting from the identity, it reverses the whole with
// probability 1/2, and then does the same to each half, recursively.
func Separable(rng *rand.Rand, n int) []int {
	p := Identity(n)
	reverseRandomly(rng, p)
	return p
}

func reverseRandomly(rng *rand.Rand, p []int) {
	if len(p) < 2 {
		return
	}
	if rng.IntN(2) == 0 {
		slices.Reverse(p)
	}
	reverseRandomly(rng, p[:len(p)/2])
	reverseRandomly(rng, p[len(p)/2:])
}

// Localized returns the ranks of n Gaussian samples, each centred on its own
// index with a standard deviation of epsilon × n.
func Localized(rng *rand.Rand, n int, epsilon float64) []int {
	samples := make([]float64, n)
	for i := range samples {
		samples[i] = float64(i) + rng.NormFloat64()*epsilon*float64(n)
	}
	byValue := Identity(n)
	slices.SortFunc(byValue, func(i, j int) int { return cmp.Compare(samples[i], samples[j]) })
	p := make([]int, n)
	for rank, i := range byValue {
		p[i] = rank
	}
	return p
}

// Blocks returns a uniform permutation cut into blocks of 1 to longest keys,
// each of them sorted.
func Blocks(rng *rand.Rand, n, longest int) []int {
	p := rng.Perm(n)
	for rest := p; len(rest) > 0; {
		size := min(len(rest), 1+rng.IntN(longest))
		slices.Sort(rest[:size])
		rest = rest[size:]
	}
	return p
}
