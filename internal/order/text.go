package order

import (
	"encoding/binary"
	"slices"

	"github.com/smoothsort/smoothsort/internal/mem"
)

// appendText appends text and a 0 to end it. To keep that 0 the smallest thing
// that can follow, the bytes 0 and 1 are written as 1 1 and 1 2.
func appendText(dst, text []byte) []byte {
	start := len(dst)
	if cap(text)-len(text) >= 8 {
		// Copy by words while watching for a byte below 2, which is rare.
		const twos, tops = 0x0202020202020202, 0x8080808080808080
		dst = slices.Grow(dst, len(text)+8)
		from, to, low := text[:len(text)+8], dst[start:start+len(text)+8], uint64(0)
		for i := 0; i < len(text); i += 8 {
			word := binary.LittleEndian.Uint64(from[i:])
			binary.LittleEndian.PutUint64(to[i:], word)
			low |= (word - twos) &^ word & tops & (1<<(8*uint(len(text)-i)) - 1)
		}
		if low == 0 {
			to[len(text)] = 0
			return dst[:start+len(text)+1]
		}
	}
	for _, c := range text {
		if c <= 1 {
			dst = append(dst, 1)
			c++
		}
		dst = append(dst, c)
	}
	return append(dst, 0)
}

// invert flips the bits of dst[start:], by words.
func invert(dst []byte, start int) []byte {
	dst = slices.Grow(dst, 8)
	for i := start; i < len(dst); i += 8 {
		word := dst[i : i+8]
		binary.LittleEndian.PutUint64(word, ^binary.LittleEndian.Uint64(word))
	}
	return dst
}

// filter returns up to limit of the bytes of text that p keeps, folded if p says
// so, in the buffer for the given side.
func (c *Coder) filter(side int, p *part, text []byte, limit int) []byte {
	size := min(len(text), limit)
	out := mem.Grow(c.filtered[side][:0], size+8)[:size]
	c.filtered[side] = out
	if p.keep == nil {
		text = text[:size]
	} else {
		n := 0
		for i := 0; i < len(text) && n < size; i++ {
			if out[n] = text[i]; p.keep[text[i]] {
				n++
			}
		}
		text, out = out[:n], out[:n]
	}
	if p.Flags.Has(Fold) {
		upper := &c.spec.Locale.Upper
		for i, b := range text {
			out[i] = upper[b]
		}
	}
	return out
}
