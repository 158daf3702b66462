package durations

// maxTerms limits the number of terms, so that their sum cannot overflow a Duration.
const maxTerms = 16

// readTerms reads a sequence of terms, such as 1h30m, 3 weeks or "2 days, 3:04:05", or a bare 0, and adds it
// to m. negative says whether a minus sign came before the terms. A term that follows a space may have a sign
// of its own, and each sign holds until the next.
func (m *sum) readTerms(s *scanner, negative bool) bool {
	a, ok := s.amount()
	if !ok {
		return false
	}
	last := s.unit(0)
	if last == 0 {
		return a == amount{}
	}
	m.withSign(negative).add(a, last)

	for range maxTerms - 1 {
		end := s.at
		separated := s.skipSeparator()
		hasOwnSign := separated && (s.peek(0) == '-' || s.peek(0) == '+')
		if hasOwnSign {
			negative = s.skipSign()
		}
		if last >= day && s.atClock() {
			// Two forms are rejected as ambiguous. In Python's "-1 day, 23:59:59" the sign applies only to the
			// days, and uptime's "2 days, 4:05" has hours and minutes but no seconds.
			return m.withSign(negative).readClock(s, withHours) && (hasOwnSign || !negative)
		}
		var u unit
		if a, ok = s.amount(); ok {
			u = s.unit(last)
		}
		if u == 0 || separated && u >= last { // in "5m 3h", the 3h belongs to the next column
			s.at = end
			return true
		}
		m.withSign(negative).add(a, u)
		last = u
	}
	return false
}

// MayContinue reports whether rest, the text after a duration, might continue the duration with another term or
// with the unit of a bare 0. It is a cheap filter: false is certain, but true must be confirmed with Parse.
func MayContinue(rest []byte) bool {
	s := scanner{text: rest}
	return s.unit(0) != 0 || s.skipSeparator() && (s.atDigit(0) || s.atDigit(len("-")))
}

// skipSeparator skips what may separate two terms: a space, optionally with a comma before it or "and " after
// it.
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

// unit reads the name of a unit, after at most one space, and returns 0 if there is none. previous is the unit
// of the preceding term, or 0 for the first term.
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
	if u == 0 || isCapitalM && len(word) == 1 && previous != hour { // M could mean months, except in 1H30M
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
