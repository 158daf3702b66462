package keyed

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// checkBulk compares a BulkEscaper with AppendEscaped, in both directions and at every offset.
func checkBulk(t *testing.T, e *BulkEscaper, text []byte) {
	t.Helper()
	want := AppendEscaped(nil, text)
	if got := e.Escape(nil, text); !bytes.Equal(got, want) {
		t.Fatalf("%q is escaped as %q, want %q", text, got, want)
	}
	escapesBefore := []int{0}
	for i, c := range text {
		escapesBefore = append(escapesBefore, escapesBefore[i]+EscapedSize([]byte{c})-1)
	}
	for offset, count := range escapesBefore {
		if got := e.EscapesBefore(offset); got != count {
			t.Fatalf("%q got %d escapes before offset %d, want %d", text, got, offset, count)
		}
	}

	if got := e.Unescape(nil, want); !bytes.Equal(got, text) {
		t.Fatalf("%q is unescaped as %q, want %q", want, got, text)
	}
	for offset, count := range escapesBefore {
		if got := e.EscapesBefore(offset + count); got != count {
			t.Fatalf("%q lost %d escapes before offset %d, want %d", want, got, offset+count, count)
		}
	}
}

func TestBulkEscaperAgreesWithAppendEscaped(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var e BulkEscaper
	for _, size := range []int{0, 1, 62, 63, 64, 65, 127, 128, 4095, 4096, 4097, 20_000} {
		for _, specialOneIn := range []int{1, 2, 10, 128, 1 << 30} {
			// The bytes in the spare capacity must have no effect.
			text := bytes.Repeat([]byte{escape}, size+random.IntN(300))[:size]
			for i := range text {
				text[i] = byte(random.IntN(escape))
				if random.IntN(specialOneIn) == 0 {
					text[i] = escape + byte(random.IntN(2))
				}
			}
			checkBulk(t, &e, text)
		}
	}
}

func TestBulkEscaperAtTheEdgesOfBlocks(t *testing.T) {
	var e BulkEscaper
	for _, at := range []int{0, 62, 63, 64, 4094, 4095, 4096} {
		text := bytes.Repeat([]byte("abcdefg"), 700)
		text[at] = Delimiter
		checkBulk(t, &e, text)
		checkBulk(t, &e, slices.Clip(text[:at+1]))
	}
}

func TestUnescapeKeepsDelimiters(t *testing.T) {
	var e BulkEscaper
	if got := e.Unescape(nil, []byte("a\xC0\x02\xC1\xC0\x01\xC1")); string(got) != "a\xC1\xC1\xC0\xC1" {
		t.Errorf("got %q", got)
	}
}

func FuzzBulkEscaper(f *testing.F) {
	f.Add([]byte("\xBF\xC0\xC1\xC2\x01\x02"))
	f.Add(bytes.Repeat([]byte("a\xC1"), 100))
	f.Fuzz(func(t *testing.T, text []byte) { checkBulk(t, new(BulkEscaper), text) })
}

func TestReservedFieldSize(t *testing.T) {
	for _, size := range []int{0, 63, 64, 127, 128, Delimiter, Delimiter << 7} {
		for _, c := range []byte{'k', Delimiter} {
			key := AppendEscaped(nil, bytes.Repeat([]byte{c}, size))
			line := ReserveFieldSize(nil, size)
			reserved := len(line)
			line = append(line, key...)
			SetFieldSize(line[:reserved], len(key))
			start, end := FindField(append(line, "payload"...), 0, 1)
			if !bytes.Equal(line[start:end], key) || bytes.IndexByte(line, Delimiter) >= 0 {
				t.Errorf("a key of %d bytes %q has the header %q", size, c, line[:reserved])
			}
		}
	}
}
