package pieces

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// commonDepth returns how many bytes some keys share, given that they share depth.
// Where they have shared a whole symbol they often share many more.
func commonDepth(refs []arena.Ref, text []byte, depth int) int {
	first := refs[0].Offset()
	common := refs[0].Length()
	for _, r := range refs[1:] {
		common = min(common, r.Length())
		for at := depth; at < common; at += 8 {
			if differences := unchecked.LoadLittle(text, first+at) ^ unchecked.LoadLittle(text, r.Offset()+at); differences != 0 {
				common = min(common, at+bits.TrailingZeros64(differences)/8)
			}
		}
		if common == depth {
			break
		}
	}
	return common
}

// loadSymbols sets symbols to those of some keys at a depth, and returns their varyingBits.
func loadSymbols(symbols []uint64, refs []arena.Ref, text []byte, depth int) (varying uint64) {
	symbols = symbols[:len(refs)]
	first := refs[0].Symbol(text, depth)
	for i, r := range refs {
		symbol := r.Symbol(text, depth)
		symbols[i] = symbol
		varying = varying | (symbol ^ first)
	}
	return varying
}

// varyingBits returns those in which some symbols differ.
func varyingBits(symbols []uint64) (varying uint64) {
	for _, symbol := range symbols {
		varying |= symbol ^ symbols[0]
	}
	return varying
}
