package arena

import (
	"math"
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// WideSymbolSize is how many bytes of a key a WideSymbol holds.
const WideSymbolSize = 30

// A WideSymbol is like a symbol (see SymbolSize), but holds enough of a key to tell most lines from their neighbours in
// sorted order. It compares as a number of 32 bytes: WideSymbolSize bytes of the key, padded with zeros; the number of
// bytes that were left in the key, capped at WideSymbolSize; and a tag, which orders symbols that are otherwise equal.
type WideSymbol struct{ first, second, third, last uint64 }

// Load sets s to the symbol that starts at byte depth of the key r. The key must have at least depth bytes.
func (s *WideSymbol) Load(text []byte, r Ref, depth int, tag uint8) {
	mask := &wideMasks[min(uint(r.Length()-depth), uint(len(wideMasks)-1))]
	at := r.Offset() + depth
	s.first = unchecked.Load(text, at) & mask.first
	s.second = unchecked.Load(text, at+8) & mask.second
	s.third = unchecked.Load(text, at+16) & mask.third
	s.last = (unchecked.Load(text, at+24)|0xFFFF)&mask.last | uint64(tag)
}

// wideMasks has the mask for each number of bytes left, in the manner of symbolMasks.
var wideMasks = func() (masks [128]WideSymbol) {
	for left := range masks {
		size := min(left, WideSymbolSize)
		word := func(start int) uint64 { return ^(math.MaxUint64 >> (8 * max(size-start, 0))) }
		masks[left] = WideSymbol{word(0), word(8), word(16), word(24) | uint64(size)<<8}
	}
	return masks
}()

// Below returns 1 if s is less than t, and otherwise 0, without a branch.
func (s *WideSymbol) Below(t *WideSymbol) uint64 {
	_, borrow := bits.Sub64(s.last, t.last, 0)
	_, borrow = bits.Sub64(s.third, t.third, borrow)
	_, borrow = bits.Sub64(s.second, t.second, borrow)
	_, borrow = bits.Sub64(s.first, t.first, borrow)
	return borrow
}

// SameKey reports whether s and t are equal but for their tags.
func (s *WideSymbol) SameKey(t *WideSymbol) bool {
	return (s.first^t.first)|(s.second^t.second)|(s.third^t.third)|(s.last^t.last)>>8 == 0
}

// Size returns how many bytes of the key s holds.
func (s *WideSymbol) Size() int { return int(uint8(s.last >> 8)) }
