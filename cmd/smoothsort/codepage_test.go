package main

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"

	"github.com/smoothsort/smoothsort/internal/dev/gnu"
	"github.com/smoothsort/smoothsort/internal/dev/gnu/gnutest"
)

// Whatever a file's encoding, its lines must come out in the order that GNU sort gives the same text in the
// locale's encoding.
func TestTextIsCollatedInTheLocalesCharacterSet(t *testing.T) {
	t.Parallel()
	needsCgo(t)
	for name, c := range map[string]struct {
		encoding encoding.Encoding
		words    string
		byLength string
	}{
		"de_DE.ISO-8859-1": {charmap.ISO8859_1, "Zug Öl Maus öde Ärger apfel Ober", "öö\nabc\näää\n"},
		"ru_RU.KOI8-R":     {charmap.KOI8R, "юг Яма арка Ёж жук Бор цех", "юг\nabc\nжук\n"},
		"ja_JP.EUC-JP":     {japanese.EUCJP, "亜 一 あ ア 腕 愛 z", "亜腕\nabc\nあaア\n"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			if err := gnu.CompileLocale(name, dir); err != nil {
				t.Skip(err)
			}
			env := []string{"LOCPATH=" + dir, "LC_ALL=" + name, "LANGUAGE=C"}
			unicode := strings.ReplaceAll(c.words, " ", "\n") + "\n"
			native, _ := c.encoding.NewEncoder().String(unicode)
			for _, key := range []string{"-k1", "-k1f", "-k1dr"} {
				wantNative := invocation{args: []string{key}, env: env, stdin: []byte(native)}.run(t, gnutest.Sort(t)).stdout
				wantUnicode, _ := c.encoding.NewDecoder().String(wantNative)
				for _, options := range []string{"--encoding=auto", "--csv --header=0"} {
					for text, want := range map[string]string{native: wantNative, unicode: wantUnicode} {
						got := invocation{args: append(strings.Fields(options), key), env: env, stdin: []byte(text)}.run(t, binary(t))
						if got != (outcome{stdout: want}) {
							t.Errorf("%s %s: %v, want %q", options, key, got, want)
						}
					}
				}
			}
			byLength, _ := c.encoding.NewEncoder().String(c.byLength)
			for _, options := range []string{"", "--encoding=auto", "--csv --header=0"} {
				got := invocation{args: append(strings.Fields(options), "-cs", "--sort=length"), env: env, stdin: []byte(byLength)}.run(t, binary(t))
				if got != (outcome{}) {
					t.Errorf("%s by length: %v", options, got)
				}
			}
			got := invocation{args: []string{"--encoding=utf-8"}, env: env, stdin: []byte("😀\na\n")}.run(t, binary(t))
			if got.stdout != "a\n😀\n" || !strings.Contains(got.stderr, "use a UTF-8 locale") {
				t.Errorf("a foreign character: %v", got)
			}
		})
	}
}

func TestLengthIsInTheLocalesCharacters(t *testing.T) {
	t.Parallel()
	const ascending = "\n😀\néé\na\xFF\xC3\nabcd\n中文中文中\n"
	for locale, status := range map[string]int{"C": 1, "C.UTF-8": 0} {
		for _, options := range []string{"", "-f", "--missing=last"} {
			got := invocation{args: append(strings.Fields(options), "-Cu", "--sort=length"), env: []string{"LC_ALL=" + locale}, stdin: []byte(ascending)}.run(t, binary(t))
			if got != (outcome{status: status}) {
				t.Errorf("%s in %s: %v", options, locale, got)
			}
		}
	}
}
