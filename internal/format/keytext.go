package format

import (
	"encoding/binary"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// The text of a key may span several cells, which are then joined by EndOfCell. EndOfCell must be
// less than any byte of a cell, so that keys compare cell by cell. Within a key, the bytes 0 to 3
// are therefore written as escape followed by the byte plus 4, which keeps their order. This also
// means that a locale never sees a NUL, at which the C library would stop.
const (
	EndOfCell = 2
	escape    = 3
)

// IsKeyText reports whether AppendKeyText would leave text unchanged.
func IsKeyText(text []byte) bool {
	const wordSize, ones, tops = 8, 0x0101010101010101, 0x8080808080808080
	if len(text) < wordSize {
		least := byte(0xFF)
		for _, c := range text {
			least = min(least, c)
		}
		return least > escape
	}
	// Subtracting escape+1 from every byte of a word sets the top bit of a byte that is at most
	// escape. The &^ clears the top bits that were set already.
	low := func(at int) uint64 {
		word := binary.LittleEndian.Uint64(text[at : at+wordSize])
		return (word - (escape+1)*ones) &^ word
	}
	last := len(text) - wordSize
	found := low(last)
	for at := 0; at < last; at += wordSize {
		found |= low(at)
	}
	return found&tops == 0
}

// AppendKeyText appends text to dst, with the escapes that it needs within a key.
func AppendKeyText(dst, text []byte) []byte {
	dst = mem.Grow(dst, len(text)+mem.Slack)
	if IsKeyText(text) {
		return append(dst, text...)
	}
	for _, c := range text {
		if c <= escape {
			dst = append(dst, escape)
			c += escape + 1
		}
		dst = append(dst, c)
	}
	return dst
}

// KeyText returns text with the escapes that it needs within a key. The result is text itself if it
// needs none, and otherwise a copy in *buffer.
func KeyText(text []byte, buffer *[]byte) []byte {
	if IsKeyText(text) {
		return text
	}
	*buffer = AppendKeyText((*buffer)[:0], text)
	return *buffer
}
