package times

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math/bits"
	"strings"
)

// anyForm reads a time in any of these forms, optionally in brackets or quotes:
//
//	[weekday] date [clock [zone] [year [zone]]]
//	clock [zone] [[weekday] date [zone]]
//	Unix time
//
// On failure the scanner may have moved.
func (s *scanner) anyForm() bool {
	if s.isoTimestamp() {
		return validDate(s.year, s.month, s.day) && s.afterSeconds() && s.zone() && s.atBoundary() && s.finish()
	}
	s.skipBlanks()
	if isGapByte[s.peek(0)] {
		s.skipAny(openers)
	}
	if s.name(dayNames) > 0 {
		s.hasWeekday = true
		s.skip('.')
		s.skip(',')
		s.skipBlanks()
	}
	ok := false
	switch {
	case isUnixTime(s.digitsAhead()):
		s.value.minutesAt, s.value.clockLayout = s.at+unixDigits-len("0405"), unixClock
		ok = s.unixTime(true)
	case s.clockAhead():
		ok = s.clock(':') && s.zone() && s.dateAfterClock()
	default:
		ok = s.date() && s.clockAfterDate()
	}
	if !ok || !s.atBoundary() {
		return false
	}
	s.skipCloser()
	return s.finish()
}

// isoTimestamp reads 2006-01-02T15:04:05 at the start of the text, with a T or a space. It is the form that
// programs write most often, so it is read eight bytes at a time. The caller must check the ranges.
func (s *scanner) isoTimestamp() bool {
	const size = len("2006-01-02T15:04:05")
	if len(s.text) < size || s.text[10] != 'T' && s.text[10] != ' ' {
		return false
	}
	date, dateOK := matchDigits(s.text[0:], "0000-00-")
	clock, clockOK := matchDigits(s.text[11:], "00:00:00")
	if !dateOK || !clockOK || !isDigit(s.text[8]) || !isDigit(s.text[9]) {
		return false
	}
	// Each byte becomes ten times itself plus the next byte, which gives the value of each pair of digits.
	date, clock = date*10+date>>8, clock*10+clock>>8
	s.year = int(byte(date))*100 + int(byte(date>>16))
	s.month = int(byte(date >> 40))
	s.day = int(s.text[8]-'0')*10 + int(s.text[9]-'0')
	s.hour, s.minute, s.second = int(byte(clock)), int(byte(clock>>24)), int(byte(clock>>48))
	s.value.hasYear = true
	s.hasClock = true
	s.value.minutesAt = size - minutesAndSecondsSize
	s.at = size
	return true
}

// matchDigits reports whether the first eight bytes of text match pattern, in which '0' stands for any digit
// and '-' and ':' stand for themselves. Each byte of digits holds the value of a digit, or 0 for a separator,
// with the first in the lowest byte.
func matchDigits(text []byte, pattern string) (digits uint64, ok bool) {
	const ones = 0x0101010101010101
	want := binary.LittleEndian.Uint64([]byte(pattern))
	digits = binary.LittleEndian.Uint64(text) ^ want
	separators := want >> 3 & ones // '-' and ':' have this bit, and '0' has not
	tooLarge := (digits + (0x80-10)*ones | digits) & (0x80 * ones)
	return digits, tooLarge|digits&(separators*0xFF) == 0
}

// atBoundary reports whether a time can end at the position, which it cannot in the middle of a number or
// word.
func (s *scanner) atBoundary() bool {
	c := s.peek(0)
	if s.inLog && s.hasClock && s.month > 0 && (c == ':' || c == '-') {
		return true // some logs separate their fields with these characters
	}
	return !isDigit(c) && !isLetter(c) && !((c == '/' || c == '-' || c == '.' || c == ':') && isDigit(s.peek(1)))
}

