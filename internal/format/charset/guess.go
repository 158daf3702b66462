package charset

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// nameSearchSize is how many bytes at the start of an input are searched for
// the column names.
const nameSearchSize = 128 << 10

func isASCII(names []string) bool {
	all := strings.Join(names, "")
	return scan.ASCIIPrefix([]byte(all)) == len(all)
}

// codePageFromNames returns the code page under which the start of r contains
// the column names. It returns Auto if no code page does, or if UTF-8 or the
// fallback encoding already fits.
func (t *Transcoder) codePageFromNames(r *format.Lookahead, warn func(error)) *Encoding {
	head, _ := r.Peek(nameSearchSize) // the next read returns any error again
	decode := func(e *Encoding) []byte {
		text, _, valid := e.decode(nil, head)
		if !valid || !hasNames(text, t.columnNames) {
			return nil
		}
		return text
	}
	if utf8.Valid(head[:completeRunesLen(head)]) || hasNames(head, t.columnNames) || decode(t.fallback) != nil {
		return Auto
	}
	chosen := Auto
	var chosenText []byte
	for i := range encodings {
		e := &encodings[i]
		if !e.isCodePage() {
			continue
		}
		switch text := decode(e); {
		case text == nil:
		case chosenText == nil:
			chosen, chosenText = e, text
		case !bytes.Equal(text, chosenText) && !hasC1Controls(text):
			warn(fmt.Errorf("line 1: read as %s, but the column's name is also found under %s; choose with --encoding", chosen, e))
			return chosen
		}
	}
	return chosen
}

// hasC1Controls reports whether text has a C1 control character (U+0080 to
// U+009F), which suggests that it was decoded with the wrong code page.
func hasC1Controls(text []byte) bool {
	return bytes.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf && unicode.IsControl(r) })
}

// hasNames reports whether text contains each of the names as whole words,
// ignoring case.
func hasNames(text []byte, names []string) bool {
	lower := strings.ToLower(string(text))
	return !slices.ContainsFunc(names, func(name string) bool { return !hasWords(lower, strings.ToLower(name)) })
}

func hasWords(text, words string) bool {
	for from := 0; ; {
		at := strings.Index(text[from:], words)
		if at < 0 {
			return false
		}
		before, _ := utf8.DecodeLastRuneInString(text[:from+at])
		after, _ := utf8.DecodeRuneInString(text[from+at+len(words):])
		if !unicode.IsLetter(before) && !unicode.IsLetter(after) {
			return true
		}
		from += at + 1
	}
}

// isEastAsian reports whether text is valid in some multi-byte code page and
// looks like words there. Latin text may be valid too, but each of its accented
// letters then becomes an ideograph among ASCII letters.
func isEastAsian(text []byte) bool {
	for i := range encodings {
		if e := &encodings[i]; e.multiByte != nil {
			if decoded, _, valid := e.decode(nil, text); valid && rarelyTouchesASCIILetters(decoded) {
				return true
			}
		}
	}
	return false
}

// rarelyTouchesASCIILetters reports whether fewer than a quarter of the
// non-ASCII characters in text are next to an ASCII letter.
func rarelyTouchesASCIILetters(text []byte) bool {
	isLetter := func(i int) bool { return 0 <= i && i < len(text) && (text[i]|0x20)-'a' < 26 }
	all, touching := 0, 0
	for i, r := range string(text) {
		if r >= utf8.RuneSelf {
			all++
			if isLetter(i-1) || isLetter(i+utf8.RuneLen(r)) {
				touching++
			}
		}
	}
	return 4*touching < all
}
