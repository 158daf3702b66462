package main

import (
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/lab/permutation"
)

// maxKeys keeps a permutation, which is made in memory, within a few gigabytes.
const maxKeys = 100_000_000

var families = map[string]func(*rand.Rand, settings) []int{
	"uniform":   func(rng *rand.Rand, s settings) []int { return rng.Perm(s.keys) },
	"separable": func(rng *rand.Rand, s settings) []int { return permutation.Separable(rng, s.keys) },
	"localized": func(rng *rand.Rand, s settings) []int { return permutation.Localized(rng, s.keys, s.epsilon) },
	"blocks": func(rng *rand.Rand, s settings) []int {
		return permutation.Blocks(rng, s.keys, cmp.Or(s.block, s.keys/5, 1))
	},
}

func generate(out io.Writer, s settings) error {
	width := len(strconv.Itoa(s.keys - 1))
	for _, key := range families[s.family](rand.New(rand.NewPCG(s.Seed, 0)), s) {
		if _, err := fmt.Fprintf(out, "%0*d\n", width, key); err != nil {
			return err
		}
	}
	return nil
}
