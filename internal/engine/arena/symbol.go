package arena

import (
	"math"

	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// SymbolSize is how many bytes of a key are compared at a time. A symbol is those, padded
// with zeros, and an eighth that counts the bytes left, up to 8. So symbols order even
// keys that end in NULs, and tell where a key ends.
const SymbolSize = 7

// Symbol returns the symbol of the key r at a depth that it reaches.
func (r Ref) Symbol(text []byte, depth int) uint64 {
	left := min(uint(r.Length()-depth), uint(len(symbolMasks)-1))
	return (unchecked.Load(text, r.Offset()+depth) | 0xFF) & symbolMasks[left]
}

// symbolMasks is long so that the branch that bounds its index is predictable.
var symbolMasks = func() (masks [256]uint64) {
	for left := range masks {
		masks[left] = ^(math.MaxUint64 >> (8 * min(left, SymbolSize))) | uint64(min(left, SymbolSize+1))
	}
	return masks
}()

// Continues reports whether a key goes on after this symbol.
func Continues(symbol uint64) bool { return byte(symbol) > SymbolSize }
