package times

import (
	"bytes"
	"strings"
)

// A scanner reads one value. Its methods that report false leave it where it was,
// unless they say otherwise.
type scanner struct {
	text            []byte
	at              int
	preferredOrders Orders // that are preferred
	local           *Zone  // for times without one; nil for UTC
	bounded         bool   // see ParseBounded
	value           Value

	inLog       bool // see ParseLog
	assumedYear int  // see Setting

	year, month, day     int // month is 0 while there is no date
	hour, minute, second int
	nanos                int
	sinceEpoch           int64 // the seconds of a Unix time, whose date is then 1970-01-01
	offset               int   // east of UTC, in seconds
	hasZone              bool
	abbreviation         []byte // that the offset is from, if any
	yearOnly             bool   // is all of its date
	lacksDay             bool   // its date is a year or a month
	hasClock, twelveHour bool   // it has a clock, and that has AM or PM
}

func isDigit(c byte) bool  { return c-'0' <= 9 }
func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }

// peek returns the byte so far ahead, or 0 beyond the end.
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
	for i := range len(chars) { // which are too few for a search to pay
		if s.skip(chars[i]) {
			return true
		}
	}
	return false
}

// skipBlanks also skips the no-break spaces that programs put before AM and PM.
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

// The quotes and brackets that a time, or a part of one, may stand in.
const (
	openers = `"'[(<{`
	closers = `"'])>}`
)

var isGapByte = [256]bool{
	' ': true, '\t': true, ',': true, ';': true, '@': true, '|': true,
	'"': true, '\'': true, '[': true, ']': true, '(': true, ')': true, '<': true, '>': true, '{': true, '}': true,
}

// skipGap passes the blanks and punctuation that may set off the parts of a time.
func (s *scanner) skipGap() bool {
	start := s.at
	for isGapByte[s.peek(0)] {
		s.at++
	}
	return s.at > start
}

// skipCloser passes a closing quote or bracket, if the value has left one open.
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

// digitsAt returns the number of digits that start so far ahead.
func (s *scanner) digitsAt(ahead int) (n int) {
	for isDigit(s.peek(ahead + n)) {
		n++
	}
	return n
}

// take reads n digits, which must be there.
func (s *scanner) take(n int) (value int) {
	for _, c := range s.text[s.at : s.at+n] {
		value = value*10 + int(c-'0')
	}
	s.at += n
	return value
}

// number reads a whole run of digits if it has from least to most of them.
func (s *scanner) number(value *int, minDigits, maxDigits int) bool {
	n := s.digitsAhead()
	if n < minDigits || n > maxDigits {
		return false
	}
	*value = s.take(n)
	return true
}

// word returns the letters that come next, without reading them.
func (s *scanner) word() []byte {
	n := 0
	for isLetter(s.peek(n)) {
		n++
	}
	return s.text[s.at : s.at+n]
}

// skipWord reads the next word if it is this one, in either case.
func (s *scanner) skipWord(lower string) bool {
	if word := s.word(); len(word) != len(lower) || !isPrefixFold(lower, word) {
		return false
	}
	s.at += len(lower)
	return true
}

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

// name reads one of the names, or three or more of its first letters, and returns
// its number from 1, or 0.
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
