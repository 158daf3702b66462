package logs

import "github.com/smoothsort/smoothsort/internal/order/times"

// A timeCache holds the latest time of one pattern that was parsed in full. Most later times differ
// from it only in their minutes and seconds, and can be read from its template without parsing.
//
// A later time might continue where the cached one ended, for example with a fraction or an offset.
// The template therefore includes up to three bytes that followed the cached time, which must be
// the same, and the byte after the template must not be in a forbidden class.
type timeCache struct {
	template  times.Template
	length    int // the length of the time
	size      int // the length of the time and of the following bytes that must be the same
	forbidden byteClass
}

// A byteClass is a set of categories of bytes.
type byteClass uint8

const (
	classLineEnd byteClass = 1 << iota // a CR, or the 0 that byteAt returns past the end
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

// remember caches the time at the start of text, whose parsed value is v.
func (c *timeCache) remember(text []byte, v *times.Value) {
	rest := text[v.Length:]
	same := 1
	switch {
	case len(rest) == 0:
		same, c.forbidden = 0, classInLine
	case !isBlank(rest[0]):
		c.forbidden = classDigit // which could be a fraction
		c.forbidden |= classLineEnd &^ byteClasses[byteAt(rest, 1)]
	case len(rest) > 2 && byteClasses[rest[1]]&classSign != 0 && !isDigit(rest[2]):
		same, c.forbidden = len(" - "), 0
	default:
		c.forbidden = classSign // which could start an offset
	}
	c.length, c.size = v.Length, v.Length+same
	c.template.Remember(text[:c.size], v)
}

// textAt returns the part of text that the template must match if a time starts at the offset at.
// It returns nil if at is -1, if text is too short, or if a forbidden byte follows.
func (c *timeCache) textAt(text []byte, at int) []byte {
	end := at + c.size
	if at < 0 || end > len(text) || byteClasses[byteAt(text, end)]&c.forbidden != 0 {
		return nil
	}
	return text[at:end]
}
