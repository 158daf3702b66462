package order

import (
	"encoding/binary"
	"math/bits"
)

// A count is an unsigned integer within a key. Its encoding has a variable
// length, because most counts are small, and the engine makes fewer passes over
// a shorter key:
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

// appendDigits encodes a count that is given as decimal digits without leading
// zeros. It may omit the bytes beyond limit.
func appendDigits(dst, digits []byte, limit int) []byte {
	if len(digits) <= wordDigits {
		return appendCount(dst, digitsValue(digits))
	}
	dst = binary.BigEndian.AppendUint32(append(dst, longCount), uint32(len(digits)))
	return append(dst, digits[:min(len(digits), limit)]...)
}

// digitsValue returns the value of up to wordDigits decimal digits.
func digitsValue(digits []byte) (n uint64) {
	for _, c := range digits {
		n = n*10 + uint64(c-'0')
	}
	return n
}

func (c *Coder) appendLength(dst []byte, _ *part, text []byte, _ int) ([]byte, Presence) {
	return appendCount(dst, uint64(c.spec.Length(text))), Present
}
