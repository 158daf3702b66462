package times

import (
	"bytes"
	"strings"
	"testing"
)

func TestMayContinue(t *testing.T) {
	// A ¦ marks the end of the key.
	for text, want := range map[string]bool{
		"2024-05-02¦ 10:00:01":             true,
		"2024-05-02¦T10:00:01":             true,
		"2024-05-02 10:00:01¦.25":          true,
		"2024-05-02 10:00:01¦ PM":          true,
		"2024-05-02 10:00:01¦ CEST":        true,
		"2024-05-02 10:00:01¦ -03 up":      true,
		"[02/May/2024:10:00:01¦ -1000] up": true,
		"Thu May  2 10:00:01 UTC¦ 2024":    true,
		"10:00:01¦ 2 May 2024":             true,
		"2 May¦ at 10:00":                  true,
		"2024-05-02¦ rent":                 false,
		"2024-05-02 10:00:01¦ INFO up":     false,
		"2024-05-02 10:00:01¦ 4711 up":     false,
		"2024-05-02 10:00:01¦,5,up":        false,
		"2024-05-02 10:00:01¦ -12":         false,
		"2024-05-02T10:00:01Z¦ +0100":      false,
		"May  2 10:00:01¦ pm-db1":          false,
	} {
		key, rest, _ := strings.Cut(text, "¦")
		v, ok := newTestParser(t, "", "").Parse([]byte(key))
		if !ok || MayContinue([]byte(rest), v.Properties) != want {
			t.Errorf("%q: %+v, %v", text, v, ok)
		}
	}
}

func TestNoZoneIsTakenForAPlainWord(t *testing.T) {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZh "
	words := []string{"AM", "pm", "a.m.", "P.M."}
	for n := range len(letters) * len(letters) * len(letters) * len(letters) {
		var word []byte
		for range len("CEST") {
			word, n = append(word, letters[n%len(letters)]), n/len(letters)
		}
		if word = bytes.TrimRight(word, " "); isAbbreviation(word) {
			words = append(words, string(word))
		}
	}
	for _, word := range words {
		if startsPlainWord([]byte(" " + word + " up")) {
			t.Errorf("%s is taken for a plain word", word)
		}
	}
}
