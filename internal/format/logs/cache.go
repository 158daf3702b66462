package logs

import "github.com/smoothsort/smoothsort/internal/order/times"

// A timeCache is the latest time of a pattern that was read in full. Most that follow differ from it only in
// their minutes and seconds. As a time might also go on where that one ended, the memo has what came
// after it too: a byte or three that must be the same, and then one that must not be of some class.
type timeCache struct {
	template  times.Template
	length    int // of the time
	size      int // with the bytes that must be the same
	forbidden byteClass
}

// A byteClass is a set of kinds of bytes.
type byteClass uint8

const (
	classLineEnd byteClass = 1 << iota // of the line, where byteAt has 0
	classInLine
	classDigit
	classSign
)

var byteClasses = func() (of [256]byteClass) {
	for c := range of {
		of[c] = classInLine
		if c == 0 || c == '\r' {
			of[c] = classLineEnd
		}
		if isDigit(byte(c)) {
			of[c] |= classDigit
		}
		if c == '+' || c == '-' {
			of[c] |= classSign
		}
	}
	return of
}()

// remember takes the value with which a text starts.
func (c *timeCache) remember(text []byte, v *times.Value) {
	rest := text[v.Length:]
	same := 1
	switch {
	case len(rest) == 0:
		same, c.forbidden = 0, classInLine
	case !isBlank(rest[0]):
		c.forbidden = classDigit // as of a fraction
		c.forbidden |= classLineEnd &^ byteClasses[byteAt(rest, 1)]
	case len(rest) > 2 && byteClasses[rest[1]]&classSign != 0 && !isDigit(rest[2]):
		same, c.forbidden = len(" - "), 0
	default:
		c.forbidden = classSign // as of an offset
	}
	c.length, c.size = v.Length, v.Length+same
	c.template.Remember(text[:c.size], v)
}

// textAt returns what the recent time must be compared with at an offset, which may be -1. It is nil
// if the text there cannot be like it.
func (c *timeCache) textAt(text []byte, at int) []byte {
	end := at + c.size
	if at < 0 || end > len(text) || byteClasses[byteAt(text, end)]&c.forbidden != 0 {
		return nil
	}
	return text[at:end]
}
