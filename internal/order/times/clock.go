package times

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
	return found && !trial.nameGoesOn()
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
		s.zoned = s.skip('Z')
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
	trial := *s
	spaced := trial.skipBlanks()
	hours, found := trial.halfOfDay()
	if !found || spaced && trial.nameGoesOn() { // as that of the host pm-db1 does
		return true
	}
	s.at = trial.at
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
