package keyed

import (
	"bytes"
	"strings"
	"testing"
)

func FuzzEscapesKeepTextAndOrder(f *testing.F) {
	f.Add([]byte("plain text of some length"), []byte("plain text\xC1of some length"))
	f.Add([]byte("\xBF\xC0\xC1\xC2\x01\x02"), []byte("\xBF\xC0\xC0"))
	f.Add([]byte("a\xC1"), []byte("a\xC0\xFF"))
	f.Fuzz(func(t *testing.T, a, b []byte) {
		escaped := AppendEscaped(nil, a)
		if bytes.IndexByte(escaped, Delimiter) >= 0 {
			t.Errorf("%q has a delimiter", escaped)
		}
		if !bytes.Equal(AppendUnescaped(nil, escaped), a) {
			t.Errorf("%q does not come back from %q", a, escaped)
		}
		if changed := !bytes.Equal(escaped, a); NeedsEscapes(a) != changed || HasEscapes(escaped) != changed {
			t.Errorf("the need for escapes in %q is misjudged", a)
		}
		if bytes.Compare(escaped, AppendEscaped(nil, b)) != bytes.Compare(a, b) {
			t.Errorf("%q and %q change places", a, b)
		}
	})
}

func FuzzFieldsAreFound(f *testing.F) {
	f.Add([]byte(""), []byte("a payload"), 2, 0)
	f.Add([]byte("key\xC1"), []byte("a payload"), 0, 64)
	for _, size := range []int{127, 128, 0xC1, 0xC1 << 7} {
		f.Add([]byte(strings.Repeat("k", size)), []byte(strings.Repeat("p", 2*0xC1)), 0xC1, 1<<16)
	}
	for _, offset := range []int{0, 1, 1<<14 - 1, 1 << 14} { // the size or the offset needs a long reference
		f.Add([]byte("key"), []byte(strings.Repeat("payload.", 1<<11)), offset, 0)
	}
	f.Fuzz(func(t *testing.T, key, payload []byte, offset, capacity int) {
		payload = AppendEscaped(nil, payload)
		if offset < 0 || offset > len(payload) {
			t.Skip()
		}
		line := make([]byte, 0, uint16(capacity))
		line = AppendField(line, key)
		line = AppendReference(line, offset, len(payload)-offset)
		line = AppendField(line, key)
		line = append(line, payload...)

		if bytes.IndexByte(line, Delimiter) >= 0 {
			t.Errorf("%q has a delimiter", line)
		}
		fields := [][]byte{AppendEscaped(nil, key), payload[offset:], AppendEscaped(nil, key)}
		for i, want := range fields {
			if start, end := FindField(line, i, len(fields)); !bytes.Equal(line[start:end], want) {
				t.Errorf("field %d is %q, want %q", i, line[start:end], want)
			}
		}
		if size := line[0]; IsShortField(size) && int(size) != len(fields[0]) {
			t.Errorf("the first field has %d bytes, want %d", size, len(fields[0]))
		}
		if got := line[SkipFields(line, len(fields)):]; !bytes.Equal(got, payload) {
			t.Errorf("the payload is %q, want %q", got, payload)
		}
	})
}
