package times

// unixDigits is the number of digits in a Unix time in seconds, from 2001 to 2286. Milliseconds, microseconds
// and nanoseconds each add three more.
const unixDigits = 10

// isUnixTime reports whether a number with the given count of digits can be a Unix time in seconds,
// milliseconds, microseconds or nanoseconds.
func isUnixTime(digits int) bool {
	return digits == unixDigits || digits == unixDigits+3 || digits == unixDigits+6 || digits == unixDigits+9
}

// unixTime reads a Unix time and, if withFraction is set, any decimal fraction after it. The unit is seconds,
// unless the number has 13, 16 or 19 digits. It reports false for a time outside the years 0 to 9999.
func (s *scanner) unixTime(withFraction bool) bool {
	const maxDigits = 12 // enough for the seconds up to the year 9999
	negative := s.skip('-')
	digits := s.digitsAhead()
	subsecondDigits := 0
	if isUnixTime(digits) {
		subsecondDigits = digits - unixDigits
	}
	if digits == 0 || digits-subsecondDigits > maxDigits {
		return false
	}
	var seconds int64
	for range digits - subsecondDigits {
		seconds = seconds*10 + int64(s.take(1))
	}
	s.nanos = s.fraction()
	if withFraction {
		s.nanos += s.optionalFraction() / [...]int{1, 1e3, 1e6, 1e9}[subsecondDigits/3]
	}
	if negative {
		seconds = -seconds
	}
	if negative && s.nanos > 0 {
		seconds--
		s.nanos = 1e9 - s.nanos
	}

	s.sinceEpoch = seconds
	s.startAtEpoch()
	return -unixEpoch <= seconds && seconds < int64(dayNumber(10_000, 1, 1))*secondsPerDay-unixEpoch
}

// startAtEpoch sets the date and clock to the start of 1970 in UTC, to which finish adds s.sinceEpoch.
func (s *scanner) startAtEpoch() {
	s.setYear(1970)
	s.month, s.day = 1, 1
	s.hour, s.minute, s.second = 0, 0, 0
	s.hasClock = true
	s.setOffset(0)
}

// unixEpoch is the Instant.Seconds of the start of 1970.
const unixEpoch = 719_528 * secondsPerDay
