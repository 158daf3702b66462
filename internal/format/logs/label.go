package logs

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"unicode"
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

// longestLabelWord is the size at which a word of a label is cut off, such as a rule of dashes.
const longestLabelWord = 40

// labelOf returns the label of a line. That is its first word, together with any further words that lead up to
// a colon or an equals sign. If the first word is only punctuation, as in "# at 4", the next is always included.
func labelOf(line []byte) label {
	words, _, isClosed := readLabelWords(line)
	if !isClosed && len(words) > 1 {
		count := 1
		if !hasText([]byte(words[0])) {
			count = 2
		}
		words = words[:count]
	}
	return label(strings.Join(words, " "))
}

// labelBefore returns the label of a line, given the text before its time. If that text is only a few words,
// such as "Backup started", they need no colon to be the label. isAll reports whether the label is all of the text.
func labelBefore(text []byte) (_ label, isAll bool) {
	text = bytes.TrimRight(text, " \t"+openingDelimiters)
	words, end, isClosed := readLabelWords(text)
	isAll = end == len(text) && len(words) > 0
	if !isClosed && !isAll {
		words = words[:min(len(words), 1)]
	}
	return label(strings.Join(words, " ")), isAll
}

// readLabelWords returns the first word of text and the names that follow it, in the form that a label has them,
// and the offset of their end. isClosed reports whether the last ends with one of labelEnds.
func readLabelWords(text []byte) (words []string, end int, isClosed bool) {
	const mostWords = 4
	for len(words) < mostWords && !isClosed && byteAt(text, skipBlanks(text, end)) > ' ' {
		word, wordEnd, closes := readLabelWord(text, skipBlanks(text, end))
		if len(words) > 0 && !isName(word, closes) {
			break
		}
		words, end, isClosed = append(words, word), wordEnd, closes
	}
	return words, end, isClosed
}

// isName reports whether a word can be part of a fixed name, unlike a value such as an ID or an address. A word
// that closes the label, such as "User@Host:", may have more kinds of punctuation.
func isName(word string, closes bool) bool {
	if closes {
		return !strings.ContainsAny(word, "0([")
	}
	return hasText([]byte(word)) && !strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsLetter(r) && r != '-' && r != '_' })
}

// readLabelWord returns the word at an offset as a label has it, and the offset of its end. closes reports
// whether it ends with one of labelEnds that follows a name.
func readLabelWord(text []byte, at int) (word string, end int, closes bool) {
	var b []byte
	for at < len(text) && text[at] > ' ' && len(b) < longestLabelWord && !closes {
		if size := idSize(text[at:]); size > 0 {
			b, at = append(b, '0'), at+size
			continue
		}
		size := max(alnumSize(text[at:]), 1)
		b, at = append(b, text[at:at+size]...), at+size
		isPaddedColon := string(b) == ":" // as in "Id   : 1"
		closes = strings.IndexByte(labelEnds, b[len(b)-1]) >= 0 && hasText(b) || isPaddedColon
	}
	return string(b), at, closes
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
	return l != "" && (byteAt(line, at) <= ' ' || len(l) >= longestLabelWord || strings.IndexByte(labelEnds, l[len(l)-1]) >= 0)
}

// isPhrase reports whether the label is more than a bare word: it has several, or a colon or an equals sign.
func (l label) isPhrase() bool { return strings.ContainsAny(string(l), " :=") }

// sharesWordWith reports whether two labels have a word in common, as Start-Date: and End-Date: do, or AuthorDate:
// and CommitDate:.
func (l label) sharesWordWith(other label) bool {
	word := regexp.MustCompile(`[A-Za-z][a-z]{2,}`)
	theirs := word.FindAllString(string(other), -1)
	return slices.ContainsFunc(word.FindAllString(string(l), -1), func(w string) bool { return slices.Contains(theirs, w) })
}
