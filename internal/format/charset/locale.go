package charset

import (
	"fmt"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/transform"

	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// localeCharset returns the name of the character set in which a locale orders
// text, or "" if the locale can order UTF-8 directly.
func localeCharset(l *locale.Locale) string {
	name := l.CTypeCharset
	if l.Collator != nil {
		name = l.CollateCharset
	}
	if name == "UTF-8" || isASCIIName(name) {
		return ""
	}
	return name
}

func isASCIIName(name string) bool {
	return name == "ANSI_X3.4-1968" || name == "US-ASCII" || name == "ASCII"
}

// Fallback returns the encoding to assume for text that is not Unicode: the
// locale's own code page if it has one, and otherwise Windows-1252.
func Fallback(l *locale.Locale) *Encoding {
	if e, err := Lookup(localeCharset(l)); err == nil && e.isCodePage() {
		return e
	}
	return Windows1252
}

// ForLocale returns the order.Spec.Recode function that converts UTF-8 text to
// the locale's character set. It returns nil if the locale can order UTF-8
// directly.
func ForLocale(l *locale.Locale, warn func(error)) (func(dst, text []byte) []byte, error) {
	name := localeCharset(l)
	if name == "" {
		return nil, nil
	}
	e, err := Lookup(name)
	if err != nil || !e.isCodePage() {
		return nil, fmt.Errorf("cannot order text in the locale's character set, %s; use a UTF-8 locale, or LC_ALL=C", name)
	}
	r := &recoder{encoding: e, warn: warn}
	return r.recode, nil
}

// A recoder converts keys from UTF-8 to a locale's code page.
type recoder struct {
	encoding *Encoding
	warn     func(error)
	warned   sync.Once
}

func (r *recoder) recode(dst, text []byte) []byte {
	for {
		n := scan.ASCIIPrefix(text)
		dst = append(dst, text[:n]...)
		if n == len(text) {
			return dst
		}
		_, size := utf8.DecodeRune(text[n:])
		dst = r.appendChar(dst, text[n:n+size])
		text = text[n+size:]
	}
}

func (r *recoder) appendChar(dst, text []byte) []byte {
	char, size := utf8.DecodeRune(text)
	switch page := r.encoding.singleByte; {
	case size == 1: // invalid UTF-8
		return append(dst, text...)
	case char&^0xFF == originalCodeBase:
		return dst
	case page == nil:
		if code, _, err := transform.Append((*r.encoding.multiByte).NewEncoder(), dst, text); err == nil {
			return code
		}
	default:
		if code := encodeSingleByte(dst, text, *page); decodeByte(code[len(dst)], *page) == char {
			return code
		}
	}
	return r.appendUnencodable(dst, char)
}

// appendUnencodable appends a substitute for a character that the locale's code
// page lacks. The substitute sorts after the Latin letters, and is different
// for each character.
func (r *recoder) appendUnencodable(dst []byte, char rune) []byte {
	r.warned.Do(func() {
		r.warn(fmt.Errorf("%q is not in the locale's character set, %s, which cannot order it; use a UTF-8 locale", char, r.encoding))
	})
	return fmt.Appendf(dst, "zzz\x1A%07d", char)
}
