package scan

import (
	"math/bits"
)

// Ends finds the first few delimiters in text[from:], stores their offsets from the start of text in dst, and
// returns their number. It finds at least want delimiters if the text has that many, and fewer than
// want+Width. dst must have room for want+Width offsets. The text must be shorter than 4 GiB, and have Width
// bytes of spare capacity.
func Ends(dst []uint32, want int, text []byte, from int, delimiter byte) int {
	n := ends(dst[:want+Width], want, text[:len(text)+Width][:len(text)], from, delimiter)
	for n > 0 && int(dst[n-1]) >= len(text) { // found in the spare capacity
		n--
	}
	return n
}

func portableEnds(dst []uint32, want int, text []byte, from int, delimiter byte) (n int) {
	for at := from; at < len(text) && n < want; at += Width {
		for m := portableMask((*[Width]byte)(text[at:at+Width]), delimiter); m != 0; m &= m - 1 {
			dst[n] = uint32(at + bits.TrailingZeros64(m))
			n++
		}
	}
	return n
}
