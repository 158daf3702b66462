package logs

import (
	"bytes"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format/jsonl"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A timeMatch is something in a line that reads as a time.
type timeMatch struct {
	times.Value
	place
	path       jsonl.Path // if it is inMember
	form       formHash   // 0 where the user's options or a member's name leave no need for one
	text       []byte
	start, end int // in the line

	wordsBefore int      // the words before it, other than punctuation
	suffix      formHash // of the punctuation after it, if that is more than a closing bracket
	indented    bool     // its line is
	afterDate   bool     // it is a time of day, and what precedes it looks like a date
	endsLine    bool     // as a date in a sentence often does
}

// newMatch returns the sighting of a value that starts at an offset in a line of text.
func (m *matcher) newMatch(line []byte, at int, value times.Value) timeMatch {
	end := at + value.Length
	match := timeMatch{Value: value, place: placeOf(line, at), text: line[at:end], start: at, end: end}
	match.form = m.formOf(match.text, value.Properties)
	for word := range bytes.FieldsSeq(line[:at]) {
		if hasText(word) {
			match.wordsBefore++
		}
	}
	match.suffix = suffixHash(line[end:])
	match.afterDate = kindOf(value.Properties) == timeOfDay && endsLikeDate(line[:at])
	match.indented = isIndented(line, at)
	match.endsLine = match.anchor != atStart && !hasText(line[end:])
	return match
}

// isIndented reports whether a line with a time at some offset is indented as a trace's are. A single blank
// more likely pads a level, or an hour of one digit.
func isIndented(line []byte, at int) bool {
	if !isBlank(byteAt(line, 0)) {
		return false
	}
	if line[0] == '\t' || isBlank(byteAt(line, 1)) {
		return true
	}
	return at == 1 && (!isDigit(byteAt(line, 1)) || isDigit(byteAt(line, 2)))
}

// fieldName returns the name that a sighting has, if it has one.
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

// isWeak reports whether a sighting is as likely to be part of a message as not, wherever it stands.
func (m *timeMatch) isWeak() bool {
	if _, ok := m.fieldName(); ok {
		return !m.hasStandardName() || isDateOnly(m.Properties)
	}
	return isDateOnly(m.Properties) || m.anchor != atStart && m.Properties&times.Uptime == 0 && isNumber(m.text)
}

// looksLikeEntryTime reports whether a sighting stands where loggers put a time, and sentences seldom do.
func (m *timeMatch) looksLikeEntryTime() bool {
	framed := m.anchor == afterPunctuation && strings.Contains("[]|", m.marker) && !m.endsLine
	return !m.isWeak() && !m.indented && (m.anchor == atStart || m.anchor == inKey || framed || m.hasStandardName())
}

// firstStrongMatch returns the first of a line's sightings that is not weak, or nil.
func firstStrongMatch(matches []timeMatch) *timeMatch {
	for i := range matches {
		if !matches[i].isWeak() {
			return &matches[i]
		}
	}
	return nil
}
