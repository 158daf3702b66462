package charset

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/smoothsort/smoothsort/internal/format"
)

// read passes text through the layers, and returns their output and any
// warnings.
func read(text string, frame *format.Frame, layers ...format.Layer) (decoded string, warnings []string, err error) {
	in := &format.Input{Reader: iotest.HalfReader(strings.NewReader(text)), Frame: frame}
	in.Warn = func(err error) { warnings = append(warnings, err.Error()) }
	for _, layer := range layers {
		if err := layer.Open(in); err != nil {
			return "", warnings, err
		}
	}
	all, err := io.ReadAll(in)
	return string(all), warnings, err
}

func TestTextIsReadAsUTF8AndRestored(t *testing.T) {
	for _, c := range []struct {
		requested        *Encoding
		mark, line, want string
	}{
		{Auto, "", "plain\n", "plain\n"},
		{Auto, "", "né\r\n", "né\n"},
		{Auto, "\xEF\xBB\xBF", "€\r", "€\n"},
		{Auto, "", "\x80\xe9\x81\n", "€é\u0081\n"},
		{Auto, "\xFF\xFE", "\x3d\xd8\x00\xdea\x00\n\x00", "😀a\n"},
		{Auto, "\xFE\xFF", "\x01\x0a\x00\r\x00\n", "Ċ\n"},
		{UTF16LE, "", "a\x00\n\x00", "a\n"},
		{Windows1252, "", "né\n", "nÃ©\n"},
		{mustLookup(t, "KOI8R"), "", "\xf1\n", "Я\n"},
		{mustLookup(t, "SJIS"), "", "\x95\x5c\x90\x94a\n", "表数a\n"},
		{mustLookup(t, "EUC-JP"), "", "\xa4\xa2\n", "あ\n"},
		{UTF8, "", "\xe9\n", "\xe9\n"},
	} {
		// With this many lines, chunk boundaries fall inside characters and
		// line ends.
		const lines = 30_000
		saved := c.mark + strings.Repeat(c.line, lines)
		transcoder := NewTranscoder(c.requested, Windows1252)
		var frame format.Frame
		got, warnings, err := read(saved, &frame, transcoder, LineEnds{transcoder})
		if err != nil || warnings != nil || got != strings.Repeat(c.want, lines) {
			t.Errorf("%q: %v, %q, %.20q", c.line, err, warnings, got)
		}
		if restored := transcoder.Restore(nil, LineEnds{transcoder}.Restore(frame.HeaderText(), []byte(got))); string(restored) != saved {
			t.Errorf("%q: restored as %.20q", c.line, restored)
		}
	}
}

func TestUnreadableTextIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"\xFF\xFEa\x00\n\x00\x00\xd8a\x00": "line 2: invalid UTF-16",
		"\xFF\xFEa":                        "ends in the middle of a character",
		"\x00a\x00\n":                      "without a byte-order mark",
		"\x00\x00\xFE\xFF":                 "UTF-32",
		"é\né\n\xe9\n":                     "line 3: a byte that is not UTF-8",
	} {
		if _, _, err := read(text, new(format.Frame), NewTranscoder(Auto, Windows1252)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}

func TestBytesStayAsTheyAreWithOneWarning(t *testing.T) {
	for text, want := range map[string]string{"\xEF\xBB\xBFa\n": "byte-order mark", "b\ra\r": "only CR", "b\ra\n": "", "\xEF\xBB": "", "": ""} {
		layer := &Bytes{Delimiter: '\n'}
		got, first, err := read(text, nil, layer)
		_, second, _ := read(text, nil, layer)
		warnings := slices.Concat(first, second)
		if got != text || err != nil || len(warnings) != min(len(want), 1) || !strings.Contains(strings.Join(warnings, ""), want) {
			t.Errorf("%q: got %q, %v, %q", text, got, err, warnings)
		}
	}
}

func mustLookup(t *testing.T, name string) *Encoding {
	e, err := Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestEveryCodePageRoundTrips(t *testing.T) {
	for i := range encodings {
		e := &encodings[i]
		if !e.isCodePage() {
			continue
		}
		var all []byte
		for first := 0x80; first < 0x100; first++ {
			for second := 0x40; second < 0x100; second++ {
				code := []byte{byte(first), byte(second), '\n'}
				if _, used, valid := e.decode(nil, code); valid && used == len(code) {
					all = append(all, code...)
				}
			}
		}
		text, used, valid := e.decode(nil, all)
		if len(all) < 15_000 || used != len(all) || !valid || !utf8.Valid(text) || !bytes.Equal(e.encode(nil, text), all) {
			t.Errorf("%s: of %d bytes, %d were decoded, or they came back changed", e, len(all), used)
		}
	}
}
