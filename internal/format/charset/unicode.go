package charset

import (
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"
)

type endianness interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

func byteOrder(e *Encoding) endianness {
	if e == UTF16BE {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// decodeUTF16 implements Encoding.decode for UTF-16. It rejects an unpaired
// surrogate, since a replacement character would silently change the data.
func decodeUTF16(dst, text []byte, order endianness) (_ []byte, used int, valid bool) {
	for used+2 <= len(text) {
		r := rune(order.Uint16(text[used:]))
		size := 2
		if utf16.IsSurrogate(r) {
			size = 4
			if used+size > len(text) {
				break
			}
			r = utf16.DecodeRune(r, rune(order.Uint16(text[used+2:])))
			if r == utf8.RuneError {
				return dst, used, false
			}
		}
		dst = utf8.AppendRune(dst, r)
		used += size
	}
	return dst, used, true
}

func encodeUTF16(dst, text []byte, order endianness) []byte {
	for _, r := range string(text) {
		if high, low := utf16.EncodeRune(r); high != utf8.RuneError {
			dst = order.AppendUint16(dst, uint16(high))
			r = low
		}
		dst = order.AppendUint16(dst, uint16(r))
	}
	return dst
}

// completeRunesLen returns the length of b without any incomplete UTF-8
// sequence at its end.
func completeRunesLen(b []byte) int {
	for i := len(b) - 1; i >= max(len(b)-utf8.UTFMax, 0); i-- {
		if utf8.RuneStart(b[i]) {
			if !utf8.FullRune(b[i:]) {
				return i
			}
			break
		}
	}
	return len(b)
}

// narrowUTF16 returns one byte for each code unit: the character itself if it
// is ASCII, and otherwise 0x80.
func narrowUTF16(text []byte, order binary.ByteOrder) []byte {
	narrow := make([]byte, len(text)/2)
	for i := range narrow {
		narrow[i] = byte(min(order.Uint16(text[2*i:]), utf8.RuneSelf))
	}
	return narrow
}
