package charset

import (
	"bufio"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// nameSearchSize is how far down an input the names of its columns are looked for.
const nameSearchSize = 128 << 10

func isASCII(names []string) bool {
	all := strings.Join(names, "")
	return scan.ASCIIPrefix([]byte(all)) == len(all)
}

// codePageFromNames returns the code page under which the start of r has the names of the
// columns, or Auto if that is none or the usual one.
func (f *Form) codePageFromNames(r *bufio.Reader, warn func(error)) *Encoding {
	head, _ := r.Peek(nameSearchSize) // the next read meets any error again
	decode := func(e *Encoding) []byte {
		text, _, valid := e.decode(nil, head)
		if !valid || !hasNames(text, f.columnNames) {
			return nil
		}
		return text
	}
	if utf8.Valid(head[:completeRunesLen(head)]) || hasNames(head, f.columnNames) || decode(f.fallback) != nil {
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

// hasC1Controls reports whether text has any of the second set of control characters,
// which show that it was decoded by the wrong page.
func hasC1Controls(text []byte) bool {
	return bytes.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf && unicode.IsControl(r) })
}

// hasNames reports whether each of the names is in text, in either case, as words of their own.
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

// isEastAsian reports whether text is valid in a code page of several bytes to a character, and
// reads as words there. Latin text may be valid too, but each of its accents then becomes an
// ideograph among letters.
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

// rarelyTouchesASCIILetters reports whether few of the characters beyond ASCII touch one of its letters.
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
