package jsonl

import (
	"bytes"
	"encoding/hex"
	"unicode/utf16"
	"unicode/utf8"
)

// unescaped maps the byte after a backslash to the byte that the escape stands for. It is 0 for a
// byte that does not make a one-letter escape.
var unescaped = [256]byte{'"': '"', '\\': '\\', '/': '/', 'b': '\b', 'f': '\f', 'n': '\n', 'r': '\r', 't': '\t'}

// hexCode parses a \u escape. text starts after the backslash, as in "u00e9".
func hexCode(text []byte) (rune, bool) {
	var code [2]byte
	if len(text) < len("u0000") || text[0] != 'u' {
		return 0, false
	}
	_, err := hex.Decode(code[:], text[1:5])
	return rune(code[0])<<8 | rune(code[1]), err == nil
}

// appendUnescaped appends the contents of a valid JSON string, which is given with its quotes. Half
// a surrogate pair becomes U+FFFD.
func appendUnescaped(dst, quoted []byte) []byte {
	text := quoted[1 : len(quoted)-1]
	for {
		plain, escape, found := bytes.Cut(text, []byte{'\\'})
		dst = append(dst, plain...)
		if !found {
			return dst
		}
		r, coded := hexCode(escape)
		if !coded {
			dst = append(dst, unescaped[escape[0]])
			text = escape[1:]
			continue
		}
		text = escape[len("u0000"):]
		if next, isEscape := bytes.CutPrefix(text, []byte{'\\'}); isEscape && utf16.IsSurrogate(r) {
			low, _ := hexCode(next)
			if pair := utf16.DecodeRune(r, low); pair != utf8.RuneError {
				r, text = pair, next[len("u0000"):]
			}
		}
		dst = utf8.AppendRune(dst, r)
	}
}
