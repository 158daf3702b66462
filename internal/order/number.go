package order

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// numberFormat is the punctuation of -n and -h, which support only single-byte
// marks.
type numberFormat struct {
	point   byte
	group   byte // the thousands separator, which is skipped anywhere before the point
	grouped bool // the locale really has a thousands separator
}

func newNumberFormat(l *locale.Locale) numberFormat {
	// If the locale has no thousands separator, GNU sort skips the byte 0x80,
	// and so must we.
	f := numberFormat{point: '.', group: 0x80}
	if len(l.DecimalPoint) == 1 {
		f.point = l.DecimalPoint[0]
	}
	if len(l.ThousandsSeparator) == 1 {
		f.group = l.ThousandsSeparator[0]
		f.grouped = true
	}
	return f
}

// A number is encoded exactly, at any length. Zero is the byte zeroMark. Others
// are as below, with every byte inverted for a negative number:
//
//	zeroMark+1+n | the whole part, in its n ≤ 8 bytes        | fraction | 0
//	zeroMark+10  | digit count, 4 bytes | 20 or more digits  | fraction | 0
//
// The fraction is its digits, without trailing zeros.
const (
	zeroMark   = 0x80
	longMark   = zeroMark + 10
	wordDigits = 19 // a number of this many digits always fits in 64 bits
)

// appendNumber encodes the number at the start of text, or zero if there is
// none.
//
// Nearly all numbers have fewer than 16 digits on each side of the point. It
// processes these numbers eight bytes at a time, with no branch on their sign
// or length that could be mispredicted.
func (o *Order) appendNumber(dst, text []byte, limit int) []byte {
	const reach = 48 // the loads and stores below stay within this many bytes
	text = o.skipBlanks(text)
	if len(text) == 0 || cap(text) < reach || cap(dst)-len(dst) < reach {
		return o.appendAnyNumber(dst, text, limit)
	}
	at := (int(text[0]^'-') - 1) >> 8 & 1 // 1 after a minus sign
	flip := -uint64(at)
	high := loadWord(text, at)
	low := loadWord(text, at+8)
	digits := min(leadingDigits(high, low), len(text)-at)
	at += digits
	point := at < len(text) && text[at] == o.number.point
	if digits >= 16 || at < len(text) && text[at] == o.number.group {
		return o.appendAnyNumber(dst, text, limit)
	}

	value := decimalValue(high, low, digits)
	size := (bits.Len64(value) + 7) / 8
	storeBigEndian(dst, len(dst), wholePart(value, size)^flip)
	end := len(dst) + 1 + size
	digits = 0
	if point {
		high = loadWord(text, at+1)
		low = loadWord(text, at+9)
		digits = min(leadingDigits(high, low), len(text)-at-1)
		if digits >= 16 {
			return o.appendAnyNumber(dst, text, limit)
		}
		for digits > 0 && text[at+digits] == '0' {
			digits--
		}
		storeWord(dst, end, high^flip)
		storeWord(dst, end+8, low^flip)
	}
	if value == 0 && digits == 0 {
		return append(dst, zeroMark)
	}
	return append(dst[:end+digits], byte(flip))
}

// appendPlainNumber encodes a number as appendNumber does. The whole text must be an optional minus
// sign, up to 15 digits, and if allowPoint is set, a point and up to 8 more digits. It checks that as
// it goes, and appends nothing and reports false for any other text. With flip all ones it inverts the
// encoding, for a descending key.
func appendPlainNumber(dst, text []byte, allowPoint bool, flip uint64) (_ []byte, ok bool) {
	const reach = 32 // the loads and stores below stay within this many bytes
	if len(text) == 0 || cap(text) < reach || cap(dst)-len(dst) < reach {
		return dst, false
	}
	zero := zeroMark ^ byte(flip)
	at := (int(text[0]^'-') - 1) >> 8 & 1 // 1 after a minus sign
	flip ^= -uint64(at)

	high := loadWord(text, at)
	digits := min(bits.TrailingZeros64(nonDigitMask(high^'0'*ones))/8, len(text)-at)
	value := eightDigits(high << ((64 - 8*digits) & 63)) // if there are no digits, the text is refused below
	if digits == 8 {
		low := loadWord(text, at+8)
		digits = min(leadingDigits(high, low), len(text)-at, 15)
		value = decimalValue(high, low, digits)
	}
	at += digits

	var fraction uint64 // the values of its digits, the first in the lowest byte
	if decimals := len(text) - at - 1; decimals >= 0 {
		fraction = (loadWord(text, at+1) ^ '0'*ones) & (1<<(8*decimals) - 1)
		if !allowPoint || text[at] != '.' || decimals > 8 || nonDigitMask(fraction) != 0 {
			return dst, false
		}
	}
	if digits == 0 {
		return dst, false
	}
	if value|fraction == 0 {
		return append(dst, zero), true
	}
	size := (bits.Len64(value) + 7) / 8
	storeBigEndian(dst, len(dst), wholePart(value, size)^flip)
	end := len(dst) + 1 + size
	storeWord(dst, end, fraction^'0'*ones^flip)
	end += (bits.Len64(fraction) + 7) / 8 // without trailing zeros
	dst = dst[:end+1]
	dst[end] = byte(flip)
	return dst, true
}

// wholePart returns the encoding of a number's whole part, at the top of a
// word: the mark, and then the size bytes of value. size must be less than 8.
func wholePart(value uint64, size int) uint64 {
	return uint64(zeroMark+1+size)<<56 | value<<((56-8*size)&63)
}

// appendAnyNumber is the slow path of appendNumber, for numbers of any length.
func (o *Order) appendAnyNumber(dst, text []byte, limit int) []byte {
	i := 0
	negative := false
	if len(text) > 0 && text[0] == '-' {
		i = 1
		negative = true
	}
	for i < len(text) && (text[i] == '0' || text[i] == o.number.group) {
		i++
	}
	var value uint64
	first := i
	digits := 0
	for ; i < len(text); i++ {
		if c := text[i]; isDigit(c) {
			value, digits = value*10+uint64(c-'0'), digits+1
		} else if c != o.number.group {
			break
		}
	}
	var fraction []byte
	if i < len(text) && text[i] == o.number.point {
		fraction = text[i+1:]
		fraction = bytes.TrimRight(fraction[:countDigits(fraction)], "0")
		fraction = fraction[:min(len(fraction), limit)]
	}

	start := len(dst)
	switch {
	case digits == 0 && len(fraction) == 0:
		return append(dst, zeroMark)
	case digits <= wordDigits:
		size := (bits.Len64(value) + 7) / 8
		dst = binary.BigEndian.AppendUint64(append(dst, zeroMark+1+byte(size)), value<<(64-8*size))[:start+1+size]
	default:
		dst = binary.BigEndian.AppendUint32(append(mem.Grow(dst, min(digits, limit)+8), longMark), uint32(digits))
		for _, c := range text[first:i] {
			if isDigit(c) && len(dst)-start < limit {
				dst = append(dst, c)
			}
		}
	}
	if len(fraction) > 0 {
		dst = append(mem.Grow(dst, len(fraction)+16), fraction...)
	}
	dst = append(dst, 0)
	if negative {
		return invert(dst, start)
	}
	return dst
}

func countDigits(text []byte) (n int) {
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return n
}

// appendDecimal is appendNumber as an encoder. appendParts calls appendNumber directly, which is faster.
func (c *Coder) appendDecimal(dst []byte, _ *part, text []byte, limit int) ([]byte, Presence) {
	return c.appendNumber(dst, text, limit), Present
}
