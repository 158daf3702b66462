package order

import "math/bits"

// The functions in this file process the eight bytes of a 64-bit word at once,
// a technique known as SWAR (SIMD within a register). Words are little-endian,
// so the first byte of a text is the least significant.

const ones, topBits = 0x0101010101010101, 0x8080808080808080

// leadingZeroBytes returns the number of zero bytes at the start of the 16
// bytes in a and b.
func leadingZeroBytes(a, b uint64) int {
	n := uint(bits.TrailingZeros64(a))
	return int(n+uint(bits.TrailingZeros64(b))*(n/64)) / 8
}

// leadingDigits returns the number of ASCII digits at the start of the 16 bytes
// in a and b.
func leadingDigits(a, b uint64) int {
	return leadingZeroBytes(nonDigitMask(a^'0'*ones), nonDigitMask(b^'0'*ones))
}

// nonDigitMask sets the top bit of the first byte that is 10 or more, and of no
// byte before it. The argument is text XORed with '0' in each byte, which turns
// digits into their values.
func nonDigitMask(values uint64) uint64 { return (values + (0x80-10)*ones | values) & topBits }

// decimalValue returns the value of the first n digits of the 16 bytes in a and
// b.
func decimalValue(a, b uint64, n int) uint64 {
	second := uint(n) % 8 * (uint(n) / 8) // n is below 16; max would become a branch
	first := uint(n) - second
	return eightDigits(a<<(64-8*first))*smallPowersOfTen[second%8] + eightDigits(b<<(64-8*second))
}

var smallPowersOfTen = [8]uint64{1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7}

// eightDigits returns the value of the eight decimal digits in word. It
// combines adjacent digits into pairs, pairs into fours, and fours into the
// result.
func eightDigits(word uint64) uint64 {
	word = word & (0x0F * ones) * (10<<8 + 1) >> 8
	word = word & 0x00FF00FF00FF00FF * (100<<16 + 1) >> 16
	return word & 0x0000FFFF0000FFFF * (10000<<32 + 1) >> 32
}

// upperASCII converts the ASCII letters in word to upper case. The first sum
// sets the top bit of each byte from 'a' up, and the second that of each byte
// above 'z'.
func upperASCII(word uint64) uint64 {
	low := word &^ topBits
	lower := (low + (0x80-'a')*ones) &^ (low + (0x80-'z'-1)*ones) &^ word & topBits
	return word ^ lower>>2
}
