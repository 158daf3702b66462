package order

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Most of the time that appendNumber takes is the wait for the count of digits, on which all
// else depends. But in sorted input a number nearly always has the sign and the length of the
// one before. So leads that are one number are read on that guess, which is only checked.

// isOneNumber reports whether a lead with these parts is of that kind.
func isOneNumber(parts []part) bool {
	p := &parts[0]
	return len(parts) == 1 && p.method == byNumber && !p.filtered && !p.Flags.Has(MayMiss)
}

// appendNumbers is AppendPrimaryKeys for such leads.
func (c *Coder) appendNumbers(dst []byte, leads, lines []scan.Span, text []byte) (_ []byte, n int) {
	c.LocatePrimaryKeys(leads, lines, text)
	reverse := c.lead.parts[0].flip()
	guess := c.digits
	for i, lead := range leads[:len(lines)] {
		start := len(dst)
		if cap(dst)-start < PrimaryKeySpace {
			return dst, i
		}
		at, end, flip := int(lead.Start), int(lead.End), reverse
		for at < end && c.blank[text[at]] {
			at++
		}
		if at < end && text[at] == '-' {
			at++
			flip = ^flip
		}
		after := at + guess
		value, isNumber := uint64(0), false
		if after == end || after < end && c.number.ends(text[after]) {
			value, isNumber = digitsAt(text, at, guess)
		}
		if isNumber && value > 0 {
			size := (bits.Len64(value) + 7) / 8
			storeBigEndian(dst, start, wholePart(value, size)^flip)
			dst = dst[:start+1+size+1]
			dst[start+1+size] = byte(flip)
		} else {
			dst = c.appendLead(dst, lines[i].In(text))
			guess = min(countDigits(text[at:end]), mostDigits)
			c.digits = guess
		}
		leads[i] = scan.Span{Start: uint32(start), End: uint32(len(dst))}
	}
	return dst, len(lines)
}

// mostDigits is the longest number that is read on a guess. Its value fits seven bytes.
const mostDigits = 16

// ends reports whether a byte after some digits leaves them a whole number.
func (f numberFormat) ends(c byte) bool { return !isDigit(c) && c != f.point && c != f.group }

// digitsAt returns the value of n bytes of text, and whether they are all digits.
func digitsAt(text []byte, at, n int) (value uint64, ok bool) {
	first := loadWord(text, at) ^ '0'*ones
	if n <= 8 {
		first <<= uint(64 - 8*n) // which puts zeros before them
		return eightDigits(first), notDigits(first) == 0
	}
	first <<= uint(128-8*n) % 64
	last := loadWord(text, at+n-8) ^ '0'*ones
	return eightDigits(first)*1e8 + eightDigits(last), notDigits(first)|notDigits(last) == 0
}
