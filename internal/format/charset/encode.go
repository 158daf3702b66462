package charset

import (
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Restore appends UTF-8 text to dst in the encoding of the inputs.
func (f *Form) Restore(dst, text []byte) []byte {
	switch encoding := f.outputEncoding(); encoding {
	case UTF16LE, UTF16BE:
		order := byteOrder(encoding)
		for _, r := range string(text) {
			if high, low := utf16.EncodeRune(r); high != utf8.RuneError {
				dst = order.AppendUint16(dst, uint16(high))
				r = low
			}
			dst = order.AppendUint16(dst, uint16(r))
		}
		return dst
	case Windows1252:
		for _, r := range string(text) {
			c, ok := charmap.Windows1252.EncodeRune(r)
			if !ok { // all text came from this encoding, so r is an unassigned byte
				c = byte(r)
			}
			dst = append(dst, c)
		}
		return dst
	}
	return append(dst, text...)
}
