package times

import (
	"bytes"
	"strings"
)

// A scanner parses one time, and collects its parts until finish combines them. A method that reports false
// leaves the position unchanged, unless it says otherwise or has already read part of a date, clock or offset.
// A caller that needs to backtrack works on a copy of the scanner.
type scanner struct {
	text            []byte
	at              int
	preferredOrders DateOrders // used when a date is valid in several orders
	local           *Zone      // the zone of times that have none; nil for UTC
	bounded         bool       // the text is meant to hold a time and nothing else, as a cell is
	value           Value

	inLog       bool // accept the forms that only logs have; see ParseLog
	assumedYear int  // the year of a date that has none, or 0

	year, month, day     int // month is 0 while there is no date
	hour, minute, second int
	nanos                int
	sinceEpoch           int64 // the seconds of a Unix time, whose date is then 1970-01-01
	offset               int   // east of UTC, in seconds
	hasZone              bool
	abbreviation         []byte // the zone abbreviation that gave the offset, if any
	yearOnly             bool   // the date is only a year
	lacksDay             bool   // the date is only a year, or a year and a month
	hasWeekday           bool   // a weekday comes before the date
	hasClock, twelveHour bool   // whether there is a clock, and whether it has AM or PM
	elapsed              bool   // the clock counts from a program's start, and so may have 24 hours or more
}

func isDigit(c byte) bool  { return c-'0' <= 9 }
func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }

// peek returns the byte at the given distance from the position, or 0 past the end of the text.
func (s *scanner) peek(ahead int) byte {
	if i := uint(s.at + ahead); i < uint(len(s.text)) {
		return s.text[i]
	}
	return 0
}

func (s *scanner) skip(c byte) bool {
	if s.peek(0) != c {
		return false
	}
	s.at++
	return true
}

func (s *scanner) skipAny(chars string) bool {
	for i := range len(chars) { // chars is so short that a loop is faster than a search
		if s.skip(chars[i]) {
			return true
		}
	}
	return false
}

// skipBlanks skips spaces, tabs, and the no-break spaces that some programs put before AM and PM. It reports
// whether there were any.
func (s *scanner) skipBlanks() bool {
	start := s.at
	for {
		switch c := s.peek(0); {
		case c == ' ' || c == '\t':
			s.at++
		case c < 0x80 || !s.skipText("\u00A0") && !s.skipText("\u202F"):
			return s.at > start
		}
	}
}

// These quotes and brackets may enclose a time or a part of one. closers[i] matches openers[i].
const (
	openers = `"'[(<{`
	closers = `"'])>}`
)

var isGapByte = [256]bool{
	' ': true, '\t': true, ',': true, ';': true, '@': true, '|': true,
	'"': true, '\'': true, '[': true, ']': true, '(': true, ')': true, '<': true, '>': true, '{': true, '}': true,
}

// skipGap skips a gap: the blanks and punctuation that may separate the parts of a time.
func (s *scanner) skipGap() bool {
	start := s.at
	for isGapByte[s.peek(0)] {
		s.at++
	}
	return s.at > start
}

// skipCloser skips a closing quote or bracket, if the text read so far has an unmatched opening one.
func (s *scanner) skipCloser() {
	if s.peek(0) <= ' ' {
		return
	}
	i := strings.IndexByte(closers, s.peek(0))
	if i < 0 {
		return
	}
	read := s.text[:s.at]
	opened, closed := bytes.Count(read, []byte{openers[i]}), bytes.Count(read, []byte{closers[i]})
	if opened > closed || openers[i] == closers[i] && opened%2 == 1 {
		s.at++
	}
}

func (s *scanner) skipText(text string) bool {
	if !bytes.HasPrefix(s.text[s.at:], []byte(text)) {
		return false
	}
	s.at += len(text)
	return true
}

// digitsAhead returns the number of digits that come next.
func (s *scanner) digitsAhead() int { return s.digitsAt(0) }

// digitsAt returns the length of the run of digits that starts at the given distance from the position.
func (s *scanner) digitsAt(ahead int) (n int) {
	for isDigit(s.peek(ahead + n)) {
		n++
	}
	return n
}

// take reads n digits and returns their value. The caller must have checked that they are there.
func (s *scanner) take(n int) (value int) {
	for _, c := range s.text[s.at : s.at+n] {
		value = value*10 + int(c-'0')
	}
	s.at += n
	return value
}

// number reads a run of digits into value, if the length of the run is from minDigits to maxDigits.
func (s *scanner) number(value *int, minDigits, maxDigits int) bool {
	n := s.digitsAhead()
	if n < minDigits || n > maxDigits {
		return false
	}
	*value = s.take(n)
	return true
}

// word returns the letters that come next, without advancing.
func (s *scanner) word() []byte {
	n := 0
	for isLetter(s.peek(n)) {
		n++
	}
	return s.text[s.at : s.at+n]
}

// skipWord skips the next word if it equals lower, ignoring case.
func (s *scanner) skipWord(lower string) bool {
	if word := s.word(); len(word) != len(lower) || !isPrefixFold(lower, word) {
		return false
	}
	s.at += len(lower)
	return true
}

// isPrefixFold reports whether word is a prefix of lower, ignoring the case of word.
func isPrefixFold(lower string, word []byte) bool {
	for i, c := range word {
		if i == len(lower) || c|0x20 != lower[i] {
			return false
		}
	}
	return true
}

var (
	monthNames = []string{"january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december"}
	dayNames   = []string{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}
)

// name reads a word that is one of names, or a prefix of one with at least three letters. It returns the
// name's index plus 1, or 0 if there is no match.
func (s *scanner) name(names []string) int {
	word := s.word()
	if len(word) < 3 {
		return 0
	}
	for i, name := range names {
		if isPrefixFold(name, word) {
			s.at += len(word)
			return i + 1
		}
	}
	return 0
}