// date reads a date. On failure the scanner may have moved.
func (s *scanner) date() bool {
	s.month, s.day = 1, 1
	switch n := s.digitsAhead(); n {
	case 0:
		return s.monthFirst()
	case 1, 2:
		return s.smallNumberFirst(n)
	case 4:
		s.setYear(s.take(4))
		return s.afterYear()
	case 8, 12, 14: // perhaps with the clock
		s.setYear(s.take(4))
		s.month = s.take(2)
		s.day = s.take(2)
		return validDate(s.year, s.month, s.day)
	}
	return false
}

func (s *scanner) setYear(year int) {
	s.year = year
	s.value.hasYear = true
}

// afterYear reads the rest of 2024-01-31, 2024/1/31, 2024 Jan 31, 2024-01, 2024-031,
// 2024-W05-3 or 2024.
func (s *scanner) afterYear() bool {
	start := s.at
	separator := s.peek(0)
	separated := s.skipAny("-/. ")
	if s.peek(0) == 'W' && isDigit(s.peek(1)) && separator != ' ' {
		return s.weekDate()
	}
	if month := s.name(monthNames); month > 0 {
		s.month = month
	} else if !separated || separator == ' ' || !isDigit(s.peek(0)) {
		s.at = start
		s.yearOnly = true
		s.lacksDay = true
		return true
	} else if separator == '-' && s.number(&s.day, 3, 3) {
		return s.validDayOfYear()
	} else if !s.number(&s.month, 1, 2) {
		return false
	}
	hasDay := separated && s.peek(0) == separator && isDigit(s.peek(1))
	if hasDay || !separated && isDigit(s.peek(0)) {
		s.skip(separator)
		if !s.number(&s.day, 1, 2) {
			return false
		}
	} else if separator == '.' {
		return false // 2024.5 is a number
	} else {
		s.lacksDay = true
	}
	return validDate(s.year, s.month, s.day)
}

// validDayOfYear reports whether s.day, counted from 1 January, lies within s.year.
func (s *scanner) validDayOfYear() bool {
	return 1 <= s.day && (s.day <= 365 || s.day == 366 && isLeap(s.year))
}

// weekDate reads what follows the year in an ISO 8601 week date: W05, W05-3 or W053.
func (s *scanner) weekDate() bool {
	s.skip('W')
	if s.digitsAhead() < 2 {
		return false
	}
	week, weekday := s.take(2), monday
	if s.skip('-') && !isDigit(s.peek(0)) || isDigit(s.peek(0)) && !s.number(&weekday, 1, 1) {
		return false
	}
	return s.setISOWeek(week, weekday)
}

// monthFirst reads January 3, 2021, Jan-3-21, Oct 12, January 2021 or Jan-21.
func (s *scanner) monthFirst() bool {
	s.month = s.name(monthNames)
	if s.month == 0 {
		return false
	}
	s.skip('.')
	joined := s.skipAny("-/")
	s.skip(',')
	s.skipBlanks()
	if s.digitsAhead() == 4 {
		s.setYear(s.take(4))
		s.lacksDay = true
		return true
	}
	digits := s.digitsAhead()
	if !s.number(&s.day, 1, 2) {
		return false
	}
	s.skipOrdinalSuffix()
	if !s.yearAfterMonthName() && joined && digits == 2 && s.at == len(bytes.TrimRight(s.text, " \t")) {
		// Spreadsheets write January 2021 as Jan-21, so the number is a year.
		s.setYear(fullYear(s.day))
		s.day = 1
	}
	return validDate(s.year, s.month, s.day)
}

func (s *scanner) skipOrdinalSuffix() {
	_ = s.skipWord("st") || s.skipWord("nd") || s.skipWord("rd") || s.skipWord("th")
}

