package order

import (
	"bytes"
	"errors"
	"strings"

	"github.com/smoothsort/smoothsort/internal/order/pattern"
)

// A patternFinder is the Finder of -k/REGEX/. The key is the text of the pattern's first capture
// group, or the whole match if it has none.
type patternFinder struct{ *pattern.Pattern }

func (f patternFinder) Find(dst [][]byte, r Record, flags Flags) [][]byte {
	if text, found := (Key{f, flags}).Match(r.Text()); found {
		return append(dst, text)
	}
	return dst
}

func (patternFinder) Bounded() bool { return true }

func (f patternFinder) String() string {
	return "/" + strings.ReplaceAll(f.Pattern.String(), "/", `\/`) + "/"
}

// Pattern returns the pattern that finds k, or nil if k is not a key by pattern.
func (k Key) Pattern() *pattern.Pattern {
	f, _ := k.Finder.(patternFinder)
	return f.Pattern
}

// Match returns the text of a key by pattern, as a slice of record, and reports whether the pattern
// matches. A CR at the end of record is taken for part of its line end, so that $ matches before it.
func (k Key) Match(record []byte) (text []byte, found bool) {
	if last := len(record) - 1; last >= 0 && record[last] == '\r' {
		record = record[:last]
	}
	start, end, found := k.Pattern().Find(record)
	text = record[start:end]
	if k.Flags.Has(StartBlanks) {
		text = text[len(text)-len(bytes.TrimLeft(text, " \t\n")):]
	}
	return text, found
}

// IsPatternKey reports whether ParseKey takes spec for a key by pattern.
func IsPatternKey(spec string) bool { return strings.HasPrefix(spec, "/") }

// parsePatternKey reads /REGEX/OPTS.
func parsePatternKey(spec string) (Key, error) {
	expression, letters, closed := cutPattern(spec[1:])
	if !closed {
		return Key{}, errors.New("the key " + spec + " has no / after its pattern; write it as /REGEX/ or /REGEX/OPTS")
	}
	flags, rest := CutFlags(letters, StartBlanks)
	if rest != "" {
		return Key{}, errors.New("the key " + spec + " has " + rest + ` after its pattern, where only ordering letters may follow; write a slash within a pattern as \/`)
	}
	compiled, err := pattern.Compile(expression)
	return Key{patternFinder{compiled}, flags}, err
}

// cutPattern splits text at the slash that closes a pattern, and replaces each \/ in the pattern by a
// slash. A slash in a character class, as in [^/], needs no backslash. The last slash always closes the
// pattern, so that the error for /[a/ is about its bracket.
func cutPattern(text string) (expression, rest string, closed bool) {
	var unescaped []byte
	for i := 0; i < len(text); i++ {
		switch after := text[i+1:]; {
		case text[i] == '\\' && after != "":
			if after[0] != '/' {
				unescaped = append(unescaped, '\\')
			}
			i++
		case text[i] == '/':
			isLast := !strings.Contains(after, "/")
			if isLast || !pattern.EndsInClass(string(unescaped)) {
				return string(unescaped), after, true
			}
		}
		unescaped = append(unescaped, text[i])
	}
	return "", "", false
}
