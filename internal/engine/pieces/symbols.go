package pieces

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
)

// mayShareMuch reports whether the first and the last key agree in most of their symbols at depth. Finding the common
// prefix of all keys then probably saves loading their symbols more than once.
func mayShareMuch(refs []arena.Ref, text []byte, depth int) bool {
	const leadingBytes = 5
	difference := refs[0].Symbol(text, depth) ^ refs[len(refs)-1].Symbol(text, depth)
	return difference>>(64-8*leadingBytes) == 0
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
	// Two symbols are taken at a time, and the last one is taken at the start in case their number is odd.
	first := symbols[0]
	varying = symbols[len(symbols)-1] ^ first
	for i := 1; i < len(symbols); i += 2 {
		varying |= (symbols[i-1] ^ first) | (symbols[i] ^ first)
	}
	return varying
}

// keyBytesIn returns how many bytes of its key a symbol holds. The symbol's last byte is that number, or one more if the
// key continues.
func keyBytesIn(symbol uint64) int { return int(byte(symbol)) - int(oneIf(arena.Continues(symbol))) }
