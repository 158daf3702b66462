package order

import (
	"bytes"
	"encoding/binary"
	"math"
	"strconv"
	"strings"
)

// A float is a C long double as strtold returns it on x86-64. It has a 15-bit
// biased exponent and a 64-bit mantissa, whose top bit is set unless the number
// is subnormal.
type float struct {
	class    floatClass
	negative bool
	exponent uint16
	mantissa uint64
}

// A floatClass is the first byte of a float's encoding. The classes are listed
// in the order of -g.
type floatClass byte

const (
	noNumber floatClass = iota
	notANumber
	belowZero
	zero
	aboveZero
)

const (
	exponentBias     = 16383
	infiniteExponent = 0x7FFF
	topBit           = 1 << 63
)

func newFloat(negative bool, exponent uint16, mantissa uint64) float {
	switch {
	case mantissa == 0:
		return float{class: zero}
	case negative:
		return float{belowZero, true, exponent, mantissa}
	}
	return float{aboveZero, false, exponent, mantissa}
}

func (f float) append(dst []byte) []byte {
	dst = append(dst, byte(f.class))
	switch f.class {
	case notANumber:
		// GNU sort compares NaNs by their bytes in memory: the least
		// significant first, and the sign last.
		dst = binary.LittleEndian.AppendUint64(dst, f.mantissa)
		if f.negative {
			return append(dst, 1)
		}
		return append(dst, 0)
	case belowZero:
		return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint16(dst, ^f.exponent), ^f.mantissa)
	case aboveZero:
		return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint16(dst, f.exponent), f.mantissa)
	}
	return dst
}

// parseFloat reads the longest prefix of text that strtold would, and returns
// its length too.
func parseFloat(text []byte, point string) (f float, length int) {
	rest := text
	for len(rest) > 0 && (rest[0] == ' ' || rest[0]-'\t' <= '\r'-'\t') {
		rest = rest[1:]
	}
	negative, rest := cutSign(rest)
	if hasPrefixFold(rest, "0x") {
		if n, after, ok := cutNumeral(rest[2:], 16, point); ok {
			exponent, mantissa := n.roundExactly()
			return newFloat(negative, exponent, mantissa), len(text) - len(after)
		}
	}
	if n, after, ok := cutNumeral(rest, 10, point); ok {
		exponent, mantissa := n.round()
		return newFloat(negative, exponent, mantissa), len(text) - len(after)
	}
	length = len(text) - len(rest)
	switch {
	case hasPrefixFold(rest, "infinity"):
		return newFloat(negative, infiniteExponent, topBit), length + len("infinity")
	case hasPrefixFold(rest, "inf"):
		return newFloat(negative, infiniteExponent, topBit), length + len("inf")
	case hasPrefixFold(rest, "nan"):
		payload, size := nanPayload(rest[len("nan"):])
		return float{class: notANumber, negative: negative, mantissa: payload | 3<<62}, length + len("nan") + size
	}
	return float{}, 0
}

func cutSign(text []byte) (negative bool, rest []byte) {
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		return text[0] == '-', text[1:]
	}
	return false, text
}

func hasPrefixFold(text []byte, word string) bool {
	return len(text) >= len(word) && text[0]|0x20 == word[0] && bytes.EqualFold(text[:len(word)], []byte(word))
}

// nanPayload reads the "(…)" that may follow "nan", and returns its value and
// its length. The value is 0 unless the parentheses hold an integer in C
// syntax.
func nanPayload(text []byte) (payload uint64, size int) {
	if len(text) == 0 || text[0] != '(' {
		return 0, 0
	}
	end := 1
	for end < len(text) && (isDigit(text[end]) || isLetter(text[end]) || text[end] == '_') {
		end++
	}
	if end == len(text) || text[end] != ')' {
		return 0, 0
	}
	digits := strings.ToLower(string(text[1:end]))
	base := 10
	if hex, ok := strings.CutPrefix(digits, "0x"); ok {
		digits = hex
		base = 16
	} else if strings.HasPrefix(digits, "0") {
		base = 8
	}
	payload, _ = strconv.ParseUint(digits, base, 64) // 0 if malformed and all ones if too large, as in C
	return payload, end + 1
}

// A numeral is whole.fraction × 10^exponent, or in base 16, × 2^exponent.
type numeral struct {
	whole, fraction []byte
	base            int
	exponent        int64
}

func cutNumeral(text []byte, base int, point string) (n numeral, rest []byte, ok bool) {
	n.base = base
	n.whole, rest = cutDigits(text, base)
	if len(rest) >= len(point) && rest[0] == point[0] && (len(point) == 1 || string(rest[:len(point)]) == point) {
		n.fraction, rest = cutDigits(rest[len(point):], base)
	}
	if len(rest) > 0 && (base == 10 && rest[0]|0x20 == 'e' || base == 16 && rest[0]|0x20 == 'p') {
		negative, digits := cutSign(rest[1:])
		if digits, after := cutDigits(digits, 10); len(digits) > 0 {
			for _, c := range digits {
				n.exponent = min(n.exponent*10+int64(c-'0'), math.MaxInt64/16)
			}
			rest = after
			if negative {
				n.exponent = -n.exponent
			}
		}
	}
	return n, rest, len(n.whole)+len(n.fraction) > 0
}

func cutDigits(text []byte, base int) (digits, rest []byte) {
	n := 0
	for n < len(text) && (isDigit(text[n]) || base == 16 && (text[n]|0x20)-'a' < 6) {
		n++
	}
	return text[:n], text[n:]
}

// IsFloat reports whether -g reads all of text as a number in the C locale.
func IsFloat(text []byte) bool {
	_, length := parseFloat(text, ".")
	return length > 0 && length == len(text)
}

func (c *Coder) appendFloat(dst []byte, _ *part, text []byte, _ int) ([]byte, Presence) {
	f, _ := parseFloat(text, c.spec.Locale.DecimalPoint)
	return f.append(dst), Present
}