// yearAfterMonthName reads the optional year at the end of a date whose month is a name, and reports whether
// the date has a year.
func (s *scanner) yearAfterMonthName() bool {
	start := s.at
	joined := s.skipAny("-/") || isDigit(s.peek(0))
	if !joined {
		s.skip('.')
		s.skip(',')
		s.skipBlanks()
	}
	switch n := s.digitsAhead(); {
	case n == 4:
		s.setYear(s.take(4))
	case n == 2 && (joined || !s.anyClockAhead()):
		s.setYear(fullYear(s.take(2)))
	default:
		s.at = start
	}
	return s.value.hasYear
}

// smallNumberFirst reads a date that starts with one or two digits: 26 Oct 2021, 02/Feb/2024, 01JAN24,
// 31.1.2024, 01/2024, or three numbers that depend on the date order, such as 01/02/24.
func (s *scanner) smallNumberFirst(digits int) bool {
	first := s.take(digits)
	afterFirst := s.at
	s.skipOrdinalSuffix()
	s.skipAny("-/.")
	s.skipBlanks()
	if s.skipWord("of") {
		s.skipBlanks()
	}
	if month := s.name(monthNames); month > 0 {
		s.month, s.day = month, first
		s.yearAfterMonthName()
		return validDate(s.year, s.month, s.day)
	}

	s.at = afterFirst
	separator := s.peek(0)
	if !s.skipAny("-/.") {
		return false
	}
	if separator != '.' && s.digitsAhead() == 4 {
		s.setYear(s.take(4))
		s.month = first
		s.lacksDay = true
		return validDate(s.year, s.month, s.day)
	}
	spaced := separator == '.' && s.skip(' ')
	var second int
	if !s.number(&second, 1, 2) || !s.skip(separator) || spaced && !s.skip(' ') {
		return false
	}
	return s.numericDate(first, digits, second, separator)
}

// numericDate reads the third number of a date such as 01/02/24, and tries the date in each order. It records
// which orders are valid and which of them disagree, and takes the first valid order that is preferred, or
// else the first valid order. A date with dots is always day, month, year.
func (s *scanner) numericDate(first, firstDigits, second int, separator byte) bool {
	digits := s.digitsAhead()
	if digits != 1 && digits != 2 && digits != 4 {
		return false
	}
	third := s.take(digits)
	year := third
	if digits == 2 {
		year = fullYear(third)
	}
	type date struct{ year, month, day int }
	var readings [3]date // for DMY, MDY and YMD; the zero date is not valid
	if digits > 1 {
		readings[0], readings[1] = date{year, second, first}, date{year, first, second}
	}
	if firstDigits == 2 && digits < 4 {
		readings[2] = date{fullYear(first), second, third}
	}

	if separator == '.' {
		readings = [3]date{readings[0], readings[0], readings[0]}
	}
	s.value.needsOrder = separator != '.'
	s.value.validOrders = 0
	for i, r := range readings {
		if !validDate(r.year, r.month, r.day) {
			continue
		}
		for j, earlier := range readings[:i] {
			if s.value.validOrders&(1<<j) != 0 && earlier != r {
				s.value.conflicts |= pairOf(1<<i, 1<<j)
			}
		}
		s.value.validOrders |= 1 << i
	}
	if s.value.validOrders == 0 {
		return false
	}
	chosen := readings[bits.TrailingZeros8(uint8(cmp.Or(s.value.validOrders&s.preferredOrders, s.value.validOrders)))]
	s.setYear(chosen.year)
	s.month, s.day = chosen.month, chosen.day
	return true
}

// dateAfterClock reads the optional date after a clock. It always reports true, so that it can end
// a chain of && steps.
func (s *scanner) dateAfterClock() bool {
	before := *s
	if !s.skipBlanks() && !isGapByte[s.peek(0)] {
		return true
	}
	s.skipGap()
	if s.name(dayNames) > 0 {
		s.skipGap()
	}
	bareNumber := s.digitsAhead() == 4 && !strings.Contains("-/.", string(s.peek(4)))
	if bareNumber || !s.date() || !s.hasZone && !s.zone() || !s.atBoundary() {
		*s = before
	}
	return true
}
