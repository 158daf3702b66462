// Package scan finds every occurrence of a byte, 64 bytes at a time. Lines and
// fields are short, so taking their ends from a bit mask is far cheaper than
// calling bytes.IndexByte for each.
package scan

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math/bits"
	"unicode/utf8"
)

// Width is the number of bytes that one mask covers.
const Width = 64

// Mask returns a word whose bit i says whether text[i] is c, for the first Width
// bytes of text. It is fastest when text has at least that much capacity.
func Mask(text []byte, c byte) uint64 { return MaskEither(text, c, c) }

// MaskEither is like Mask, but marks the bytes that are either c or d.
func MaskEither(text []byte, c, d byte) uint64 {
	within := uint64(1)<<uint(len(text)) - 1
	if cap(text) < Width {
		var padded [Width]byte
		copy(padded[:], text)
		return mask(&padded, c, d) & within
	}
	return mask((*[Width]byte)(text[:Width]), c, d) & within
}

// Masks fills dst with the Mask of each block of Width bytes in text. In the same pass it computes a checksum
// of the text, which depends on the value and position of every byte. The checksum is not cryptographic, and
// means nothing outside this process.
func Masks(dst []uint64, text []byte, c byte) (checksum uint64) {
	var sums fletcher
	fullBlocks := len(text) / Width
	masks(dst[:fullBlocks], text, c, &sums)
	if rest := text[fullBlocks*Width:]; len(rest) > 0 {
		var padded [Width]byte
		copy(padded[:], rest)
		masks(dst[fullBlocks:fullBlocks+1], padded[:], c, &sums)
		dst[fullBlocks] &= 1<<len(rest) - 1
	}
	for _, sum := range sums {
		const odd = 0x9E3779B97F4A7C15
		checksum = bits.RotateLeft64((checksum^sum)*odd, 31)
	}
	return checksum
}

// A fletcher is the state of a Fletcher-style checksum with two lanes of 8-byte words. Elements 0 and 1 are
// each lane's sum of its words, and elements 2 and 3 are each lane's sum of those running sums.
type fletcher [4]uint64

// LastIndex is a faster bytes.LastIndexByte. The standard function examines one byte at a time.
func LastIndex(text []byte, c byte) int {
	const near, stride = 4 * Width, 8 * Width
	end := len(text)
	for end > 0 {
		start := max(end-Width, 0)
		if m := Mask(text[start:end], c); m != 0 {
			return start + bits.Len64(m) - 1
		}
		end = start
		if len(text)-end == near {
			// The line is long, and bytes.IndexByte is much faster at skipping text that does not contain c.
			for end > stride && bytes.IndexByte(text[end-stride:end], c) < 0 {
				end -= stride
			}
		}
	}
	return -1
}

// ASCIIPrefix returns the length of the longest prefix of text that is all ASCII.
func ASCIIPrefix(text []byte) (n int) {
	const highBits = 0x8080808080808080
	for n+8 <= len(text) && binary.LittleEndian.Uint64(text[n:])&highBits == 0 {
		n += 8
	}
	for n < len(text) && text[n] < utf8.RuneSelf {
		n++
	}
	return n
}

// SharedPrefix returns the length of the common prefix of a and b.
func SharedPrefix(a, b []byte) (n int) {
	shorter := min(len(a), len(b))
	for n+8 <= shorter && string(a[n:n+8]) == string(b[n:n+8]) {
		n += 8
	}
	for n < shorter && a[n] == b[n] {
		n++
	}
	return n
}

// portableMask works on eight bytes at once in an ordinary register.
func portableMask(text *[Width]byte, c byte) (m uint64) {
	const ones, low7, gather = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f, 0x0102040810204080
	for i := 0; i < Width; i += 8 {
		x := binary.LittleEndian.Uint64(text[i:]) ^ ones*uint64(c)
		zeros := ^(x&low7 + low7 | x | low7) // the top bit of each zero byte
		m |= zeros >> 7 * gather >> 56 << i
	}
	return m
}

func portableMasks(dst []uint64, text []byte, c byte, sums *fletcher) {
	for i := range dst {
		block := (*[Width]byte)(text[i*Width:])
		dst[i] = portableMask(block, c)
		for word := range Width / 8 {
			lane := word % 2
			sums[lane] += binary.LittleEndian.Uint64(block[8*word:])
			sums[2+lane] += sums[lane]
		}
	}
}

// Lines yields each line of text without its delimiter. The text must end with a delimiter.
func Lines(text []byte, delimiter byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		var lineEnds [64]uint64
		for start, at := 0, 0; at < len(text); {
			part := text[at:min(at+len(lineEnds)*Width, len(text))]
			Masks(lineEnds[:], part, delimiter)
			for _, m := range lineEnds[:(len(part)+Width-1)/Width] {
				for ; m != 0; m &= m - 1 {
					end := at + bits.TrailingZeros64(m)
					if !yield(text[start:end]) {
						return
					}
					start = end + 1
				}
				at += Width
			}
		}
	}
}

func portableCompareWithEarlier(text []byte, above, at int, delimiter byte) (shared, length int) {
	length = bytes.IndexByte(text[at:], delimiter)
	for shared+8 <= length && binary.LittleEndian.Uint64(text[above+shared:]) == binary.LittleEndian.Uint64(text[at+shared:]) {
		shared += 8
	}
	for shared <= length && text[above+shared] == text[at+shared] {
		shared++
	}
	return shared, length
}
