package order

import (
	"encoding/binary"
	"math/bits"
)

// A count is a whole number without a sign. Most are small, and the shorter a key is, the
// fewer passes the engine makes over it:
//
//	the count itself, if it is below smallCounts
//	smallCounts+n | the count, in its n ≤ 8 bytes
//	longCount     | digit count, 4 bytes | 20 or more digits
const (
	smallCounts = 0xF0
	longCount   = 0xFF
)

func appendCount(dst []byte, n uint64) []byte {
	if n < smallCounts {
		return append(dst, byte(n))
	}
	size := (bits.Len64(n) + 7) / 8
	end := len(dst) + 1 + size
	dst = append(dst, smallCounts+byte(size))
	return binary.BigEndian.AppendUint64(dst, n<<(64-8*size))[:end]
}

// appendDigits is appendCount for digits without leading zeros. Bytes past room may be missing.
func appendDigits(dst, digits []byte, room int) []byte {
	if len(digits) <= wordDigits {
		return appendCount(dst, valueOf(digits))
	}
	dst = binary.BigEndian.AppendUint32(append(dst, longCount), uint32(len(digits)))
	return append(dst, digits[:min(len(digits), room)]...)
}

// valueOf returns that of up to wordDigits digits.
func valueOf(digits []byte) (n uint64) {
	for _, c := range digits {
		n = n*10 + uint64(c-'0')
	}
	return n
}

func (c *Coder) appendLength(dst []byte, _ *part, text []byte, _ int) ([]byte, Presence) {
	return appendCount(dst, uint64(c.spec.Length(text))), Present
}
