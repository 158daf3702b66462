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
	_, found := trial.meridiem()
	return found && !trial.wordContinues()
}

// anyClockAhead is like clockAhead, but also accepts 15.04 and 15-04-05.
func (s *scanner) anyClockAhead() bool {
	parts := s.punctuatedClockParts()
	return s.clockAhead() || parts > 2 || parts == 2 && s.peek(s.digitsAhead()) == '.'
}

// clockAfterDate reads the optional clock, zone and year that follow a date. It fails only if the text clearly
// starts a clock but one of those parts is invalid. Other text is left unread.
func (s *scanner) clockAfterDate() bool {
	before := *s
	ok := false
	if isDigit(s.peek(0)) || isDigit(s.peek(1)) && s.skipAny("Tt_:-") {
		ok = s.attachedClock()
	} else {
		plainGap := s.skipToClock()
		plain := plainGap && s.clockAhead()
		ok = s.separateClock()
		if !plain && !(ok && s.validClock()) {
			*s = before
			s.hasZone = s.skip('Z')
			return true
		}
	}
	return ok && s.zone() && s.yearAfterClock()
}

// attachedClock reads a clock that follows its date directly, or after one character such as T or _.
func (s *scanner) attachedClock() bool {
	switch {
	case s.clockAhead():
		return s.clock(':')
	case s.punctuatedClockParts() >= 3, s.punctuatedClockParts() == 2 && s.text[s.at-1]|0x20 != 't': // T14-05 is an hour and an offset
		return s.clock(s.peek(s.digitsAhead()))
	}
	return s.basicClock()
}

// separateClock reads a clock that is a separate word. 12.50, 1250 and 10.20.30.40 could also be amounts or
// addresses, so they count as clocks only at the end of a bounded text. The exceptions are 9.05 pm, and six
// digits in a log.
func (s *scanner) separateClock() bool {
	n := s.digitsAhead()
	switch parts := s.punctuatedClockParts(); {
	case s.clockAhead():
		return s.clock(':')
	case parts == 3:
		return s.clock(s.peek(n))
	case parts > 0:
		return s.clock(s.peek(n)) && (s.twelveHour || s.atEndOfBoundedText())
	}
	return n > 2 && s.basicClock() && (s.inLog && n == len("150405") || s.atEndOfBoundedText())
}

// atEndOfBoundedText reports whether the text is bounded and has nothing left but an optional zone and gap.
func (s scanner) atEndOfBoundedText() bool {
	if !s.bounded || !s.zone() {
		return false
	}
	s.skipGap()
	return s.at == len(s.text)
}

// punctuatedClockParts looks ahead for a clock with dots or hyphens for colons. It returns 2 for 15.04, 3 for
// 15-04-05, 4 for text such as 10.20.30.40 that may be an IP address, and otherwise 0.
func (s *scanner) punctuatedClockParts() (parts int) {
	at := s.digitsAhead()
	separator := s.peek(at)
	if at < 1 || at > 2 || separator != '.' && separator != '-' {
		return 0
	}
	for parts = 1; parts < 3 && s.peek(at) == separator && s.digitsAt(at+1) == 2; parts++ {
		at += len(".04")
	}
	switch last := s.digitsAt(at + 1); {
	case parts == 1:
		return 0
	case separator == '.' && s.peek(at) == '.' && 1 <= last && last <= 3:
		return 4
	}
	return parts
}

// skipToClock skips what may separate a date from its clock. It reports whether the separator is one that
// prose uses: a comma, blanks, "at" or a dash. After a plain separator, text that looks like a clock must be a
// valid one. After brackets, a weekday or a label, it may be unrelated to the date.
func (s *scanner) skipToClock() (plain bool) {
	s.skip(',')
	s.skipBlanks()
	if s.skipWord("at") || s.peek(1) == ' ' && s.skip('-') {
		s.skipBlanks()
	}
	start := s.at
	if s.inLog {
		s.skipTimeLabel()
	}
	s.skipGap()
	if s.name(dayNames) > 0 {
		s.skipGap()
	}
	return s.at == start
}

// yearAfterClock reads the year of "Wed Jun 30 21:49:08 1993", and a zone after that.
func (s *scanner) yearAfterClock() bool {
	if s.value.hasYear {
		return true
	}
	start := s.at
	s.skipBlanks()
	if n := len(s.word()); 3 <= n && n <= 5 && s.peek(n-1) == 'T' && s.peek(n) == ' ' {
		trial := *s
		trial.at += n + 1
		if trial.digitsAhead() == 4 {
			return false // an unknown zone stands before the year, as in "SGT 1993"
		}
	}
	if s.at > start && s.digitsAhead() == 4 {
		year := s.take(4)
		isHost := s.hostContinues() && !s.hasWeekday // the form with a weekday always has a year
		if s.atBoundary() && (!s.inLog || isPlausibleYear(year)) && !isHost {
			s.setYear(year)
			return validDate(s.year, s.month, s.day) && s.zone()
		}
	}
	s.at = start
	return true
}

