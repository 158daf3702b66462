package logs

import (
	"bytes"
	"fmt"
	"strings"
)

// A place is where in a line a time starts, said so that it holds for names of any length.
type place struct {
	anchor anchor
	marker string // the punctuation, the name or the path
	count  int    // of the words before the time, or of the marks
}

type anchor uint8

const (
	atStart          anchor = iota // [10:00:01] message
	afterWords                     // INFO web-1 10:00:01 message
	afterPunctuation               // web-1 | 10:00:01 message
	afterName                      // level=info time=10:00:01
	inMember                       // {"log":{"time":"10:00:01"}}
	inKey                          // where -k says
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

// nameBefore returns the time=, "time": or audit( with which a text ends, but for blanks and quotes.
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
	case (sign == ':' || sign == '(') && isStandardName(string(text[start:end])): // other words there are levels and hosts
		return string(text[start:])
	}
	return ""
}

// name returns that of a place which is afterName.
func (p *place) name() string { return trimName(p.marker) }

// trimName removes the punctuation from a result of nameBefore.
func trimName(name string) string { return strings.TrimRight(name, `"=:(`) }

// locate returns the offset of a place in a line, or -1. A place that is afterName may have openers there.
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
		if at = endOfName(line, p.marker); at < 0 {
			return -1
		}
	}
	return skipBlanks(line, at)
}

// endOfName returns where a name first ends that is not the end of a longer one, or -1.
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
		return fmt.Sprintf("after mark %d of the kind %q", p.count, p.marker)
	case afterName:
		return fmt.Sprintf("after %q", p.marker)
	case inMember:
		return "in the member " + p.marker
	}
	return "in the key"
}
