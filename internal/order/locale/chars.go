package locale

import (
	"unicode/utf8"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// CountChars returns the number of characters in text. A byte that is part of none counts as one.
func (l *Locale) CountChars(text []byte) int {
	switch {
	case l.isUTF8:
		return CountUTF8(text)
	case l.multibyte == nil:
		return len(text)
	}
	n := scan.ASCIIPrefix(text)
	if n == len(text) {
		return n
	}
	return n + l.multibyte.countChars(text[n:])
}

// CountUTF8 is utf8.RuneCount, but quick to pass over ASCII.
func CountUTF8(text []byte) (chars int) {
	for len(text) > 0 {
		size := 0
		if text[0] < utf8.RuneSelf {
			size = scan.ASCIIPrefix(text)
			chars += size
		} else {
			_, size = utf8.DecodeRune(text)
			chars++
		}
		text = text[size:]
	}
	return chars
}
