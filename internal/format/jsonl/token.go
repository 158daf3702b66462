package jsonl

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// The skip functions in this file skip one token, which starts at the offset at in text. They
// return the offset after the token or, if it is not valid, the offset of the error and false.

// byteAt returns text[at], or 0 if at is beyond the end.
func byteAt(text []byte, at int) byte {
	if uint(at) < uint(len(text)) {
		return text[at]
	}
	return 0
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func skipSpace(text []byte, at int) int {
	const spaces uint64 = 1<<' ' | 1<<'\t' | 1<<'\r' | 1<<'\n'
	for uint(at) < uint(len(text)) && text[at] <= ' ' && spaces>>text[at]&1 != 0 {
		at++
	}
	return at
}

// skipScalar skips a value other than an object or an array.
func skipScalar(text []byte, at int) (end int, ok bool) {
	switch byteAt(text, at) {
	case '"':
		return skipString(text, at)
	case 't':
		return skipWord(text, at, "true")
	case 'f':
		return skipWord(text, at, "false")
	case 'n':
		return skipWord(text, at, "null")
	case 'N':
		return skipWord(text, at, "NaN")
	}
	return skipNumber(text, at)
}

func skipWord(text []byte, at int, word string) (end int, ok bool) {
	if !bytes.HasPrefix(text[at:], []byte(word)) {
		return at, false
	}
	return at + len(word), true
}

func skipNumber(text []byte, at int) (end int, ok bool) {
	if byteAt(text, at) == '-' {
		at++
	}
	switch c := byteAt(text, at); {
	case c == 'I':
		return skipWord(text, at, "Infinity")
	case c == '0':
		at++
	case isDigit(c):
		at = skipDigits(text, at)
	default:
		return at, false
	}
	if byteAt(text, at) == '.' {
		at++
		if !isDigit(byteAt(text, at)) {
			return at, false
		}
		at = skipDigits(text, at)
	}
	if byteAt(text, at)|0x20 != 'e' {
		return at, true
	}
	at++
	if byteAt(text, at) == '+' || byteAt(text, at) == '-' {
		at++
	}
	return skipDigits(text, at), isDigit(byteAt(text, at))
}

const wordSize, lowBits, highBits = 8, 0x0101010101010101, 0x8080808080808080

// notDigits finds the first byte that is not a digit in a word of text whose bytes have been XORed
// with '0'. The result has the high bit set in the first byte that is 10 or more, and in none
// before it.
func notDigits(values uint64) uint64 { return ((values + (0x80-10)*lowBits) | values) & highBits }

// skipDigits tests eight bytes at a time, since a loop over the digits would mispredict their
// number.
func skipDigits(text []byte, at int) int {
	for ; at+wordSize <= len(text); at += wordSize {
		if others := notDigits(binary.LittleEndian.Uint64(text[at:]) ^ '0'*lowBits); others != 0 {
			return at + bits.TrailingZeros64(others)/8
		}
	}
	for isDigit(byteAt(text, at)) {
		at++
	}
	return at
}

func skipString(text []byte, at int) (end int, ok bool) {
	if byteAt(text, at) != '"' {
		return at, false
	}
	for at++; ; {
		// Find the next quote, backslash or control character. The last word may extend beyond the
		// end of text, within its capacity.
		for at < len(text) && at+wordSize <= cap(text) {
			word := binary.LittleEndian.Uint64(text[at : at+wordSize])
			// Subtracting from a smaller byte borrows, which sets its high bit. The first XOR turns
			// the quote into 0x20 and leaves the control characters below that, so one subtraction
			// of 0x21 finds both. The second XOR turns the backslash into 0.
			special := (((word ^ 0x02*lowBits) - 0x21*lowBits) | ((word ^ '\\'*lowBits) - lowBits)) &^ word & highBits
			if special != 0 {
				at += bits.TrailingZeros64(special) / 8
				break
			}
			at += wordSize
		}
		switch c := byteAt(text, at); {
		case c == '"':
			return at + 1, true
		case c == '\\':
			if at, ok = skipEscape(text, at); !ok {
				return at, false
			}
		case c < ' ':
			return min(at, len(text)), false
		default:
			at++
		}
	}
}

func skipEscape(text []byte, at int) (end int, ok bool) {
	at++
	if _, ok := hexCode(text[at:]); ok {
		return at + len("u0000"), true
	}
	if unescaped[byteAt(text, at)] == 0 {
		return at, false
	}
	return at + 1, true
}
