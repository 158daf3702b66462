package csv

import (
	"bytes"
	"errors"
	"strconv"
	"unicode/utf8"
)

// A numeral is a cell that holds a number as some spreadsheet writes it.
type numeral struct {
	negative bool
	body     []byte // digits, and marks as '.', ',' or, for any other grouping, ' '
	exponent int
}

const maxExponent = 5000

// parse reads a cell, with spaces around it, into n.
func (n *numeral) parse(cell []byte) (ok bool) {
	cell = bytes.TrimSpace(cell)
	n.body = n.body[:0]
	n.exponent = 0
	sign, size := utf8.DecodeRune(cell)
	n.negative = sign == '-' || sign == '−'
	if n.negative || sign == '+' {
		cell = cell[size:]
	}
	for i, r := range string(cell) {
		switch {
		case '0' <= r && r <= '9':
			n.body = append(n.body, byte(r))
			ok = true
		case r == '.' || r == ',':
			n.body = append(n.body, byte(r))
		case r == ' ' || r == '\u00A0' || r == '\u202F' || r == '\'' || r == '’':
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

// readsWith reports whether n is well formed with the given decimal mark: all
// other marks are of one kind, and set off thousands before it.
func (n *numeral) readsWith(point byte) bool {
	whole, fraction, _ := bytes.Cut(n.body, []byte{point})
	if bytes.ContainsAny(fraction, "., ") {
		return false
	}
	first := bytes.IndexAny(whole, "., ")
	if first < 0 {
		return true
	}
	if first == 0 || first > 3 || whole[0] == '0' || (len(whole)-first)%4 != 0 {
		return false
	}
	for i, c := range whole[first:] {
		if (i%4 == 0) != (c == whole[first]) || i%4 != 0 && c < '0' {
			return false
		}
	}
	return true
}

// appendPlain appends n as -n reads it in the C locale.
func (n *numeral) appendPlain(dst []byte, point byte) []byte {
	if n.negative {
		dst = append(dst, '-')
	}
	whole, fraction, _ := bytes.Cut(n.body, []byte{point})
	digits := 0
	for _, c := range whole {
		if c >= '0' {
			digits++
		}
	}
	// The exponent moves the point, and zeros fill any gap.
	before := digits + n.exponent
	if before < 0 {
		dst = append(append(dst, '.'), bytes.Repeat([]byte{'0'}, -before)...)
	}
	for _, part := range [][]byte{whole, fraction} {
		for _, c := range part {
			if c >= '0' {
				if before == 0 {
					dst = append(dst, '.')
				}
				dst = append(dst, c)
				before--
			}
		}
	}
	return append(dst, bytes.Repeat([]byte{'0'}, max(before, 0))...)
}

var (
	errNotANumber = errors.New("is not a number")
	errAmbiguous  = errors.New("could have a decimal mark or a thousands separator; choose with --decimal-mark")
	errOtherMark  = errors.New("does not have the decimal mark that is in use")
)

// A convention is what is known of a file's decimal mark.
type convention struct {
	point       byte // 0 until a cell shows it
	assumePoint bool // 1.234 is a fraction unless a cell has shown otherwise
}

// learn sets the mark if n can be read with only one.
func (c *convention) learn(n *numeral) {
	if point, comma := n.readsWith('.'), n.readsWith(','); c.point == 0 && point && !comma {
		c.point = '.'
	} else if c.point == 0 && comma && !point {
		c.point = ','
	}
}

// markFor returns the decimal mark with which to read n.
func (c *convention) markFor(n *numeral) (byte, error) {
	if c.point != 0 && n.readsWith(c.point) {
		return c.point, nil
	}
	if !n.readsWith('.') && !n.readsWith(',') {
		return 0, errNotANumber
	} else if c.point != 0 {
		return 0, errOtherMark
	}
	switch c.learn(n); {
	case c.point != 0:
	case !bytes.ContainsAny(n.body, ".,"):
		return '.', nil
	case c.assumePoint && bytes.Contains(n.body, []byte{'.'}):
		c.point = '.'
	default:
		return 0, errAmbiguous
	}
	return c.point, nil
}
