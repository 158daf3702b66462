package durations

// maxTerms is so few that their sum fits a Duration.
const maxTerms = 16

// readTerms reads 1h30m, 3 weeks or "2 days, 3:04:05", or a bare 0.
func (d *Duration) readTerms(s *scanner, negative bool) bool {
	a, ok := s.amount()
	if !ok {
		return false
	}
	last := s.unit(0)
	if last == 0 {
		return a == amount{}
	}
	d.add(a, last)

	for range maxTerms - 1 {
		end := s.at
		separated := s.skipSeparator()
		if last >= day && s.atClock() {
			// A sign may be of the days alone, and uptime's "2 days, 4:05" has no seconds.
			return d.readClock(s, withHours) && !negative
		}
		var u unit
		if a, ok = s.amount(); ok {
			u = s.unit(last)
		}
		if u == 0 || separated && u >= last { // that is the next column
			s.at = end
			return true
		}
		d.add(a, u)
		last = u
	}
	return false
}

// MayGoOn reports whether a duration may go on in rest, with another term or with the unit of
// a bare 0. It is quick to rule out most that follows one. Only Parse can say yes.
func MayGoOn(rest []byte) bool {
	s := scanner{text: rest}
	return s.unit(0) != 0 || s.skipSeparator() && s.atDigit(0)
}

// skipSeparator passes what may stand between two terms.
func (s *scanner) skipSeparator() (found bool) {
	start := s.at
	s.skip(',')
	if !s.skip(' ') {
		s.at = start
		return false
	}
	const and = "and "
	if rest := s.text[s.at:]; len(rest) >= len(and) && string(rest[:len(and)]) == and {
		s.at += len(and)
	}
	return true
}

// unit reads one after at most a space, or returns 0. before is that of the term before.
func (s *scanner) unit(previous unit) unit {
	start := s.at
	s.skip(' ')
	isCapitalM := s.peek(0) == 'M'

	var buf [len("milliseconds") + 1]byte
	word := buf[:0]
	for ; len(word) < len(buf); s.at++ {
		c := s.peek(0)
		if isLetter(c) {
			c |= lowerCaseBit
		} else if c < 0x80 {
			break
		}
		word = append(word, c)
	}
	u := unitNamed(word)
	if u == 0 || isCapitalM && len(word) == 1 && previous != hour { // that is months to some
		s.at = start
		return 0
	}
	if s.peek(0) == '.' && s.peek(1) <= ' ' { // as in "5 min."
		s.at++
	}
	return u
}

func unitNamed(word []byte) unit {
	switch string(word) {
	case "ns", "nsec", "nsecs", "nanosecond", "nanoseconds":
		return nanosecond
	case "us", "\u00B5s", "\u03BCs", "usec", "usecs", "microsecond", "microseconds":
		return microsecond
	case "ms", "msec", "msecs", "millisecond", "milliseconds":
		return millisecond
	case "s", "sec", "secs", "second", "seconds":
		return second
	case "m", "min", "mins", "minute", "minutes":
		return minute
	case "h", "hr", "hrs", "hour", "hours":
		return hour
	case "d", "day", "days":
		return day
	case "w", "wk", "wks", "week", "weeks":
		return week
	case "mo", "mon", "mons", "month", "months":
		return month
	case "y", "yr", "yrs", "year", "years":
		return year
	}
	return 0
}
