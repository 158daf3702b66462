package times

// The digits of a Unix time from 2001 to 2286, in seconds. Each smaller unit has three more.
const unixDigits = 10

// isUnixTime reports whether so many digits are seconds, or milli-, micro- or nanoseconds.
func isUnixTime(digits int) bool {
	return digits == unixDigits || digits == unixDigits+3 || digits == unixDigits+6 || digits == unixDigits+9
}

// unixTime reads a count since 1970, and if asked to its fraction. That is of seconds,
// unless its number of digits shows a smaller unit.
func (s *scanner) unixTime(withFraction bool) bool {
	const maxDigits = 12 // of the seconds up to the year 9999
	negative := s.skip('-')
	digits := s.digitsAhead()
	subsecondDigits := 0 // digits after those of the seconds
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

func (s *scanner) startAtEpoch() {
	s.setYear(1970)
	s.month, s.day = 1, 1
	s.hour, s.minute, s.second = 0, 0, 0
	s.hasClock = true
	s.setOffset(0)
}

// unixEpoch is the Instant.Seconds of the start of 1970.
const unixEpoch = 719_528 * secondsPerDay
