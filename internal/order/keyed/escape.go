package keyed

import (
	"bytes"
	"encoding/binary"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// Delimiter ends a keyed line. Delimiter (0xC1) and escape (0xC0) never occur in UTF-8 and are
// rare in keys, so few lines need any escapes. Within a line the two are written as follows,
// which keeps the order of any two texts:
//
//	escape     escape 1
//	Delimiter  escape 2
const (
	Delimiter = 0xC1
	escape    = Delimiter - 1
)

// Mark is an escape that stands for no byte, and that AppendUnescaped removes. A format can use it to mark a
// place in a record.
const Mark = "\xC0\x03"

// NeedsEscapes reports whether AppendEscaped would change text. It is meant for long texts.
func NeedsEscapes(text []byte) bool {
	return bytes.IndexByte(text, Delimiter) >= 0 || HasEscapes(text)
}

// mayNeedEscapes is a quicker NeedsEscapes for a short text. It reads whole words, and so may
// report true because of the bytes that follow the text.
func mayNeedEscapes(text []byte) bool {
	const wordSize, ones, topBits = 8, 0x0101010101010101, 0x8080808080808080
	if cap(text)-len(text) < wordSize {
		return true
	}
	var found uint64
	for at := 0; at < len(text); at += wordSize {
		// The exclusive or turns 0xC0 into 0 and 0xC1 into 1. Only those two borrow when 2 is subtracted,
		// which sets their top bit.
		word := binary.LittleEndian.Uint64(text[at:at+wordSize]) ^ escape*ones
		found |= (word - 2*ones) &^ word
	}
	return found&topBits != 0
}

// AppendEscaped appends text with its Delimiter and escape bytes escaped.
func AppendEscaped(dst, text []byte) []byte {
	start := len(dst)
	return escapeInPlace(append(mem.Grow(dst, len(text)), text...), start)
}

// EscapedSize returns how many bytes AppendEscaped would append for text.
func EscapedSize(text []byte) int {
	size := len(text)
	if !mayNeedEscapes(text) {
		return size
	}
	for _, c := range text {
		if isSpecial(c) {
			size++
		}
	}
	return size
}

// escapeInPlace escapes dst[start:].
func escapeInPlace(dst []byte, start int) []byte {
	extra := EscapedSize(dst[start:]) - len(dst[start:])
	from := len(dst) - 1
	dst = mem.Grow(dst, extra)[:len(dst)+extra]
	// Going backwards, each byte moves up by the number of special bytes before it.
	for ; extra > 0; from-- {
		c := dst[from]
		dst[from+extra] = c
		if isSpecial(c) {
			dst[from+extra] = c - escape + 1
			extra--
			dst[from+extra] = escape
		}
	}
	return dst
}

func isSpecial(c byte) bool { return c == escape || c == Delimiter }

// HasEscapes reports whether AppendUnescaped would change text.
func HasEscapes(text []byte) bool { return bytes.IndexByte(text, escape) >= 0 }

// AppendUnescaped is the reverse of AppendEscaped. It also removes each Mark.
func AppendUnescaped(dst, text []byte) []byte {
	dst = mem.Grow(dst, len(text))
	for {
		at := bytes.IndexByte(text, escape)
		if at < 0 || at+1 == len(text) {
			return append(dst, text...)
		}
		dst = append(dst, text[:at]...)
		if text[at+1] != Mark[1] {
			dst = append(dst, escape+text[at+1]-1)
		}
		text = text[at+2:]
	}
}
