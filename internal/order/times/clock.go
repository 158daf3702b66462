package times

import "bytes"

// clockAhead reports whether 15:04 or 3 PM comes next.
func (s *scanner) clockAhead() bool {
	n := s.digitsAhead()
	if n < 1 || n > 2 {
		return false
	}
	if s.peek(n) == ':' {
		return isDigit(s.peek(n + 1))
	}
	trial := *s
	trial.at += n
	_, found := trial.halfOfDay()
	return found
}

// clockAfterDate reads whatever follows a date. It fails only for what starts as a
// clock and is none.
func (s *scanner) clockAfterDate() bool {
	afterDate := s.at
	joined := isDigit(s.peek(0)) || isDigit(s.peek(1)) && s.skipAny("Tt_:-")
	if !joined {
		s.skip(',')
		s.skipBlanks()
		if s.skipWord("at") || s.peek(1) == ' ' && s.skip('-') {
			s.skipBlanks()
		}
	}
	switch {
	case s.clockAhead():
		if !s.clock() {
			return false
		}
	case joined:
		if !s.basicClock() {
			return false
		}
	default:
		s.at = afterDate
		s.skip('Z')
		return true
	}
	return s.zone() && s.yearAfterClock()
}

// yearAfterClock reads the year of "Wed Jun 30 21:49:08 1993", and a zone after that.
func (s *scanner) yearAfterClock() bool {
	if s.value.dated {
		return true
	}
	start := s.at
	s.skipBlanks()
	if n := len(s.word()); 3 <= n && n <= 5 && s.peek(n-1) == 'T' && s.peek(n) == ' ' {
		trial := *s
		trial.at += n + 1
		if trial.digitsAhead() == 4 {
			return false // a zone that we do not know
		}
	}
	if s.at > start && s.digitsAhead() == 4 {
		year := s.take(4)
		if s.atBoundary() {
			s.setYear(year)
			return validDate(s.year, s.month, s.day) && s.zone()
		}
	}
	s.at = start
	return true
}

// clock reads 15:04:05.999, 3:04 PM or 3 PM, once clockAhead has seen it.
func (s *scanner) clock() bool {
	s.number(&s.hour, 1, 2)
	minutesAt := s.at + 1
	if s.skip(':') && !s.number(&s.minute, 1, 2) {
		return false
	}
	if s.peek(0) != ':' || !isDigit(s.peek(1)) {
		return s.twelveHours()
	}
	s.at++
	if !s.number(&s.second, 1, 2) {
		return false
	}
	if s.at == minutesAt+minutesAndSeconds {
		s.value.minutesAt = minutesAt
	}
	return s.afterSeconds()
}

// basicClock reads 15, 1504 or 150405.999.
func (s *scanner) basicClock() bool {
	n := s.digitsAhead()
	if n != 2 && n != 4 && n != 6 {
		return false
	}
	for _, field := range []*int{&s.hour, &s.minute, &s.second}[:n/2] {
		*field = s.take(2)
	}
	return n < 6 || s.afterSeconds()
}

func (s *scanner) afterSeconds() bool {
	if c := s.peek(0); (c == '.' || c == ',') && isDigit(s.peek(1)) {
		s.at++
		s.fraction()
	}
	return s.twelveHours()
}

// fraction reads digits as a part of a second. Those beyond the ninth do not count.
func (s *scanner) fraction() {
	scales := [...]int{1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1}
	n := s.digitsAhead()
	kept := min(n, len(scales)-1)
	s.nanos = s.take(kept) * scales[kept]
	s.at += n - kept
}

// twelveHours applies an AM or PM, if one follows.
func (s *scanner) twelveHours() bool {
	if c := s.peek(0); c == 'Z' || c == '+' || c == 0 {
		return true
	}
	hours, found := s.halfOfDay()
	if !found {
		return true
	}
	valid := s.hour <= 12 || hours == 12 && s.hour < 24 // some write 14:30 PM
	s.hour = s.hour%12 + hours
	return valid
}

