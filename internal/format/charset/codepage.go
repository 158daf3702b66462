package charset

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Records must be written back byte for byte, but code pages have unassigned
// bytes, and some have two codes for one character. The decoder preserves those
// bytes as escapes: characters in Unicode's last private-use plane, whose value
// is one of these bases plus the byte.
const (
	unassignedBase   = 0x10FE00 // a byte that the code page does not assign
	originalCodeBase = 0x10FD00 // a byte of the original code of the preceding character
)

func decodeSingleByte(dst, text []byte, page *charmap.Charmap) []byte {
	for len(text) > 0 {
		n := scan.ASCIIPrefix(text)
		dst = append(dst, text[:n]...)
		for ; n < len(text) && text[n] >= utf8.RuneSelf; n++ {
			dst = utf8.AppendRune(dst, decodeByte(text[n], page))
		}
		text = text[n:]
	}
	return dst
}

func decodeByte(c byte, page *charmap.Charmap) rune {
	const firstGraphic = 0xA0
	switch r := page.DecodeByte(c); {
	case r != utf8.RuneError:
		return r
	case c < firstGraphic:
		return rune(c) // a control character, as in Windows
	}
	return unassignedBase + rune(c)
}

func encodeSingleByte(dst, text []byte, page *charmap.Charmap) []byte {
	for len(text) > 0 {
		n := scan.ASCIIPrefix(text)
		dst = append(dst, text[:n]...)
		for n < len(text) && text[n] >= utf8.RuneSelf {
			r, size := utf8.DecodeRune(text[n:])
			c, ok := page.EncodeRune(r)
			if !ok { // the text was decoded from this page, so r is an unassigned byte
				c = byte(r)
			}
			dst = append(dst, c)
			n += size
		}
		text = text[n:]
	}
	return dst
}

// decodeMultiByte decodes all of text at once if the result encodes back to the
// same bytes, as it nearly always does. Otherwise it decodes character by
// character.
func decodeMultiByte(dst, text []byte, page encoding.Encoding) (_ []byte, used int, valid bool) {
	const growth = 3 // the most bytes of UTF-8 for a byte
	start := len(dst)
	dst = slices.Grow(dst, growth*len(text))
	size, used, _ := page.NewDecoder().Transform(dst[start:cap(dst)], text, false)
	decoded := dst[start : start+size]
	if reencoded, _, err := transform.Bytes(page.NewEncoder(), decoded); err == nil && bytes.Equal(reencoded, text[:used]) && !hasEscapes(decoded) {
		return dst[:start+size], used, true
	}
	return decodeByCharacter(dst, text, page)
}

// decodeByCharacter decodes text one character at a time. A character that
// would not encode back to its original code is followed by escapes for the
// bytes of that code.
func decodeByCharacter(dst, text []byte, page encoding.Encoding) (_ []byte, used int, valid bool) {
	decoder := page.NewDecoder()
	encoder := page.NewEncoder()
	var char, reencoded [16]byte
	for size := 1; used+size <= len(text); size++ {
		code := text[used : used+size]
		n, _, err := decoder.Transform(char[:], code, false)
		if err == transform.ErrShortSrc {
			continue
		}
		if bytes.ContainsRune(char[:n], utf8.RuneError) || hasEscapes(char[:n]) {
			return dst, used, false
		}
		dst = append(dst, char[:n]...)
		if m, _, err := encoder.Transform(reencoded[:], char[:n], true); err != nil || !bytes.Equal(reencoded[:m], code) {
			_, first := utf8.DecodeRune(char[:n])
			dst = dst[:len(dst)-n+first] // a few of Big5's codes are two characters
			for _, c := range code {
				dst = utf8.AppendRune(dst, originalCodeBase+rune(c))
			}
		}
		used += size
		size = 0
	}
	return dst, used, true
}

// escapeStart is the UTF-8 prefix of the last 4,096 code points, which include
// all escapes.
const escapeStart = "\xF4\x8F"

func hasEscapes(text []byte) bool { return bytes.Contains(text, []byte(escapeStart)) }

func encodeMultiByte(dst, text []byte, page encoding.Encoding) []byte {
	encoder := page.NewEncoder()
	for len(text) > 0 {
		plain := text
		text = nil
		if escape := bytes.Index(plain, []byte(escapeStart)); escape >= 0 {
			_, charSize := utf8.DecodeLastRune(plain[:escape])
			plain, text = plain[:escape-charSize], plain[escape:]
		}
		dst, _, _ = transform.Append(encoder, dst, plain) // cannot fail: the text was decoded from this page
		for bytes.HasPrefix(text, []byte(escapeStart)) {
			r, size := utf8.DecodeRune(text)
			dst = append(dst, byte(r))
			text = text[size:]
		}
	}
	return dst
}
