package order

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// appendNumber spends most of its time waiting for the count of digits, on
// which all its other steps depend. In sorted input, though, a number nearly
// always has the same sign and length as the one before. So when the primary
// key is a single number, appendNumbers guesses the length from the previous
// line and only verifies the guess.

// isOneNumber reports whether a primary key with these parts is a single -n
// number, unfiltered and never missing.
func isOneNumber(parts []part) bool {
	p := &parts[0]
	return len(parts) == 1 && p.method == byNumber && !p.filtered && !p.Flags.Has(MayBeMissing)
}

// appendNumbers does the work of AppendPrimaryKeys when the primary key is a single plain number.
func (c *Coder) appendNumbers(dst []byte, primaryKeys, lines []scan.Span, text []byte) (_ []byte, n int) {
	c.LocatePrimaryKeys(primaryKeys, lines, text)
	reverse := c.primaryKey.parts[0].reverseMask()
	guess := c.guessedDigits
	for i, primary := range primaryKeys[:len(lines)] {
		start := len(dst)
		if cap(dst)-start < PrimaryKeySpace {
			return dst, i
		}
		at, end, flip := int(primary.Start), int(primary.End), reverse
		for at < end && c.blank[text[at]] {
			at++
		}
		if at < end && text[at] == '-' {
			at++
			flip = ^flip
		}
		after := at + guess
		value, isNumber := uint64(0), false
		if after == end || after < end && c.number.endsInteger(text[after]) {
			value, isNumber = digitsAt(text, at, guess)
		}
		if isNumber && value > 0 {
			size := (bits.Len64(value) + 7) / 8
			storeBigEndian(dst, start, wholePart(value, size)^flip)
			dst = dst[:start+1+size+1]
			dst[start+1+size] = byte(flip)
		} else {
			dst = c.appendPrimaryKey(dst, lines[i].In(text))
			guess = min(countDigits(text[at:end]), maxGuessedDigits)
			c.guessedDigits = guess
		}
		primaryKeys[i] = scan.Span{Start: uint32(start), End: uint32(len(dst))}
	}
	return dst, len(lines)
}

// maxGuessedDigits is the longest length that appendNumbers guesses. A number
// of that length fits in seven bytes.
const maxGuessedDigits = 16

// endsInteger reports whether a number ends at c, which follows its digits: c
// is not a digit, a decimal point or a thousands separator.
func (f numberFormat) endsInteger(c byte) bool { return !isDigit(c) && c != f.point && c != f.group }

// digitsAt returns the value of text[at:at+n], and whether those bytes are all
// digits.
func digitsAt(text []byte, at, n int) (value uint64, ok bool) {
	first := loadWord(text, at) ^ '0'*ones
	if n <= 8 {
		first <<= uint(64 - 8*n) // pads the number with leading zeros
		return eightDigits(first), nonDigitMask(first) == 0
	}
	first <<= uint(128-8*n) % 64
	last := loadWord(text, at+n-8) ^ '0'*ones
	return eightDigits(first)*1e8 + eightDigits(last), nonDigitMask(first)|nonDigitMask(last) == 0
}
