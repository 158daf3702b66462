package value

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"
	"strconv"
)

// A numeral is a number as a spreadsheet might write it, before its decimal
// mark is known.
type numeral struct {
	negative bool
	body     []byte // digits, '.' and ','; any other group separator becomes ' '
	exponent int
}

const maxExponent = 5000

// parse reads a cell into n.
func (n *numeral) parse(cell []byte) (ok bool) {
	n.body = n.body[:0]
	n.exponent = 0
	cell, n.negative, ok = cutAffixes(cell)
	if !ok {
		return false
	}
	ok = false
	for i, r := range string(cell) {
		switch {
		case '0' <= r && r <= '9':
			n.body = append(n.body, byte(r))
			ok = true
		case r == '.' || r == ',':
			n.body = append(n.body, byte(r))
		case r == ' ' || r == '\u00A0' || r == '\u202F' || r == '\u2009' || r == '\'' || r == '’':
			n.body = append(n.body, ' ')
		case r == 'e' || r == 'E':
			exponent, err := strconv.Atoi(string(cell[i+1:]))
			n.exponent = exponent
			return ok && err == nil && -maxExponent <= exponent && exponent <= maxExponent
		default:
			return false
		}
	}
	return ok
}

// validWith reports whether n is well formed with the given decimal mark. All
// other separators must be the same character, come before the decimal mark,
// and group the digits in thousands (1,234,567) or in the Indian style
// (12,34,567).
func (n *numeral) validWith(point byte) bool {
	whole, fraction, _ := bytes.Cut(n.body, []byte{point})
	if bytes.ContainsAny(fraction, "., ") {
		return false
	}
	first := bytes.IndexAny(whole, "., ")
	if first < 0 {
		return true
	}
	if first == 0 || first > 3 || whole[0] == '0' {
		return false
	}
	mark, groups := whole[first], whole[first:]
	const thousand, lakh = 4, 3 // the size of a group, with its separator
	last := len(groups) - thousand
	if last < 0 || !isDigitGroups(groups[last:], mark, thousand) {
		return false
	}
	return isDigitGroups(groups[:last], mark, thousand) || mark == ',' && first < 3 && isDigitGroups(groups[:last], mark, lakh)
}

// isDigitGroups reports whether text consists of groups of size bytes, each of
// which is mark followed by digits.
func isDigitGroups(text []byte, mark byte, size int) bool {
	for i, c := range text {
		if i%size == 0 && c != mark || i%size != 0 && c < '0' {
			return false
		}
	}
	return len(text)%size == 0
}

// appendPlain appends n times 1024^kibis, in the form that -n reads in the C
// locale. point is the decimal mark of n.
func (n *numeral) appendPlain(dst []byte, point byte, kibis int) []byte {
	if n.negative {
		dst = append(dst, '-')
	}
	start := len(dst)
	decimals := -1
	for _, c := range n.body {
		if c == point {
			decimals = 0
		} else if c >= '0' {
			dst = append(dst, c)
			if decimals >= 0 {
				decimals++
			}
		}
	}
	for range kibis {
		dst = multiply(dst, start, 1024)
	}
	// The exponent moves the point, and zeros fill any gap.
	decimals = max(decimals, 0) - n.exponent
	if decimals <= 0 {
		return append(dst, bytes.Repeat([]byte{'0'}, -decimals)...)
	}
	dst = slices.Insert(dst, start, bytes.Repeat([]byte{'0'}, max(decimals-(len(dst)-start), 0))...)
	return slices.Insert(dst, len(dst)-decimals, '.')
}

// multiply replaces the digits dst[start:] with their product with a factor.
func multiply(dst []byte, start, factor int) []byte {
	carry := 0
	for i := len(dst) - 1; i >= start; i-- {
		carry += int(dst[i]-'0') * factor
		dst[i] = '0' + byte(carry%10)
		carry /= 10
	}
	for ; carry > 0; carry /= 10 {
		dst = slices.Insert(dst, start, '0'+byte(carry%10))
	}
	return dst
}

var (
	errNotANumber = errors.New("is not a number")
	errAmbiguous  = errors.New("could have a decimal mark or a thousands separator; choose with --decimal-mark")
	errOtherMark  = errors.New("does not have the decimal mark that is in use")
)

// impliedMark returns the decimal mark of n if n is valid with only one of the
// two marks, or else 0.
func (n *numeral) impliedMark() byte {
	switch point, comma := n.validWith('.'), n.validWith(','); {
	case point && !comma:
		return '.'
	case comma && !point:
		return ','
	}
	return 0
}

// markFor returns the decimal mark with which to read n. inUse is the input's
// mark, or 0 if that is unknown. The result is 0 if inUse is 0 and n has no
// point or comma.
func (n *numeral) markFor(inUse byte, c *Convention) (byte, error) {
	switch implied := n.impliedMark(); {
	case inUse != 0 && n.validWith(inUse):
		return inUse, nil
	case implied == 0 && !n.validWith('.'):
		return 0, errNotANumber
	case inUse != 0:
		return 0, errOtherMark
	case implied != 0 || !bytes.ContainsAny(n.body, ".,"):
		return implied, nil
	case c.Likely != 0:
		return c.Likely, nil
	case c.AssumePoint && bytes.Contains(n.body, []byte{'.'}):
		return '.', nil
	}
	return 0, errAmbiguous
}

// isPlain reports whether a cell is digits with at most a minus sign and one point,
// and whether it has that point.
func isPlain(cell []byte) (plain, hasPoint bool) {
	digits := cell
	if len(cell) > 0 && cell[0] == '-' {
		digits = cell[1:]
	}
	const wordSize, ones, highBits = 8, 0x0101010101010101, 0x8080808080808080
	if 0 < len(digits) && len(digits) <= wordSize && cap(digits) >= wordSize {
		// A short cell is checked as one word, which avoids a loop whose exit
		// would be mispredicted. The XOR maps the digits to 0 through 9, and
		// the addition sets the high bit of every other byte.
		values := binary.LittleEndian.Uint64(digits[:wordSize]) ^ '0'*ones
		nonDigits := ((values&^highBits + (0x80-10)*ones) | values) & highBits << (8 * (wordSize - len(digits)) & 63)
		if nonDigits == 0 {
			return true, false
		}
		at := bits.TrailingZeros64(nonDigits)/8 - (wordSize - len(digits))
		plain = nonDigits&(nonDigits-1) == 0 && at > 0 && digits[at] == '.'
		return plain, plain
	}
	for i, c := range digits {
		if c-'0' <= 9 {
			continue
		}
		if c != '.' || hasPoint || i == 0 {
			return false, false
		}
		hasPoint = true
	}
	return len(digits) > 0, hasPoint
}
