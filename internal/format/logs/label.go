package logs

import (
	"bytes"
	"strings"
)

// A label is the fixed text with which one kind of line starts. It tells the lines of an entry apart:
//
//	commit 4f2a9c1                      commit
//	Log started: 2024-05-02 10:00:01    Log started:
//	__CURSOR=s=7a3f                     __CURSOR=
//	--1c9e4b07-A--                      --0-A--
//
// In a label, 0 stands for any ID or number, and a space for any run of blanks.
type label string

// labelEnds holds the bytes at which a label ends even if no blank follows.
const labelEnds = ":=(["

// labelOf returns the label of a line. That is its first word, together with any further words that lead up to
// a colon or an equals sign. If the first word is only punctuation, the next is always included.
func labelOf(line []byte) label {
	l, _ := readLabel(line, false)
	return l
}

// labelBefore returns the label of a line, given the text before its time. Here the words need no colon after
// them. isAll reports whether the text has nothing but the label.
func labelBefore(text []byte) (l label, isAll bool) {
	return readLabel(bytes.TrimRight(text, " \t"+openingDelimiters), true)
}

func readLabel(text []byte, mayEndWithText bool) (_ label, isAll bool) {
	const mostWords = 4
	var words []string
	fixedWords := 1 // how many words are in the label even if it has no end
	for at := skipBlanks(text, 0); at < len(text) && len(words) < mostWords; at = skipBlanks(text, at) {
		word, end, endsLabel := readLabelWord(text, at)
		if len(words) > 0 && (strings.ContainsAny(word, "0([") || !hasText([]byte(word)) && !endsLabel) {
			break // a value, and no part of a name
		}
		if len(words) == 1 && !hasText([]byte(words[0])) {
			fixedWords = 2
		}
		words, at = append(words, word), end
		if endsLabel || at == len(text) && mayEndWithText {
			return label(strings.Join(words, " ")), at == len(text)
		}
	}
	return label(strings.Join(words[:min(fixedWords, len(words))], " ")), false
}

// readLabelWord returns the word at an offset as a label has it, and the offset of its end.
func readLabelWord(text []byte, at int) (word string, end int, endsLabel bool) {
	const longest = 40
	var b []byte
	for at < len(text) && text[at] > ' ' && len(b) < longest && !endsLabel {
		if size := idSize(text[at:]); size > 0 {
			b, at = append(b, '0'), at+size
			continue
		}
		size := max(alnumSize(text[at:]), 1)
		b, at = append(b, text[at:at+size]...), at+size
		endsLabel = strings.IndexByte(labelEnds, b[len(b)-1]) >= 0 && hasText(b) || string(b) == ":"
	}
	return string(b), at, endsLabel
}

// idSize returns the size of the ID or number with which text starts, or 0. An ID is a run of letters and
// digits that has a digit, or is long and hexadecimal.
func idSize(text []byte) int {
	const leastHexDigits = 7 // as in the short name of a commit
	run := text[:alnumSize(text)]
	if bytes.ContainsAny(run, "0123456789") || len(run) >= leastHexDigits && len(bytes.TrimLeft(run, "abcdef")) == 0 {
		return len(run)
	}
	return 0
}

func alnumSize(text []byte) (n int) {
	for isAlnum(byteAt(text, n)) {
		n++
	}
	return n
}

// starts reports whether a line starts with the label, after any blanks. The empty label starts no line.
func (l label) starts(line []byte) bool {
	at := skipBlanks(line, 0)
	for i := range len(l) {
		size := 0
		switch {
		case l[i] == '0':
			size = idSize(line[at:])
		case l[i] == ' ':
			size = skipBlanks(line, at) - at
		case l[i] == byteAt(line, at) && at < len(line):
			size = 1
		}
		if size == 0 {
			return false
		}
		at += size
	}
	return l != "" && (byteAt(line, at) <= ' ' || strings.IndexByte(labelEnds, l[len(l)-1]) >= 0)
}

// sharesWordWith reports whether two labels have a word in common, as Start-Date: and End-Date: do, or end
// alike, as AuthorDate: and CommitDate: do.
func (l label) sharesWordWith(other label) bool {
	const enough = 4
	if len(l) < enough || len(other) < enough {
		return false
	}
	return l[:enough] == other[:enough] || l[len(l)-enough:] == other[len(other)-enough:]
}
