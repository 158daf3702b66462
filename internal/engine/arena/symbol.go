package arena

import (
	"math"

	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// SymbolSize is how many bytes of a key are compared at a time.
//
// A symbol is a big-endian uint64 that holds SymbolSize bytes of a key, padded
// with zeros. Its last byte is the number of bytes that were left in the key,
// capped at 8. Because of that count, symbols order keys that end in NULs
// correctly, and show where a key ends:
//
//	"ab"         'a' 'b'  0   0   0   0   0   2
//	"abcdefghi"  'a' 'b' 'c' 'd' 'e' 'f' 'g'  8
const SymbolSize = 7

// Symbol returns the symbol that starts at byte depth of the key r. The key
// must have at least depth bytes.
func (r Ref) Symbol(text []byte, depth int) uint64 {
	left := min(uint(r.Length()-depth), uint(len(symbolMasks)-1))
	return (unchecked.Load(text, r.Offset()+depth) | 0xFF) & symbolMasks[left]
}

// symbolMasks has the mask for each number of bytes left. It has far more than
// the 9 distinct entries, so that the branch that caps its index is
// predictable.
var symbolMasks = func() (masks [256]uint64) {
	for left := range masks {
		masks[left] = ^(math.MaxUint64 >> (8 * min(left, SymbolSize))) | uint64(min(left, SymbolSize+1))
	}
	return masks
}()

// Continues reports whether the key has more bytes after this symbol.
func Continues(symbol uint64) bool { return byte(symbol) > SymbolSize }
