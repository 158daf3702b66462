package jsonl

import (
	"encoding/binary"
	"fmt"
	"math/big"
	"math/bits"
)

// The rank of a JSON value is a byte string that sorts values by type, and numbers exactly by their
// value. Its first byte is one of these constants.
const (
	rankNull = 'A' + iota
	rankFalse
	rankTrue
	rankNaN
	rankNegativeInfinity
	rankNegative
	rankZero
	rankPositive
	rankInfinity
	rankString
	rankArray
	rankObject
)

// appendRank appends the rank of a valid JSON value. The rank of an array or an object includes its
// text.
func appendRank(dst, value []byte) []byte {
	switch value[0] {
	case 'n':
		return append(dst, rankNull)
	case 'f':
		return append(dst, rankFalse)
	case 't':
		return append(dst, rankTrue)
	case '"':
		return append(dst, rankString)
	case '[':
		return append(append(dst, rankArray), value...)
	case '{':
		return append(append(dst, rankObject), value...)
	case 'N':
		return append(dst, rankNaN)
	case 'I':
		return append(dst, rankInfinity)
	}
	if isInfinite(value) {
		return append(dst, rankNegativeInfinity)
	}
	if dst, ok := appendShortRank(dst, value); ok {
		return dst
	}
	return appendNumberRank(dst, value)
}

// isInfinite reports whether a valid value is Infinity or -Infinity.
func isInfinite(value []byte) bool { return value[len(value)-1] == 'y' }

// After its first byte, the rank of a number has only bytes in this range. invertOrder maps the
// range onto itself.
const minRankByte, maxRankByte = 8, 247

// appendNumberRank appends the rank of a finite number. It writes the number as 0.DIGITS times ten
// to a power, so that 123.4 is 0.1234e3, and appends the power and then the digits, two to a byte.
// For a negative number, a terminator is added and those bytes are inverted, so that -0.12 sorts
// after -0.123.
func appendNumberRank(dst, number []byte) []byte {
	negative := number[0] == '-'
	if negative {
		number = number[1:]
	}
	point := skipDigits(number, 0)
	end := point // of the digits
	if byteAt(number, point) == '.' {
		end = skipDigits(number, point+1)
	}
	exponent := number[min(end+len("e"), len(number)):]

	// The significant digits run from the first to the last that is not 0. The test for <= '0' also
	// skips the point.
	first := 0
	for first < end && number[first] <= '0' {
		first++
	}
	if first == end {
		return append(dst, rankZero)
	}
	for number[end-1] <= '0' {
		end--
	}
	power := point - first
	if first > point {
		power++
	}

	start := len(dst) + 1
	dst = appendPower(append(dst, rankPositive), power, exponent)
	odd := false
	for _, c := range number[first:end] {
		switch {
		case c == '.':
			continue
		case odd:
			dst[len(dst)-1] += c - '0'
		default:
			dst = append(dst, minRankByte+1+10*(c-'0'))
		}
		odd = !odd
	}
	if negative {
		dst[start-1] = rankNegative
		dst = append(dst, minRankByte)
		invertOrder(dst[start:])
	}
	return dst
}

// appendShortRank appends the same bytes as appendNumberRank, for a number that is 1 or more and
// has at most eight bytes and no exponent. It reports false for any other number. It works on all
// digits at once, since loops over them would mispredict where the point and the last digit are.
func appendShortRank(dst, number []byte) (_ []byte, ok bool) {
	if len(number) > wordSize || cap(number) < wordSize || number[0] <= '0' {
		return dst, false
	}
	digits := (binary.LittleEndian.Uint64(number[:wordSize]) ^ '0'*lowBits) & (1<<(8*len(number)) - 1)
	point := min(bits.TrailingZeros64(notDigits(digits))/8, len(number))
	integerMask := uint64(1)<<(8*point) - 1
	digits = digits&integerMask | digits>>8&^integerMask // remove the point
	if point < len(number) && number[point] != '.' || notDigits(digits) != 0 {
		return dst, false
	}
	size := (bits.Len64(digits) + 15) / 16 // in pairs of digits, up to the last that is not 00

	// Each pair of digits becomes its value, in the low byte of its 16 bits. Then those four bytes
	// are packed together.
	pairs := (digits*10+digits>>8)&0x00FF_00FF_00FF_00FF + (minRankByte+1)*0x0001_0001_0001_0001
	pairs = (pairs | pairs>>8) & 0x0000_FFFF_0000_FFFF
	pairs |= pairs >> 16
	dst = append(dst, rankPositive, byte(powerBias+point))
	return binary.LittleEndian.AppendUint32(dst, uint32(pairs))[:len(dst)+size], true
}

// appendPower appends the sum of a power and the exponent that a number was written with. A small
// sum takes one byte. A larger one is written as its number of digits, followed by the digits.
func appendPower(dst []byte, power int, exponent []byte) []byte {
	if len(exponent) == 0 && -smallPowerLimit < power && power < smallPowerLimit {
		return append(dst, byte(powerBias+power))
	}
	return appendLargePower(dst, power, exponent)
}

// A power whose magnitude is below smallPowerLimit is written as the one byte powerBias+power.
const powerBias, smallPowerLimit = (minRankByte + maxRankByte) / 2, 100

// appendLargePower does the work of appendPower where there is an exponent, or the power is not small.
func appendLargePower(dst []byte, power int, exponent []byte) []byte {
	sum := big.NewInt(int64(power))
	if written, ok := new(big.Int).SetString(string(exponent), 10); ok {
		sum.Add(sum, written)
	}
	if sum.CmpAbs(big.NewInt(smallPowerLimit)) < 0 {
		return append(dst, byte(powerBias+sum.Int64()))
	}
	digits := new(big.Int).Abs(sum).String()
	start := len(dst)
	dst = fmt.Appendf(append(dst, maxRankByte), "%010d%s", len(digits), digits)
	if sum.Sign() < 0 {
		invertOrder(dst[start:])
	}
	return dst
}

// invertOrder replaces each byte of a rank so that ranks compare the other way round.
func invertOrder(text []byte) {
	for i, c := range text {
		text[i] = minRankByte + maxRankByte - c
	}
}
