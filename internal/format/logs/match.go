package logs

import (
	"bytes"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format/jsonl"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A sighting is something in a line that reads as a time.
type sighting struct {
	times.Value
	place
	path       jsonl.Path // if it is inMember
	form       form       // 0 where the user's options or a member's name leave no need for one
	text       []byte
	start, end int // in the line

	depth     int  // the words before it, other than punctuation
	tail      form // of the punctuation after it, if that is more than a closing bracket
	indented  bool // its line is
	afterDate bool // it is a time of day, and what precedes it looks like a date
	endsLine  bool // as a date in a sentence often does
}

// describe returns the sighting of a value that starts at an offset in a line of text.
func (v *viewer) describe(line []byte, at int, value times.Value) sighting {
	end := at + value.Length
	s := sighting{Value: value, place: placeOf(line, at), text: line[at:end], start: at, end: end}
	s.form = v.formOf(s.text, value.Properties)
	for word := range bytes.FieldsSeq(line[:at]) {
		if hasText(word) {
			s.depth++
		}
	}
	s.tail = tailOf(line[end:])
	s.afterDate = kindOf(value.Properties) == timeOfDay && endsLikeDate(line[:at])
	s.indented = isIndented(line, at)
	s.endsLine = s.anchor != atStart && !hasText(line[end:])
	return s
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

// named returns the name that a sighting has, if it has one.
func (s *sighting) named() (name string, ok bool) {
	switch s.anchor {
	case afterName:
		return s.name(), true
	case inMember:
		return nameOf(s.path), true
	}
	return "", false
}

func (s *sighting) isUsual() bool {
	name, ok := s.named()
	return ok && isUsual(name)
}

// isWeak reports whether a sighting is as likely to be part of a message as not, wherever it stands.
func (s *sighting) isWeak() bool {
	if _, ok := s.named(); ok {
		return !s.isUsual() || isDayAlone(s.Properties)
	}
	return isDayAlone(s.Properties) || s.anchor != atStart && s.Properties&times.Uptime == 0 && isNumber(s.text)
}

// isHeading reports whether a sighting stands where loggers put a time, and sentences seldom do.
func (s *sighting) isHeading() bool {
	framed := s.anchor == afterMark && strings.Contains("[]|", s.lead) && !s.endsLine
	return !s.isWeak() && !s.indented && (s.anchor == atStart || s.anchor == inKey || framed || s.isUsual())
}

// own returns the first of a line's sightings that is not weak, or nil.
func own(sightings []sighting) *sighting {
	for i := range sightings {
		if !sightings[i].isWeak() {
			return &sightings[i]
		}
	}
	return nil
}
