package logs

import (
	"bytes"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format/jsonl"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A timeMatch is a piece of a line that can be parsed as a time. It may be the time of an entry, or
// only part of a message.
type timeMatch struct {
	times.Value
	place
	path       jsonl.Path   // the member's path, if the anchor is inMember
	notation   notationHash // 0 if the user's options or a member's name identify the time
	text       []byte
	start, end int // offsets in the line

	wordsBefore int          // the number of words before the time, not counting punctuation
	suffix      notationHash // the suffixHash of the text after the time
	indented    bool         // the line is indented
	afterDate   bool         // this is a time of day, and the text before it looks like a date
	endsLine    bool         // the time ends the line but does not start it, as in a sentence
}

// newMatch returns the match for a value that starts at an offset in a line of plain text.
func (m *matcher) newMatch(line []byte, at int, value times.Value) timeMatch {
	end := at + value.Length
	match := timeMatch{Value: value, place: placeOf(line, at), text: line[at:end], start: at, end: end}
	if m.endsWithNameAndColon(line[:at]) {
		match.place = place{anchor: afterName, marker: m.name + ":"}
	}
	match.notation = m.notationOf(match.text, value.Properties)
	for word := range bytes.FieldsSeq(line[:at]) {
		if hasText(word) {
			match.wordsBefore++
		}
	}
	match.suffix = suffixHash(line[end:])
	match.afterDate = kindOf(value.Properties) == timeOfDay && endsLikeDate(line[:at])
	match.indented = isIndented(line, at)
	rest := line[end:]
	if startsOffset(rest) { // git writes one after a Unix time
		rest = rest[len(" +0100"):]
	}
	match.endsLine = match.anchor != atStart && !hasText(rest)
	return match
}

// isIndented reports whether a line with a time at the offset at is indented, as the lines of a
// stack trace are. A single space more likely pads a level or a one-digit hour, so it counts only
// if it is directly before a time that does not start with a single digit.
func isIndented(line []byte, at int) bool {
	if !isBlank(byteAt(line, 0)) {
		return false
	}
	if line[0] == '\t' || isBlank(byteAt(line, 1)) {
		return true
	}
	return at == 1 && (!isDigit(byteAt(line, 1)) || isDigit(byteAt(line, 2)))
}

// fieldName returns the name of the JSON member or name=value pair that holds the time, if any.
func (m *timeMatch) fieldName() (name string, ok bool) {
	switch m.anchor {
	case afterName:
		return m.name(), true
	case inMember:
		return memberName(m.path), true
	}
	return "", false
}

func (m *timeMatch) hasStandardName() bool {
	name, ok := m.fieldName()
	return ok && isStandardName(name)
}

// isWeak reports whether the match could just as well be part of a message. It could if it is a
// date without a clock, has a name that is not standard, or is a bare number in mid-line.
func (m *timeMatch) isWeak() bool {
	if _, ok := m.fieldName(); ok {
		return !m.hasStandardName() || isDateOnly(m.Properties)
	}
	return isDateOnly(m.Properties) || m.anchor != atStart && m.Properties&times.Uptime == 0 && isNumber(m.text)
}

// looksLikeEntryTime reports whether the match is where loggers put a time and sentences seldom do:
// at the start of the line, in the key, after a bracket or a bar, or under a standard name.
func (m *timeMatch) looksLikeEntryTime() bool {
	framed := m.anchor == afterPunctuation && strings.Contains("[]|", m.marker) && !m.endsLine
	return !m.isWeak() && !m.indented && (m.anchor == atStart || m.anchor == inKey || framed || m.hasStandardName())
}

// firstStrongMatch returns the first of a line's matches that is not weak, or nil. That match is
// the likeliest to be the time of an entry.
func firstStrongMatch(matches []timeMatch) *timeMatch {
	for i := range matches {
		if !matches[i].isWeak() {
			return &matches[i]
		}
	}
	return nil
}
