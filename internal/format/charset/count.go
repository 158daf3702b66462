package charset

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/transform"

	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// CounterFor returns the order.Spec.CountChars function for text in a locale's
// character set, or nil if each byte is a character. It does not ask the C
// library, which reports one byte per character for every character set if its
// conversion modules are missing, as they are on small systems.
func CounterFor(l *locale.Locale) (func(text []byte) int, error) {
	name := l.CTypeCharset // empty for a built-in locale
	if name == "UTF-8" || name == "" && locale.IsUTF8(l.CType) {
		return countUTF8, nil
	}
	if name == "" || isASCIIName(name) {
		return nil, nil
	}
	e, err := Lookup(name)
	switch {
	case err != nil || !e.isCodePage():
		return nil, fmt.Errorf("cannot count characters in the locale's character set, %s; use a UTF-8 locale, or LC_ALL=C", name)
	case e.singleByte != nil:
		return nil, nil
	}
	return e.countMultibyte, nil
}

func (e *Encoding) countMultibyte(text []byte) (chars int) {
	chars = scan.ASCIIPrefix(text)
	if chars == len(text) {
		return chars
	}
	decoded, _, _ := transform.Bytes((*e.multiByte).NewDecoder(), text[chars:]) // invalid bytes become U+FFFD
	return chars + countUTF8(decoded)
}

// countUTF8 is like utf8.RuneCount, but faster on ASCII.
func countUTF8(text []byte) (chars int) {
	for len(text) > 0 {
		var size int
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

// CountDecoded returns the number of characters in text that a Transcoder has
// decoded. Escapes that record a character's original code are not counted.
func CountDecoded(text []byte) int {
	chars := countUTF8(text)
	if chars == len(text) {
		return chars
	}
	const lastPlane = 0xF4 // the first UTF-8 byte of the escapes
	for at := bytes.IndexByte(text, lastPlane); at >= 0; at = bytes.IndexByte(text, lastPlane) {
		char, size := utf8.DecodeRune(text[at:])
		if char&^0xFF == originalCodeBase {
			chars--
		}
		text = text[at+size:]
	}
	return chars
}
