package times

import "bytes"

// zone reads an optional zone: Z, +01:00, -0500, +03, GMT+2 or EST. If there are both a name and an offset,
// the offset takes precedence. It fails only if an invalid offset follows without a blank, as in 10:00+25:00,
// and cannot be the next field of a log.
func (s *scanner) zone() bool {
	if s.skip('Z') || s.skip('z') {
		s.setOffset(0)
		return true
	}
	if startsPlainWord(s.text[s.at:]) || s.inLog && s.windowsBias() {
		return true
	}
	start := s.at
	s.skipBlanks()
	named := s.zoneName()
	if named {
		start = s.at
	}
	s.at = start // where a numeric offset would start
	spaced := s.skipBlanks()
	if !s.signAhead() {
		s.at = start
		return true
	}

	trial := *s
	digits, ok := trial.numericZone()
	switch {
	case digits == 0, s.peek(0) == '-' && trial.isFieldAfterDash(s.text[s.at+1:trial.at], ok, named):
		ok = false
	case named && (spaced || s.offset != 0): // in a POSIX TZ such as EST-5, the sign is reversed
		ok = ok && digits == 4
	case spaced: // after a blank, a short number may be unrelated, as in "-5 degrees"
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

// windowsBias reads the +420 of "14:24:33.329+420", which the logs of Windows's management tools have in quotes or
// angle brackets. It is the minutes that must be added to get UTC, so +420 is seven hours west of Greenwich. Many
// scripts write +000 whatever their zone is, so that gives no zone.
func (s *scanner) windowsBias() bool {
	const step = 15 // every zone is a multiple of this many minutes, and no offset has as many hours
	sign, digits := s.peek(0), s.digitsAt(1)
	if sign != '+' && sign != '-' || digits == 0 || digits > 3 {
		return false
	}
	if read := s.text[:s.at]; bytes.LastIndexByte(read, '.') < bytes.LastIndexByte(read, ':') {
		return false // these logs always have a fraction, and elsewhere +300 may mean three hours
	}
	trial := *s
	trial.at++
	minutes := trial.take(digits)
	isUTCOffset := digits == 2 && minutes == 0
	if next := trial.peek(0); next != '"' && next != '>' && next != 0 || minutes%step != 0 || isUTCOffset {
		return false
	}
	s.at = trial.at
	if sign == '+' {
		minutes = -minutes
	}
	if minutes != 0 {
		s.setOffset(minutes * 60)
	}
	return true
}

// isFieldAfterDash reports whether the number that numericZone has just read is more likely an ID than an
// offset, with a dash that separates fields and is no minus sign. The IDs in 10:00:01,100-1234-INFO and
// 10:00:01 UTC-6b27a6a1 are examples. valid is the result of numericZone, and named says whether a zone's name
// comes before the dash.
func (s *scanner) isFieldAfterDash(number []byte, valid, named bool) bool {
	const quarterHour, westmost = 15 * 60, -12 * secondsPerHour
	looksLikeOffset := bytes.HasPrefix(number, []byte("0")) || bytes.Contains(number, []byte(":"))
	switch {
	case s.peek(0) == '-' && !looksLikeOffset:
		return true
	case !s.inLog:
		return false
	}
	inUse := valid && s.offset >= westmost && s.offset%quarterHour == 0
	return !inUse || !s.atTokenEnd() || len(number) == 1 && !named
}

// atTokenEnd reports whether the number that was just read is whole, and not the start of an ID such as
// 6b27a6a1 or of an address such as 10.0.0.5.
func (s *scanner) atTokenEnd() bool {
	c := s.peek(0)
	return !isDigit(c) && !isLetter(c) && !(c == '.' && isDigit(s.peek(1)))
}

func (s *scanner) signAhead() bool {
	c := s.peek(0)
	return c == '+' || c == '-' || c >= 0x80 && bytes.HasPrefix(s.text[s.at:], []byte("−"))
}

// isHourOffset reports whether the signed two-digit number that was just read is plausible as an offset in
// hours: it lies from -12 to +14, and is not the start of a word, a decimal number or a percentage. In a log, a
// dash and the next field may follow it.
func (s *scanner) isHourOffset() bool {
	const westmost, eastmost = -12 * secondsPerHour, 14 * secondsPerHour
	decimal := s.peek(0) == ',' && isDigit(s.peek(1))
	endsWord := !s.wordContinues() || s.inLog && s.peek(0) == '-'
	return westmost <= s.offset && s.offset <= eastmost && endsWord && !decimal && s.peek(0) != '%'
}

func (s *scanner) setOffset(seconds int) {
	s.offset = seconds
	s.hasZone = true
	s.abbreviation = nil
}

// setAbbreviation sets the offset from a zone abbreviation, and reports whether the abbreviation is known.
func (s *scanner) setAbbreviation(name []byte) bool {
	offset, certainty := lookUpAbbreviation(name)
	if certainty != unknownAbbreviation {
		s.setOffset(offset)
		s.abbreviation = name
	}
	return certainty != unknownAbbreviation
}

func (s *scanner) zoneName() bool {
	word := s.word()
	if next := s.peek(len(word)); s.inLog && (isDigit(next) || next == '_') { // a host such as CET1
		return false
	}
	known := s.setAbbreviation(word)
	if known {
		s.at += len(word)
	}
	return known
}

// wordContinues reports whether the word that was just read is only the start of a longer name, as pm is in
// pm-db1. An offset, as in PM-0100, does not count as a continuation.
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

// numericZone reads an offset such as +1, -01, +0130 or +01:30, and returns its number of digits, which is
// taken as 4 for any offset with a colon. On failure the scanner may have moved.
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
		afterHours := s.at
		s.at++
		ok := s.number(&minutes, 2, 2)
		if s.inLog && !(ok && s.atTokenEnd()) { // the colon separates fields, as in -03:10.0.0.5
			s.at, minutes = afterHours, 0
			break
		}
		digits = 4
		if !ok {
			return digits, false
		}
	}
	s.setOffset(sign * (hours*60 + minutes) * 60)
	return digits, hours < 24 && minutes < 60
}

// skipZoneComment skips a redundant zone name after a numeric offset. That is text in parentheses such as
// "(CET)", a known abbreviation if the year is still to come, or anything like a zone name at the end of the
// text. Some zones are named by their offset, as in "+0300 +03".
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