// halfOfDay reads AM or p.m., and returns the hours that it adds.
func (s *scanner) halfOfDay() (hours int, found bool) {
	start := s.at
	s.skipBlanks()
	letter := s.peek(0) | 0x20
	switch {
	case letter != 'a' && letter != 'p':
	case s.peek(1)|0x20 == 'm' && !isLetter(s.peek(2)):
		s.at += 2
		found = true
	case s.peek(1) == '.' && s.peek(2)|0x20 == 'm' && !isLetter(s.peek(3)):
		s.at += 3
		s.skip('.')
		found = true
	}
	if !found {
		s.at = start
	} else if letter == 'p' {
		hours = 12
	}
	return hours, found
}

// zones has the names that mail may use, and others that mean one thing only.
var zones = []struct {
	name  string
	hours int
}{
	{"UTC", 0}, {"GMT", 0}, {"UT", 0}, {"Z", 0},
	{"EST", -5}, {"EDT", -4}, {"CST", -6}, {"CDT", -5}, {"MST", -7}, {"MDT", -6}, {"PST", -8}, {"PDT", -7},
	{"AKST", -9}, {"AKDT", -8}, {"HST", -10}, {"WET", 0}, {"WEST", 1}, {"CET", 1}, {"CEST", 2}, {"EET", 2}, {"EEST", 3},
	{"MSK", 3}, {"HKT", 8}, {"JST", 9}, {"KST", 9}, {"AEST", 10}, {"AEDT", 11}, {"NZST", 12}, {"NZDT", 13},
}

// zone reads Z, +01:00, -0500, GMT+2 or EST, if one follows. It fails only for what
// starts as an offset and is none.
func (s *scanner) zone() bool {
	if s.skip('Z') || s.skip('z') {
		return true
	}
	start := s.at
	spaced := s.skipBlanks()
	named := s.zoneName()
	if named {
		start = s.at
		spaced = false
	}
	if c := s.peek(0); c != '+' && c != '-' && !bytes.HasPrefix(s.text[s.at:], []byte("−")) || named && s.offset != 0 {
		s.at = start
		return true
	}
	digits, ok := s.numericZone()
	// After a blank, a short number may well be something else.
	if digits == 0 || spaced && (!ok || digits < 4 && s.at < len(s.text)) {
		s.at = start
		s.offset = 0
		return true
	}
	s.skipZoneComment()
	return ok
}

func (s *scanner) zoneName() bool {
	word := s.word()
	for i := 0; i < len(zones) && len(word) > 0; i++ {
		if string(word) == zones[i].name {
			s.at += len(word)
			s.offset = zones[i].hours * 60 * 60
			return true
		}
	}
	return false
}

// numericZone reads a sign and +1, +01, +0130 or +01:30, and returns the number of digits.
func (s *scanner) numericZone() (digits int, ok bool) {
	sign := 1
	if s.skip('-') || s.skipText("−") {
		sign = -1
	} else if !s.skip('+') {
		return 0, false
	}
	var hours, minutes int
	digits = s.digitsAhead()
	switch {
	case digits == 4:
		hours, minutes = s.take(2), s.take(2)
	case !s.number(&hours, 1, 2):
		return digits, false
	case s.peek(0) == ':' && isDigit(s.peek(1)):
		s.at++
		digits = 4
		if !s.number(&minutes, 2, 2) {
			return digits, false
		}
	}
	s.offset = sign * (hours*60 + minutes) * 60
	return digits, hours < 24 && minutes < 60
}

// skipZoneComment reads the name that may follow an offset: " (CET)", or " CET" at the end.
func (s *scanner) skipZoneComment() {
	start := s.at
	s.skipBlanks()
	if s.peek(0) == '(' {
		s.at += bytes.IndexByte(s.text[s.at:], ')') + 1
	} else if n := len(s.word()); n >= 3 && s.at+n == len(s.text) && (s.peek(n-1) == 'T' || s.peek(n-1) == 'C') {
		s.at += n
	} else {
		s.at = start
	}
}
