package order

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// appendBare is append. A short text is copied at a fixed size if there is room
// to, which spares memmove's unpredictable branches.
func appendBare(dst, text []byte) []byte {
	const short = 2 * mem.Chunk
	if len(text) > short || cap(text) < short || cap(dst)-len(dst) < short {
		return append(dst, text...)
	}
	mem.CopyChunks(dst, len(dst), text, 0, short)
	return dst[:len(dst)+len(text)]
}

// appendText appends text and a 0 to end it. To keep that 0 the smallest thing
// that can follow, the bytes 0 and 1 are written as 1 1 and 1 2.
func appendText(dst, text []byte) []byte {
	if n := len(text); cap(text) >= n+16 && cap(dst) >= len(dst)+n+16 {
		// Copy two words at a time, watching for a byte below 2, which is rare.
		for i := 0; ; i += 16 {
			a := mem.LoadLittle(text, i)
			b := mem.LoadLittle(text, i+8)
			mem.StoreLittle(dst, len(dst)+i, a)
			mem.StoreLittle(dst, len(dst)+i+8, b)
			clean := leadingBytes((a-2*ones)&^a&tops, (b-2*ones)&^b&tops)
			if i+clean >= n {
				dst = dst[:len(dst)+n+1]
				dst[len(dst)-1] = 0
				return dst
			} else if clean < 16 {
				break
			}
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
		mem.StoreLittle(dst, i, ^mem.LoadLittle(dst, i))
	}
	return dst
}

// filter returns up to limit of the bytes of text that p keeps, recoded and folded
// if p says so, in the buffer for the given side.
func (c *Coder) filter(side int, p *part, text []byte, limit int) []byte {
	if p.recoded {
		c.recoded[side] = c.spec.Recode(mem.Grow(c.recoded[side][:0], len(text)), text)
		text = c.recoded[side]
		if !p.Flags.Has(Fold | ignores) {
			return text
		}
	}
	size := min(len(text), limit)
	out := mem.Grow(c.filtered[side][:0], size+mem.Slack)[:size]
	c.filtered[side] = out
	if p.keep == nil {
		text = text[:size]
	} else {
		n := 0
		for i := 0; i < len(text) && n < size; i++ {
			out[n] = text[i]
			if p.keep[text[i]] {
				n++
			}
		}
		text, out = out[:n], out[:n]
	}
	if p.Flags.Has(Fold) {
		c.fold(out, text)
	}
	return out
}

// fold copies text to dst, which has spare capacity, in upper case.
func (o *Order) fold(dst, text []byte) {
	if !o.foldsASCII || cap(text) < len(text)+16 {
		for i, b := range text {
			dst[i] = o.spec.Locale.Upper[b]
		}
		return
	}
	for i := 0; i < len(text); i += 16 {
		mem.StoreLittle(dst, i, upperASCII(mem.LoadLittle(text, i)))
		mem.StoreLittle(dst, i+8, upperASCII(mem.LoadLittle(text, i+8)))
	}
}
