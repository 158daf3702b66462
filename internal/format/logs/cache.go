package logs

import "github.com/smoothsort/smoothsort/internal/order/times"

// A memo is the latest time of a pattern that was read in full. Most that follow differ from it only in
// their minutes and seconds. As a time might also go on where that one ended, the memo has what came
// after it too: a byte or three that must be the same, and then one that must not be of some class.
type memo struct {
	recent    times.Template
	length    int // of the time
	size      int // with the bytes that must be the same
	forbidden class
}

// A class is a set of kinds of bytes.
type class uint8

const (
	lineEnd class = 1 << iota // of the line, where byteAt has 0
	inLine
	digit
	sign
)

var classes = func() (of [256]class) {
	for c := range of {
		of[c] = inLine
		if c == 0 || c == '\r' {
			of[c] = lineEnd
		}
		if isDigit(byte(c)) {
			of[c] |= digit
		}
		if c == '+' || c == '-' {
			of[c] |= sign
		}
	}
	return of
}()

// remember takes the value with which a text starts.
func (m *memo) remember(text []byte, v *times.Value) {
	rest := text[v.Length:]
	same := 1
	switch {
	case len(rest) == 0:
		same, m.forbidden = 0, inLine
	case !isBlank(rest[0]):
		m.forbidden = digit // as of a fraction
		m.forbidden |= lineEnd &^ classes[byteAt(rest, 1)]
	case len(rest) > 2 && classes[rest[1]]&sign != 0 && !isDigit(rest[2]):
		same, m.forbidden = len(" - "), 0
	default:
		m.forbidden = sign // as of an offset
	}
	m.length, m.size = v.Length, v.Length+same
	m.recent.Remember(text[:m.size], v)
}

// textAt returns what the recent time must be compared with at an offset, which may be -1. It is nil
// if the text there cannot be like it.
func (m *memo) textAt(text []byte, at int) []byte {
	end := at + m.size
	if at < 0 || end > len(text) || classes[byteAt(text, end)]&m.forbidden != 0 {
		return nil
	}
	return text[at:end]
}
