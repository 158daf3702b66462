package order

import (
	"bytes"
	"regexp"
	"slices"
	"testing"
)

func FuzzPlainNumbersAreEncodedAsAnyOther(f *testing.F) {
	for _, text := range []string{
		"0", "-0", "-0.00", "7", "9522.30", "-0.5", "12345678", "123456789", "123456789012345", "1234567890123456", "000000000001.00000001",
		"1.123456789", "5.", ".5", "-", "-.", "1,5", "1.2.3", "1e3", " 1", "1 ", "", "1.5\x80", "\x801",
	} {
		f.Add(text, true, false)
		f.Add(text, false, true)
	}
	o, _ := New(Spec{})
	whole, pointed := regexp.MustCompile(`^-?[0-9]{1,15}$`), regexp.MustCompile(`^-?[0-9]{1,15}\.[0-9]{0,8}$`)
	f.Fuzz(func(t *testing.T, number string, point, reverse bool) {
		text := slices.Concat([]byte(number), bytes.Repeat([]byte{'1'}, 64))[:len(number)] // digits follow it in memory
		want, flip := o.appendAnyNumber(nil, text, noLimit), uint64(0)
		if reverse {
			want, flip = invert(want, 0), ^flip
		}
		got, ok := appendPlainNumber(make([]byte, 0, 64), text, point, flip)
		if !whole.Match(text) && !(point && pointed.Match(text)) {
			want = nil
		}
		if ok != (want != nil) || !bytes.Equal(got, want) {
			t.Errorf("%q: got %x, %v; want %x", text, got, ok, want)
		}
	})
}
