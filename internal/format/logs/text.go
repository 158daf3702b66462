package logs

import (
	"bytes"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

func isDigit(c byte) bool  { return c-'0' <= 9 }
func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }
func isAlnum(c byte) bool  { return isDigit(c) || isLetter(c) }
func isBlank(c byte) bool  { return c == ' ' || c == '\t' }

// byteAt returns text[at], or 0 if at is out of range.
func byteAt(text []byte, at int) byte {
	if uint(at) < uint(len(text)) {
		return text[at]
	}
	return 0
}

func skipBlanks(text []byte, at int) int {
	for at < len(text) && isBlank(text[at]) {
		at++
	}
	return at
}

// skipPadding is like skipBlanks for the start of a field. In a record of several lines, that may have line
// ends too.
func skipPadding(text []byte, at int) int {
	for at < len(text) && (isBlank(text[at]) || text[at] == '\n') {
		at++
	}
	return at
}

func leadingDigits(text []byte) (n int) {
	for isDigit(byteAt(text, n)) {
		n++
	}
	return n
}

// skipWords returns the offset after a number of blank-separated words, starting from at.
func skipWords(text []byte, at, words int) int {
	for ; words > 0 && at < len(text); words-- {
		at = skipBlanks(text, at)
		for at < len(text) && !isBlank(text[at]) {
			at++
		}
	}
	return at
}

func countWords(text []byte, between func(byte) bool) (words int) {
	for i, c := range text {
		if !between(c) && (i == 0 || between(text[i-1])) {
			words++
		}
	}
	return words
}

// hasText reports whether text has anything but blanks and punctuation.
func hasText(text []byte) bool {
	for _, c := range text {
		if isAlnum(c) || c >= 0x80 {
			return true
		}
	}
	return false
}

// isComment reports whether a line starts with #.
func isComment(line []byte) bool { return byteAt(line, 0) == '#' }

const escape = 0x1B

// appendWithoutANSI appends line without its ANSI (ECMA-48) escape sequences, such as colour codes.
func appendWithoutANSI(dst, line []byte) []byte {
	for {
		text, code, found := bytes.Cut(line, []byte{escape})
		dst = append(dst, text...)
		if !found {
			return dst
		}
		at, leastFinal := 0, byte('0')
		if byteAt(code, 0) == '[' {
			at, leastFinal = 1, '@'
		}
		for at < len(code) && ' ' <= code[at] && code[at] < leastFinal {
			at++
		}
		line = code[min(at+1, len(code)):]
	}
}

// lineStart returns the offset from which to look for a line's time. It skips prefixes that only
// some lines of a log have: the NULs that a crash or a truncation leaves, the byte-order mark of an
// appended file, and the [pid 123] that strace writes once it traces several processes.
func lineStart(line []byte) int {
	rest := bytes.TrimPrefix(bytes.TrimLeft(line, "\x00"), []byte("\uFEFF"))
	if pid, traced := bytes.CutPrefix(rest, []byte("[pid ")); traced {
		if call, closed := bytes.CutPrefix(bytes.TrimLeft(pid, " 0123456789"), []byte("] ")); closed {
			rest = call
		}
	}
	return len(line) - len(rest)
}

// windowSize is enough to make the cost of a read small, and leaves the text in a core's cache.
const windowSize = 64 << 10

func newWindow(src io.Reader, delimiter byte) *lineio.Window {
	return lineio.NewWindow(src, delimiter, mem.Grow(nil, windowSize+2*mem.Slack), 1)
}
