package charset

import (
	"io"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

type encoder struct {
	dst     io.Writer
	form    *Form
	started bool
	buffer  []byte
}

// Encode returns a writer that takes whole UTF-8 characters and writes them in
// form f. Its first write, even an empty one, supplies the byte-order mark.
func (f *Form) Encode(dst io.Writer) io.Writer { return &encoder{dst: dst, form: f} }

func (e *encoder) Write(text []byte) (int, error) {
	mark, encoding := e.form.current()
	out := e.buffer[:0]
	if !e.started {
		out = append(out, mark...)
		e.started = true
	}
	switch encoding {
	case UTF16LE, UTF16BE:
		order := byteOrder(encoding)
		for _, r := range string(text) {
			if high, low := utf16.EncodeRune(r); high != utf8.RuneError {
				out = order.AppendUint16(out, uint16(high))
				r = low
			}
			out = order.AppendUint16(out, uint16(r))
		}
	case Windows1252:
		for _, r := range string(text) {
			c, ok := charmap.Windows1252.EncodeRune(r)
			if !ok { // all text came from this encoding, so r is an unassigned byte
				c = byte(r)
			}
			out = append(out, c)
		}
	default:
		out = append(out, text...)
	}
	e.buffer = out
	if _, err := e.dst.Write(out); err != nil {
		return 0, err
	}
	return len(text), nil
}
