package times

import (
	"bytes"
	"strconv"
	"strings"
)

// This file parses the forms that count as times only where a time is expected, as in a log. Elsewhere,
// "240502 100001" is just two numbers.

// A LogContext holds what the rest of a log implies about a time, and its own text may not say.
type LogContext struct {
	Year   int        // the year of a date that has none; 0 leaves it in the year 0, which is a leap year
	Orders DateOrders // the date orders to try first; 0 for no preference
}

// ParseLog is like Parse, but for the time of a log entry. It also reads the forms that only logs have, and
// rejects a date that is only a year or a month. Each log has its own date order, so ParseLog neither uses nor
// changes the orders that the Parser has inferred. The caller checks the orders in which the result is valid.
func (p *Parser) ParseLog(text []byte, context LogContext) (v Value, ok bool) {
	s := scanner{text: text, inLog: true, assumedYear: context.Year, local: p.local, preferredOrders: context.Orders, value: Value{validOrders: anyOrder}}
	if p.layout != "" {
		ok = s.parseLayout(p.layout)
	} else {
		ok = s.anyForm() && !s.lacksDay || s.logForm()
	}
	s.value.Length = s.at
	return s.value, ok
}

// Orders returns the date orders in which v is a valid date, or 0 if its form does not depend on the date
// order.
func (v *Value) Orders() DateOrders {
	if !v.needsOrder {
		return 0
	}
	return v.validOrders
}

// restart resets the scanner to the start of the text for another attempt by ParseLog, and returns it.
func (s *scanner) restart() *scanner {
	*s = scanner{text: s.text, inLog: true, assumedYear: s.assumedYear, local: s.local, preferredOrders: s.preferredOrders, value: Value{validOrders: anyOrder}}
	return s
}

// logForm reads a time from the start of the text, in one of the forms that only logs have. On failure the
// scanner may have moved. The same is true of the methods that it calls for each form.
func (s *scanner) logForm() bool {
	if !isDigit(s.restart().peek(0)) {
		return s.glog() && s.finish()
	}
	if s.uptime() {
		return true
	}
	read := s.restart().floatingUnixTime() || s.restart().packedDate() || s.restart().dateWithColons() || s.restart().ordinalDate() ||
		s.restart().monthAndDay() || s.restart().elapsedClock()
	return read && s.finish()
}

// glog reads I0502 10:00:01.000001 or I20240502 10:00:01.000001, where the letter is the log level.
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

// packedDay reads a month and a day, such as 0502. The caller must have checked that four digits come next.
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

// systemCallAhead reports whether the rest of the line looks like the output of strace. There, the number
// before the clock is a process ID and not a date.
func (s scanner) systemCallAhead() bool {
	s.skipBlanks()
	start := s.at
	for isLetter(s.peek(0)) || isDigit(s.peek(0)) || s.peek(0) == '_' {
		s.at++
	}
	return s.at > start && s.peek(0) == '(' || s.skipText("<... ") || s.skipText("+++ ") || s.skipText("--- SIG")
}

// ordinalDate reads a year and a day of the year, as in 2024123, 2024.123, 2024/123 or 2024:123, and a clock.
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

// isPlausibleYear reports whether a four-digit number is likely to be a year in a log, and not an ID or a
// count.
func isPlausibleYear(year int) bool { return 1970 <= year && year < 2100 }

// monthAndDay reads a date without a year, and a clock. Android logcat's form, 05-02 10:00:01.333, has the
// month first unless DMY is the preferred order. With another separator, or without a fraction, the result
// depends on the date order.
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
	if monthFirst && s.preferredOrders == YMD { // YMD without a year is month, day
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

// elapsedClock reads a clock that has run for 24 hours or more, such as GStreamer's 25:00:00.000000001.
func (s *scanner) elapsedClock() bool {
	const mostHourDigits = 4
	s.hasClock, s.elapsed = true, true
	if !s.number(&s.hour, 2, mostHourDigits) || s.hour < 24 {
		return false
	}
	s.value.minutesAt = s.at + 1
	if !s.skip(':') || !s.number(&s.minute, 2, 2) || !s.skip(':') || !s.number(&s.second, 2, 2) {
		return false
	}
	s.nanos = s.optionalFraction()
	return s.atTokenEnd() && (s.peek(0) != ':' || s.peek(1) <= ' ') // a hardware address has further parts
}

// uptime reads the seconds since a system or program started, as dmesg and the JVM write them: "[10.250000]"
// or "10.250: ". The text starts after any opening bracket. The closing bracket or the colon is required but not
// consumed.
func (s *scanner) uptime() bool {
	const leastDecimals = 3
	var seconds int
	if !s.number(&seconds, 1, unixDigits-1) || !s.skip('.') || s.digitsAhead() < leastDecimals {
		return false
	}
	s.value.Instant = Instant{int64(seconds), uint32(s.fraction())}
	s.value.Properties = Parsed | Uptime
	s.skip('s')
	return s.peek(0) == ']' || s.peek(0) == ':' && s.peek(1) <= ' '
}

// floatingUnixTime reads a Unix time in exponent notation, as the zap logger writes it: 1.7146440011e+09.
func (s *scanner) floatingUnixTime() bool {
	const exponent = "e+09"
	end := len("1.") + s.digitsAt(len("1."))
	if s.peek(1) != '.' || !bytes.HasPrefix(s.text[s.at+end:], []byte(exponent)) {
		return false
	}
	digits := string(s.text[s.at]) + string(s.text[s.at+len("1."):s.at+end]) + strings.Repeat("0", unixDigits)
	s.sinceEpoch, _ = strconv.ParseInt(digits[:unixDigits], 10, 64) // ten digits always parse
	fraction := scanner{text: []byte(digits[unixDigits:])}
	s.nanos = fraction.fraction()
	s.at += end + len(exponent)
	s.startAtEpoch()
	return true
}

// fractionAfterColon reads the :123 that some loggers put after the seconds, and returns it in nanoseconds, or
// 0 if the text is not a fraction. The scanner must be at the colon. One to three digits are a number of
// milliseconds, because loggers that do not pad them write 5 for 005.
func (s *scanner) fractionAfterColon() int {
	digits := s.digitsAt(1)
	nextPart := s.peek(1+digits) == ':' && digits == 2 // as in a hardware address
	if digits == 0 || digits > 3 && digits%3 != 0 || nextPart {
		return 0
	}
	s.at++
	s.value.clockLayout = colonFractionClock
	if digits < 3 {
		s.value.minutesAt = 0 // a Template would read :5 as half a second
		return s.take(digits) * 1e6
	}
	return s.fraction()
}

// skipTimeLabel skips the label between the date and the clock in date=2024-05-02 time=10:00:01.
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

// assumeYear gives s.assumedYear to a date that was written without a year.
func (s *scanner) assumeYear() {
	s.year = s.assumedYear
	if s.month != 2 || s.day != 29 || isLeap(s.year) {
		return
	}
	// The assumed year has no 29 February, so it is wrong. To keep the order right anyway, the whole day is
	// scaled down to fit in a leap second at the end of 28 February.
	const squeeze = 100_000
	sinceMidnight := int64((s.hour*60+s.minute)*60+s.second)*1e9 + int64(s.nanos)
	s.day, s.hour, s.minute, s.second = 28, 23, 59, 59
	s.nanos = 1e9 + int(sinceMidnight/squeeze)
	s.value.minutesAt = 0
	s.value.Properties |= NoSuchDay
}
