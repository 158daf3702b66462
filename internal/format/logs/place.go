package logs

import (
	"bytes"
	"fmt"
	"strings"
)

// A place says where in a line a time starts. It is relative to an anchor instead of being an
// offset, so that it holds however long the host names and levels before the time are.
type place struct {
	anchor anchor
	marker string // the punctuation or the name before the time, or the member's path
	count  int    // how many words, or how many of marker, come before the time
}

// An anchor is what a place is relative to.
type anchor uint8

const (
	atStart          anchor = iota // [10:00:01] message
	afterWords                     // INFO web-1 10:00:01 message
	afterPunctuation               // web-1 | 10:00:01 message
	afterName                      // level=info time=10:00:01
	inMember                       // {"log":{"time":"10:00:01"}}
	inKey                          // where -k or a header's column says
)

const (
	punctuation       = `[](){}<>"'|:,;=@#`
	openingDelimiters = `["'`
)

// placeOf returns the place of the time that starts at an offset in a line.
func placeOf(line []byte, at int) place {
	attached := bytes.TrimLeft(line[:at], " \t")
	before := bytes.TrimRight(attached, " \t")
	last := byteAt(before, len(before)-1)
	if !hasText(before) && (len(before) == len(attached) || last == '[' || last == 0) {
		return place{anchor: atStart, marker: string(before)}
	}
	if name := nameBefore(line[:at]); name != "" {
		return place{anchor: afterName, marker: name}
	}
	if strings.IndexByte(punctuation, last) >= 0 || len(before) == len(attached) {
		return place{afterPunctuation, string([]byte{last}), bytes.Count(before, []byte{last})}
	}
	return place{anchor: afterWords, count: countWords(before, isBlank)}
}

func isNameByte(c byte) bool { return isAlnum(c) || c == '_' || c == '@' || c == '.' || c == '-' }

// nameBefore returns the name that ends text, with its punctuation, as in time=, "time": or audit(.
// It ignores any blanks, quotes and opening brackets after that, and returns "" if there is no
// name.
func nameBefore(text []byte) string {
	text = bytes.TrimRight(text, " \t"+openingDelimiters)
	end := len(text) - 1
	sign := byteAt(text, end)
	if byteAt(text, end-1) == '"' {
		end--
	}
	start := max(end, 0)
	for start > 0 && isNameByte(text[start-1]) {
		start--
	}
	switch {
	case start >= end:
		return ""
	case sign == '=', sign == ':' && text[end] == '"':
		return string(text[start:])
	case (sign == ':' || sign == '(') && isStandardName(string(text[start:end])):
		// Any other word before a colon or a parenthesis is a level or a host.
		return string(text[start:])
	}
	return ""
}

// name returns the name of a place whose anchor is afterName.
func (p *place) name() string { return trimName(p.marker) }

// trimName removes the punctuation from a result of nameBefore.
func trimName(name string) string { return strings.TrimRight(name, `"=:(`) }

// locate returns the offset of the place in a line, or -1. If the anchor is afterName, the caller
// must still skip any opening delimiters.
func (p *place) locate(line []byte) int {
	at := 0
	switch p.anchor {
	case atStart:
		at = skipBlanks(line, 0)
		if len(line)-at < len(p.marker) || string(line[at:at+len(p.marker)]) != p.marker {
			return -1
		}
		at += len(p.marker)
	case afterWords:
		at = skipWords(line, 0, p.count)
	case afterPunctuation:
		for range p.count {
			next := bytes.IndexByte(line[at:], p.marker[0])
			if next < 0 {
				return -1
			}
			at += next + 1
		}
	case afterName:
		at = endOfName(line, p.marker)
		if at < 0 {
			return -1
		}
	}
	return skipBlanks(line, at)
}

// endOfName returns the offset just after the first occurrence of name in line, or -1. It ignores
// occurrences within a longer name, like the ts= in parts=.
func endOfName(line []byte, name string) int {
	for at := 0; ; at += len(name) {
		next := bytes.Index(line[at:], []byte(name))
		if next < 0 {
			return -1
		}
		at += next
		if !isNameByte(byteAt(line, at-1)) {
			return at + len(name)
		}
	}
}

func (p place) String() string {
	switch p.anchor {
	case atStart:
		return "at the start of the line"
	case afterWords:
		return fmt.Sprintf("after word %d", p.count)
	case afterPunctuation:
		return fmt.Sprintf("after the %s %q in the line", ordinal(p.count), p.marker)
	case afterName:
		return fmt.Sprintf("after %q", p.marker)
	case inMember:
		return "in the JSON member " + p.marker
	}
	return "in the key"
}

// ordinal returns 1st, 2nd, 3rd, 4th and so on.
func ordinal(n int) string {
	suffix := "th"
	if last := n % 10; 1 <= last && last <= 3 && n%100/10 != 1 {
		suffix = [...]string{"st", "nd", "rd"}[last-1]
	}
	return fmt.Sprint(n, suffix)
}