// hostContinues reports whether the four digits that were just read are the start of a host's name or address,
// as in 2001:db8::1, and so are no year. Only a log is likely enough to have a host such as 2019-dc1 there.
func (s *scanner) hostContinues() bool {
	if s.peek(0) == ':' {
		group := bytes.TrimLeft(s.text[s.at+1:], "0123456789abcdefABCDEF")
		return bytes.HasPrefix(group, []byte(":"))
	}
	return s.inLog && s.wordContinues()
}

// clock reads 15:04:05.999, 15:04.5, 3:04 PM or 3 PM, with separator in place of the colon. The caller must
// have checked that a clock comes next.
func (s *scanner) clock(separator byte) bool {
	s.hasClock = true
	s.number(&s.hour, 1, 2)
	minutesAt := s.at + 1
	if !s.skip(separator) {
		return s.applyMeridiem()
	}
	if !s.number(&s.minute, 1, 2) {
		return false
	}
	if s.peek(0) != separator || !isDigit(s.peek(1)) {
		return s.afterMinutes()
	}
	s.at++
	if !s.number(&s.second, 1, 2) {
		return false
	}
	if s.at == minutesAt+minutesAndSecondsSize && separator == ':' {
		s.value.minutesAt = minutesAt
	}
	return s.afterSeconds()
}

// basicClock reads a clock in ISO 8601's basic format, which has no separators: 15, 1504 or 150405.999.
func (s *scanner) basicClock() bool {
	n := s.digitsAhead()
	if n != 2 && n != 4 && n != 6 {
		return false
	}
	s.hasClock = true
	s.hour = s.take(2)
	if n == 2 {
		return true
	}
	s.minute = s.take(2)
	if n == 4 {
		return s.afterMinutes()
	}
	s.second = s.take(2)
	if s.inLog && s.peek(0) != ':' { // outside logs, the digits may decide whether this is a clock at all
		s.value.minutesAt, s.value.clockLayout = s.at-len("0405"), packedClock
	}
	return s.afterSeconds()
}

// afterMinutes reads the optional fraction of a minute and AM or PM that end a clock without seconds.
func (s *scanner) afterMinutes() bool {
	nanos := 60 * int64(s.optionalFraction())
	s.second, s.nanos = int(nanos/1e9), int(nanos%1e9)
	return s.applyMeridiem()
}

// afterSeconds reads the optional fraction of a second and AM or PM that end a clock.
func (s *scanner) afterSeconds() bool {
	if s.inLog && s.peek(0) == ':' {
		s.nanos = s.fractionAfterColon()
	} else {
		s.nanos = s.optionalFraction()
	}
	return s.applyMeridiem()
}

// optionalFraction reads a point or comma and the digits after it, and returns their value in billionths. It
// returns 0 if no fraction comes next.
func (s *scanner) optionalFraction() int {
	if c := s.peek(0); c != '.' && c != ',' || !isDigit(s.peek(1)) {
		return 0
	}
	s.at++
	return s.fraction()
}

// fraction reads the digits of a fraction, and returns their value in billionths. Digits after the ninth are
// skipped.
func (s *scanner) fraction() int {
	billionths, _ := parseFraction(s.text[s.at:])
	s.at += s.digitsAhead()
	return int(billionths)
}

func (s *scanner) validClock() bool {
	return (s.hour < 24 || s.endOfDay() || s.elapsed) && s.minute < 60 && s.second <= 60
}

func (s *scanner) endOfDay() bool { return s.hour == 24 && s.minute|s.second|s.nanos == 0 }

// applyMeridiem reads an optional AM or PM, and adjusts the hour. It reports false if the hour contradicts it,
// as in 13:00 AM.
func (s *scanner) applyMeridiem() bool {
	if c := s.peek(0); c == 'Z' || c == '+' || c == 0 || startsPlainWord(s.text[s.at:]) {
		return true
	}
	start := s.at
	spaced := s.skipBlanks()
	hours, found := s.meridiem()
	if !found || spaced && s.wordContinues() { // as in the host name pm-db1
		s.at = start
		return true
	}
	s.twelveHour = true
	valid := s.hour <= 12 || hours == 12 && s.hour < 24 // some write 14:30 PM
	s.hour = s.hour%12 + hours
	return valid
}

// meridiem reads AM or PM in either case, also with points, as in "p.m." or the Spanish "p. m.". It returns 0
// hours for AM and 12 for PM.
func (s *scanner) meridiem() (hours int, found bool) {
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
	case s.peek(1) == '.':
		s.at += 2
		found = s.skipBlanks() && s.skipAny("mM") && (s.skip('.') || s.at == len(s.text))
	}
	if !found {
		s.at = start
	} else if letter == 'p' {
		hours = 12
	}
	return hours, found
}
