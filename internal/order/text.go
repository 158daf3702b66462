package order

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// appendUnterminated appends text as it is, without escapes or a terminator.
func appendUnterminated(dst, text []byte) []byte { return mem.AppendFixed(dst, text, mem.Slack/2) }

// appendText appends text and a terminating 0. So that the terminator sorts
// before any byte of a longer text, the bytes 0 and 1 are escaped as 1 1 and 1
// 2.
func appendText(dst, text []byte) []byte {
	n := len(text)
	if cap(text) >= n+scan.Width && cap(dst) >= len(dst)+n+scan.Width {
		// Copy the first 16 bytes at once, and test them for a 0 or 1, which is
		// rare.
		start := (*[16]byte)(text[:16])
		a, b := loadWord(start[:], 0), loadWord(start[:], 8)
		*(*[16]byte)(dst[len(dst) : len(dst)+16]) = *start
		if leadingZeroBytes((a-2*ones)&^a&topBits, (b-2*ones)&^b&topBits) >= n || copyUnescaped(dst, text) {
			dst = dst[:len(dst)+n+1]
			dst[len(dst)-1] = 0
			return dst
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

// copyUnescaped copies text into dst's spare capacity, and reports whether text
// is free of the bytes 0 and 1. Both slices must have scan.Width bytes to
// spare, because it copies whole blocks, past the end of text.
func copyUnescaped(dst, text []byte) bool {
	var low uint64
	for at := 0; at < len(text); at += scan.Width {
		low |= scan.MaskEither(text[at:], 0, 1)
		dst = appendUnterminated(dst, text[at:at+scan.Width])
	}
	return low == 0
}

// invert flips the bits of dst[start:], eight bytes at a time.
func invert(dst []byte, start int) []byte {
	dst = slices.Grow(dst, 8)
	for i := start; i < len(dst); i += 8 {
		storeWord(dst, i, ^loadWord(dst, i))
	}
	return dst
}

// filter returns the bytes of text that p keeps, recoded and folded if p says
// so. It may omit the bytes beyond limit. side, which is 0 or 1, selects the
// buffers, and the result is valid until the next call for the same side.
func (c *Coder) filter(side int, p *part, text []byte, limit int) []byte {
	if p.source != inLine {
		text = c.textOfKeyed(side, p, text, limit)
	}
	if p.recoded {
		c.recoded[side] = c.spec.Recode(mem.Grow(c.recoded[side][:0], len(text)), text)
		text = c.recoded[side]
	}
	if !p.Flags.Has(FoldCase | ignoreFlags) {
		return text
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
	if p.Flags.Has(FoldCase) {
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
		storeWord(dst, i, upperASCII(loadWord(text, i)))
		storeWord(dst, i+8, upperASCII(loadWord(text, i+8)))
	}
}
