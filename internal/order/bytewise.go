package order

import "math/bits"

// This file works on the eight bytes of a word at once. Words are little-endian,
// so the first byte of a text is the lowest.

const ones, tops = 0x0101010101010101, 0x8080808080808080

// leadingBytes returns how many zero bytes two words start with.
func leadingBytes(a, b uint64) int {
	n := uint(bits.TrailingZeros64(a))
	return int(n+uint(bits.TrailingZeros64(b))*(n/64)) / 8
}

// leadingDigits returns how many digits two words start with.
func leadingDigits(a, b uint64) int {
	return leadingBytes(notDigits(a^'0'*ones), notDigits(b^'0'*ones))
}

// notDigits sets the top bit of the first byte that is 10 or more, and of none before it.
func notDigits(values uint64) uint64 { return (values + (0x80-10)*ones | values) & tops }

// decimalValue returns the value of the first n digits of two words.
func decimalValue(a, b uint64, n int) uint64 {
	second := uint(n) % 8 * (uint(n) / 8) // n is below 16; max would become a branch
	first := uint(n) - second
	return eightDigits(a<<(64-8*first))*tens[second%8] + eightDigits(b<<(64-8*second))
}

var tens = [8]uint64{1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7}

// eightDigits joins neighbours into pairs, pairs into fours, and those into one.
func eightDigits(word uint64) uint64 {
	word = word & (0x0F * ones) * (10<<8 + 1) >> 8
	word = word & 0x00FF00FF00FF00FF * (100<<16 + 1) >> 16
	return word & 0x0000FFFF0000FFFF * (10000<<32 + 1) >> 32
}

// upperASCII folds eight bytes. Each sum carries into the top bit of the bytes
// from some letter on.
func upperASCII(word uint64) uint64 {
	low := word &^ tops
	lower := (low + (0x80-'a')*ones) &^ (low + (0x80-'z'-1)*ones) &^ word & tops
	return word ^ lower>>2
}
