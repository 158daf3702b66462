package times

import "bytes"

// zone reads Z, +01:00, -0500, +03, GMT+2 or EST, if one follows. Where there are both a name
// and an offset, the offset counts. It fails only for what starts as an offset and is none.
func (s *scanner) zone() bool {
	if s.skip('Z') || s.skip('z') {
		s.setOffset(0)
		return true
	}
	if startsPlainWord(s.text[s.at:]) {
		return true
	}
	start := s.at
	s.skipBlanks()
	named := s.zoneName()
	if named {
		start = s.at
	}
	s.at = start // of any offset
	spaced := s.skipBlanks()
	if !s.signAhead() {
		s.at = start
		return true
	}

	trial := *s
	digits, ok := trial.numericZone()
	switch {
	case digits == 0:
		ok = false
	case named && (spaced || s.offset != 0): // EST-5 would count westwards
		ok = ok && digits == 4
	case spaced: // a short number may well be something else
		ok = ok && (digits == 4 || trial.at == len(s.text) || digits == 2 && s.text[s.at-1] == ' ' && trial.isHourOffset())
	case !ok:
		return false
	}
	if !ok {
		s.at = start
		return true
	}
	*s = trial
	s.skipZoneComment()
	return true
}

func (s *scanner) signAhead() bool {
	c := s.peek(0)
	return c == '+' || c == '-' || c >= 0x80 && bytes.HasPrefix(s.text[s.at:], []byte("−"))
}

// isHourOffset reports whether the two digits just read are the offset of some place, and stand by themselves.
func (s *scanner) isHourOffset() bool {
	const westmost, eastmost = -12 * secondsPerHour, 14 * secondsPerHour
	decimal := s.peek(0) == ',' && isDigit(s.peek(1))
	return westmost <= s.offset && s.offset <= eastmost && !s.wordContinues() && !decimal && s.peek(0) != '%'
}

func (s *scanner) setOffset(seconds int) {
	s.offset = seconds
	s.hasZone = true
	s.abbreviation = nil
}

// setAbbreviation takes the offset from a name, if that is known.
func (s *scanner) setAbbreviation(name []byte) bool {
	offset, m := lookUpAbbreviation(name)
	if m != unknownAbbreviation {
		s.setOffset(offset)
		s.abbreviation = name
	}
	return m != unknownAbbreviation
}

func (s *scanner) zoneName() bool {
	word := s.word()
	known := s.setAbbreviation(word)
	if known {
		s.at += len(word)
	}
	return known
}

// wordContinues reports whether the word just read is joined to more, other than an offset.
func (s *scanner) wordContinues() bool {
	switch c := s.peek(0); {
	case c == '-' && isDigit(s.peek(1)):
		trial := *s
		digits, _ := trial.numericZone()
		return digits != 4
	case c == '-' || c == '.' || c == '/' || c == '@' || c == '=':
		return isLetter(s.peek(1)) || isDigit(s.peek(1))
	default:
		return c == '_' || isDigit(c) || isLetter(c)
	}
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
	s.setOffset(sign * (hours*60 + minutes) * 60)
	return digits, hours < 24 && minutes < 60
}

// skipZoneComment reads the name that may follow an offset: " (CET)", " CET" before a year, or
// at the end any name, which for some zones is the offset again.
func (s *scanner) skipZoneComment() {
	start := s.at
	s.skipBlanks()
	word := s.word()
	known := isAbbreviation(word)
	again := *s
	_, numeric := again.numericZone()
	switch n := len(word); {
	case s.peek(0) == '(':
		s.at += bytes.IndexByte(s.text[s.at:], ')') + 1
	case known && !s.value.hasYear, (known || n >= 3 && (word[n-1] == 'T' || word[n-1] == 'C')) && s.at+n == len(s.text):
		s.at += n
	case numeric && again.offset == s.offset && again.at == len(s.text):
		s.at = again.at
	default:
		s.at = start
	}
}
