package format

import (
	"bytes"
	"testing"
)

func FuzzEscapesKeepTextAndOrder(f *testing.F) {
	f.Add([]byte("plain text of some length"), []byte("plain text\x00of some length"))
	f.Add([]byte("\x00\x01\x02\x03\x04"), []byte("\x00\x01\x03"))
	f.Add([]byte("a\x03"), []byte("a\x04"))
	f.Fuzz(func(t *testing.T, a, b []byte) {
		escaped, last := AppendEscaped(nil, a), AppendEscapedLast(nil, a)
		if bytes.ContainsAny(escaped, string([]byte{EndOfLine, EndOfField, EndOfCell})) || bytes.IndexByte(last, EndOfLine) >= 0 {
			t.Errorf("%q and %q have framing", escaped, last)
		}
		if !bytes.Equal(AppendUnescaped(nil, escaped), a) || !bytes.Equal(AppendUnescaped(nil, last), a) {
			t.Errorf("%q or %q does not come back", escaped, last)
		}
		if NeedsEscapes(a) == bytes.Equal(escaped, a) || LastNeedsEscapes(a) == bytes.Equal(last, a) {
			t.Errorf("the need for escapes in %q is misjudged", a)
		}
		if bytes.Compare(escaped, AppendEscaped(nil, b)) != bytes.Compare(a, b) {
			t.Errorf("%q and %q change places", a, b)
		}
	})
}
