package order

import (
	"bytes"
	"crypto/md5"

	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// appendHash appends the MD5 of the salt and text, which makes a seeded shuffle
// the same as GNU sort's. Outside the C locale, text is hashed as the strxfrm of
// each of its NUL-terminated strings, with the NUL, so that texts that collate
// alike stay together.
func (c *Coder) appendHash(dst []byte, _ *part, text []byte, _ int) ([]byte, Presence) {
	l := c.spec.Locale
	message := append(mem.Grow(c.scratch[:0], len(text)+32), c.spec.Salt[:]...)
	if locale.IsC(l.Collate) {
		message = append(message, text...)
		text = nil
	}
	for len(text) > 0 {
		var s []byte
		s, text, _ = bytes.Cut(text, []byte{0})
		if l.Collator != nil {
			message = l.Collator.AppendTransformed(message, s, &c.filtered[1])
		} else {
			message = append(message, s...)
		}
		message = append(message, 0)
	}
	c.scratch = message
	sum := md5.Sum(message)
	return append(dst, sum[:]...), Present
}
