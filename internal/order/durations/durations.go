// Package durations parses lengths of time as programs and people write them:
//
//	250ms   1h30m   3 weeks   2 hours and 5 minutes     terms, each a number and a unit
//	19:40   1:12:05   2-00:00:01   1 day, 2:03:04       a clock, as ps, Slurm or Python prints it
//	PT2M   P1DT12H                                      ISO 8601
//	1 day -02:00:00   PT6H-3M                           terms with their own signs, as PostgreSQL or Java prints them
//
// Ambiguous forms are rejected: a bare number other than 0, 5M (minutes or months), and 2-03:04 (hours and
// minutes, or minutes and seconds).
package durations

import "math/bits"

// A Duration is a signed length of time. It is exact to eighteen decimal places of any unit, and is wide
// enough that nothing Parse accepts can overflow it.
type Duration struct {
	Negative  bool   // false if the duration is zero
	High, Low uint64 // the magnitude in nanoseconds, as a 128-bit number
	Rest      uint64 // the remaining fraction of a nanosecond, in units of 10^-18 ns
}

// A unit is a unit of time, represented by its length in nanoseconds.
type unit uint64

// A year is 365.25 days and a month is a twelfth of a year, so one month sorts between 30 days and 31 days.
const (
	nanosecond  unit = 1
	microsecond      = 1000 * nanosecond
	millisecond      = 1000 * microsecond
	second           = 1000 * millisecond
	minute           = 60 * second
	hour             = 60 * minute
	day              = 24 * hour
	week             = 7 * day
	year             = 365*day + 6*hour
	month            = year / 12
)

// Parse reads the duration at the start of text, after any blanks. It returns the duration and the offset at
// which it ends, or a length of 0 if there is none. The caller decides whether trailing text is acceptable.
func Parse(text []byte) (d Duration, length int) {
	s := scanner{text: text}
	for s.skip(' ') || s.skip('\t') {
	}
	negative := s.skipSign()

	var terms sum
	var ok bool
	switch {
	case s.skipLetter('p'):
		ok = terms.readISO(&s, negative)
	case s.atClock():
		ok = terms.withSign(negative).readClock(&s, minutesAndSeconds)
	default:
		ok = terms.readTerms(&s, negative)
	}
	if !ok {
		return Duration{}, 0
	}
	return terms.total(), s.at
}

// A sum holds the terms of a duration. The magnitudes of the positive and the negative terms are added up
// separately.
type sum struct{ positive, negative Duration }

// withSign returns the Duration to which a term with the given sign must be added.
func (m *sum) withSign(negative bool) *Duration {
	if negative {
		return &m.negative
	}
	return &m.positive
}

// total returns the positive terms minus the negative ones.
func (m *sum) total() Duration {
	if m.negative == (Duration{}) {
		return m.positive
	}
	difference, ok := subtract(m.positive, m.negative)
	if !ok {
		difference, _ = subtract(m.negative, m.positive)
		difference.Negative = true
	}
	return difference
}

// subtract returns the magnitude of a minus that of b. It reports false if b is the greater.
func subtract(a, b Duration) (d Duration, ok bool) {
	var borrow uint64
	d.Rest, borrow = bits.Sub64(a.Rest, b.Rest, 0)
	d.Rest += borrow * fractionScale
	d.Low, borrow = bits.Sub64(a.Low, b.Low, borrow)
	d.High, borrow = bits.Sub64(a.High, b.High, borrow)
	return d, borrow == 0
}

func (d *Duration) add(a amount, u unit) {
	d.addNanoseconds(bits.Mul64(a.integer, uint64(u)))
	if a.fraction == 0 {
		return
	}
	high, low := bits.Mul64(a.fraction, uint64(u))
	nanoseconds, rest := bits.Div64(high, low, fractionScale)
	rest += d.Rest
	d.Rest = rest % fractionScale
	d.addNanoseconds(0, nanoseconds+rest/fractionScale)
}

func (d *Duration) addNanoseconds(high, low uint64) {
	var carry uint64
	d.Low, carry = bits.Add64(d.Low, low, 0)
	d.High += high + carry
}

// These are the minimum counts of colon-separated numbers that readClock can require: M:S, or H:M:S.
const minutesAndSeconds, withHours = 2, 3

// readClock reads [[D-]H:]M:S and adds it to d. It reports whether the clock is valid and has at least
// minNumbers colon-separated numbers. The first number may exceed 59, as in top's 123:45.67.
func (d *Duration) readClock(s *scanner, minNumbers int) bool {
	first, ok := s.integer()
	if s.skip('-') {
		d.add(amount{integer: first}, day)
		minNumbers = withHours // 2-03:04 is ambiguous, since Slurm reads it as hours and minutes
		first, ok = s.integer()
	}

	var later amount // the numbers after the first, in seconds
	firstUnit, numbers := second, 1
	for ; ok && numbers < withHours && s.skipBeforeDigit(':'); numbers++ {
		var n uint64
		n, ok = s.integer()
		ok = ok && n < 60
		later.integer = 60*later.integer + n
		firstUnit *= 60
	}
	later.fraction = s.fraction('.')
	d.add(amount{integer: first}, firstUnit)
	d.add(later, second)
	return ok && numbers >= minNumbers
}

// readISO reads what follows the P of P1Y2M3W4DT5H6M7.5S. negated says whether a minus sign came before the
// P, which reverses the sign of every field.
func (m *sum) readISO(s *scanner, negated bool) bool {
	found := m.readISOFields(s, negated, "ymwd", year, month, week, day)
	if s.skipLetter('t') {
		return m.readISOFields(s, negated, "hms", hour, minute, second)
	}
	return found
}

// readISOFields reads numbers that are each followed by a letter, such as 5H-6M, and adds them to m. letters[i]
// stands for units[i]. Each letter is optional, but they must come in the given order. It reports whether it
// read any number.
func (m *sum) readISOFields(s *scanner, negated bool, letters string, units ...unit) (found bool) {
	for i, u := range units {
		start := s.at
		negative := s.skipSign()
		a, ok := s.amount()
		if ok && a.fraction == 0 {
			a.fraction = s.fraction(',')
		}
		if ok && s.skipLetter(letters[i]) {
			m.withSign(negative != negated).add(a, u)
			found = true
		} else {
			s.at = start
		}
	}
	return found
}
