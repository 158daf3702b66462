package format

import (
	"bytes"
	"testing"
)

func FuzzKeyTextKeepsItsOrder(f *testing.F) {
	f.Add([]byte("plain text of some length"), []byte("plain text\x00of some length"))
	f.Add([]byte("\x00\x01\x02\x03\x04"), []byte("\x00\x01\x03"))
	f.Add([]byte("the last byte\x03"), []byte("the last byte\x04"))
	f.Fuzz(func(t *testing.T, a, b []byte) {
		text := AppendKeyText(nil, a)
		if bytes.ContainsAny(text, string([]byte{0, 1, EndOfCell})) {
			t.Errorf("%q has a byte that is not above EndOfCell", text)
		}
		if IsKeyText(a) != bytes.Equal(text, a) {
			t.Errorf("IsKeyText(%q) is wrong", a)
		}
		if bytes.Compare(text, AppendKeyText(nil, b)) != bytes.Compare(a, b) {
			t.Errorf("%q and %q change places", a, b)
		}
	})
}
