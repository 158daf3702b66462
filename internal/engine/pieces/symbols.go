package pieces

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// commonDepth returns the length of the common prefix of the keys, which are
// known to share depth bytes. Keys that have shared a whole symbol often share
// many more.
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

// loadSymbols sets symbols to the symbols of the keys at depth, and returns the
// bits in which they differ.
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

// varyingBits returns the bits that are not the same in all symbols.
func varyingBits(symbols []uint64) (varying uint64) {
	for _, symbol := range symbols {
		varying |= symbol ^ symbols[0]
	}
	return varying
}
