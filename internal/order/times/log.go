package times

import (
	"bytes"
	"strconv"
	"strings"
)

// Some forms are times only where a time is known to stand, as in a log. Elsewhere
// "240502 100001" is two numbers.

// A Setting is what a log tells of a time, beyond its text.
type Setting struct {
	Year   int    // of a date that has none; 0 leaves it in the year 0, which is a leap year
	Orders Orders // that are preferred; 0 for any
}

// ParseLog is Parse for the time of a log entry. It reads the forms that only logs have too, and refuses
// a year or a month alone. The Parser learns nothing, and excludes no order: see Value.Orders.
func (p *Parser) ParseLog(text []byte, context Setting) (v Value, ok bool) {
	s := scanner{text: text, inLog: true, assumedYear: context.Year, local: p.local, preferredOrders: context.Orders, value: Value{validOrders: anyOrder}}
	if p.layout != "" {
		ok = s.parseLayout(p.layout)
	} else {
		ok = s.anyForm() && !s.lacksDay || s.logForm()
	}
	s.value.Length = s.at
	return s.value, ok
}

// Orders returns those in which a date of numbers can be read, or 0 if its form has only one.
func (v *Value) Orders() Orders {
	if !v.needsOrder {
		return 0
	}
	return v.validOrders
}

// restart forgets all that has been read.
func (s *scanner) restart() *scanner {
	*s = scanner{text: s.text, inLog: true, assumedYear: s.assumedYear, local: s.local, preferredOrders: s.preferredOrders, value: Value{validOrders: anyOrder}}
	return s
}

// logForm reads a value from the start of the text, in one of the forms that only logs have. On failure
// the scanner may have moved, as it may in the methods for each.
func (s *scanner) logForm() bool {
	if !isDigit(s.restart().peek(0)) {
		return s.glog() && s.finish()
	}
	if s.uptime() {
		return true
	}
	read := s.restart().floatingUnixTime() || s.restart().packedDate() || s.restart().dateWithColons() || s.restart().ordinalDate() || s.restart().monthAndDay()
	return read && s.finish()
}

// glog reads I0502 10:00:01.000001, whose letter is the level, also with a year.
func (s *scanner) glog() bool {
	if !s.skipAny("IWEFD") {
		return false
	}
	switch s.digitsAhead() {
	case len("20060102"):
		s.setYear(s.take(4))
	case len("0102"):
	default:
		return false
	}
	return s.packedDay() && s.skip(' ') && s.clockWithSeconds()
}

// packedDay reads the four digits of a month and a day, which must be there.
func (s *scanner) packedDay() bool {
	s.month = s.take(2)
	s.day = s.take(2)
	return validDate(s.year, s.month, s.day)
}

// packedDate reads 240502 100001 and 240502 10:00:01, and Chromium's 0502/100001.123456.
func (s *scanner) packedDate() bool {
	switch s.digitsAhead() {
	case len("060102"):
		s.setYear(fullYear(s.take(2)))
		return s.packedDay() && (s.skipBlanks() || s.skipAny("-_T")) && s.clockWithSeconds() && !s.systemCallAhead()
	case len("0102"):
		return s.packedDay() && s.skip('/') && s.packedClockAhead() && s.clockWithSeconds()
	}
	return false
}

// dateWithColons reads 2024:05:02 and a clock.
func (s *scanner) dateWithColons() bool {
	if !s.number(&s.year, 4, 4) || !s.skip(':') || !s.number(&s.month, 2, 2) || !s.skip(':') || !s.number(&s.day, 2, 2) {
		return false
	}
	s.setYear(s.year)
	return validDate(s.year, s.month, s.day) && s.skipAny(" -:") && s.clockWithSeconds()
}

// systemCallAhead reports whether the line goes on as strace's do, whose number before the clock is a process's.
func (s scanner) systemCallAhead() bool {
	s.skipBlanks()
	start := s.at
	for isLetter(s.peek(0)) || isDigit(s.peek(0)) || s.peek(0) == '_' {
		s.at++
	}
	return s.at > start && s.peek(0) == '(' || s.skipText("<... ") || s.skipText("+++ ") || s.skipText("--- SIG")
}

// ordinalDate reads 2024123, 2024.123, 2024/123 or 2024:123, and a clock.
func (s *scanner) ordinalDate() bool {
	digits := s.digitsAhead()
	if digits != len("2006") && digits != len("2006002") {
		return false
	}
	s.setYear(s.take(4))
	s.month = 1
	if digits == len("2006") && !s.skipAny("./: ") || !s.number(&s.day, 3, 3) || !s.validDayOfYear() || !isPlausibleYear(s.year) {
		return false
	}
	return s.skipAny(" T:/_-") && s.clockWithSeconds() && !s.systemCallAhead()
}

// isPlausibleYear tells a year from another number of four digits.
func isPlausibleYear(year int) bool { return 1970 <= year && year < 2100 }

// monthAndDay reads logcat's 05-02 10:00:01.333. With another mark, or without a fraction, the day may be first.
func (s *scanner) monthAndDay() bool {
	var first, second int
	if !s.number(&first, 1, 2) {
		return false
	}
	separator := s.peek(0)
	if !s.skipAny("-/.") || !s.number(&second, 1, 2) {
		return false
	}
	s.skip('.')
	s.month, s.day = first, second
	if !s.skipAny(" -T") || !s.clockAhead() || !s.clockWithSeconds() {
		return false
	}
	monthFirst, dayFirst := validDate(0, first, second), validDate(0, second, first)
	if monthFirst && separator == '-' && s.preferredOrders != DMY && bytes.IndexByte(s.text[:s.at], '.') >= 0 {
		return true
	}

	s.value.needsOrder = true
	s.value.validOrders = 0
	if monthFirst {
		s.value.validOrders |= MDY
	}
	if monthFirst && s.preferredOrders == YMD { // whoever says so puts the month before the day
		s.value.validOrders |= YMD
	}
	if dayFirst {
		s.value.validOrders |= DMY
	}
	if dayFirst && (!monthFirst || s.preferredOrders&DMY != 0) {
		s.month, s.day = second, first
	}
	return s.value.validOrders != 0
}

// clockWithSeconds reads 10:00:01 or 100001, with any fraction and zone.
func (s *scanner) clockWithSeconds() bool {
	digits := s.digitsAhead()
	switch {
	case s.packedClockAhead():
		return s.basicClock() && s.zone()
	case s.clockAhead() && s.peek(digits+len(":04")) == ':' && isDigit(s.peek(digits+len(":04:"))):
		return s.clock(':') && s.zone()
	}
	return false
}

func (s *scanner) packedClockAhead() bool { return s.digitsAhead() == len("150405") }

// uptime reads the seconds since a start, as dmesg and the JVM put them in brackets: 10.250000].
func (s *scanner) uptime() bool {
	const leastDecimals = 3
	var seconds int
	if !s.number(&seconds, 1, unixDigits-1) || !s.skip('.') || s.digitsAhead() < leastDecimals {
		return false
	}
	s.value.Instant = Instant{int64(seconds), uint32(s.fraction())}
	s.value.Traits = Parsed | Uptime
	s.skip('s')
	return s.peek(0) == ']'
}

// floatingUnixTime reads zap's 1.7146440011e+09.
func (s *scanner) floatingUnixTime() bool {
	const exponent = "e+09"
	end := len("1.") + s.digitsAt(len("1."))
	if s.peek(1) != '.' || !bytes.HasPrefix(s.text[s.at+end:], []byte(exponent)) {
		return false
	}
	digits := string(s.text[s.at]) + string(s.text[s.at+len("1."):s.at+end]) + strings.Repeat("0", unixDigits)
	s.sinceEpoch, _ = strconv.ParseInt(digits[:unixDigits], 10, 64) // they are digits
	fraction := scanner{text: []byte(digits[unixDigits:])}
	s.nanos = fraction.fraction()
	s.at += end + len(exponent)
	s.startAtEpoch()
	return true
}

// fractionAfterColon reads the :123 that some loggers put after the seconds, whose colon must be there, and returns billionths.
// Up to three digits are a number of milliseconds, as those that do not pad it write 5 for 005.
func (s *scanner) fractionAfterColon() int {
	digits := s.digitsAt(1)
	nextPart := s.peek(1+digits) == ':' && digits == 2 // as in a hardware address
	if digits == 0 || digits > 3 && digits%3 != 0 || nextPart {
		return 0
	}
	s.at++
	s.value.clockLayout = colonFractionClock
	if digits < 3 {
		s.value.minutesAt = 0 // Recent would take them for a fraction
		return s.take(digits) * 1e6
	}
	return s.fraction()
}

// skipTimeLabel passes what sets a clock off from its date in date=2024-05-02 time=10:00:01.
func (s *scanner) skipTimeLabel() {
	trial := *s
	trial.skipGap()
	if !trial.skipWord("time") {
		return
	}
	trial.skip('"')
	if trial.skipAny("=:") {
		*s = trial
	}
}

// assumeYear puts a date that has none into the year of the Setting.
func (s *scanner) assumeYear() {
	s.year = s.assumedYear
	if s.month != 2 || s.day != 29 || isLeap(s.year) {
		return
	}
	// The year is a guess, and a wrong one. So that the order is right anyway, the day is
	// squeezed into a leap second at the end of the one before.
	const squeeze = 100_000
	sinceMidnight := int64((s.hour*60+s.minute)*60+s.second)*1e9 + int64(s.nanos)
	s.day, s.hour, s.minute, s.second = 28, 23, 59, 59
	s.nanos = 1e9 + int(sinceMidnight/squeeze)
	s.value.minutesAt = 0
	s.value.Traits |= NoSuchDay
}
