// Package durations reads lengths of time as programs and people write them:
//
//	250ms   1h30m   3 weeks   2 hours and 5 minutes     terms, each a number and a unit
//	19:40   1:12:05   2-00:00:01   1 day, 2:03:04       a clock, as of ps, Slurm or Python
//	PT2M   P1DT12H                                      ISO 8601
//
// What has two meanings is refused: a bare number other than 0, 5M, 2-03:04.
package durations

import "math/bits"

// A Duration is exact to eighteen digits after the point of any unit, and cannot overflow.
type Duration struct {
	Negative  bool   // never for zero
	High, Low uint64 // nanoseconds
	Rest      uint64 // what is less than one of those, in 10^-18 parts
}

// A unit is its length in nanoseconds.
type unit uint64

// Months and years are averages, so a month lies between 30 days and 31, and twelve make a year.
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

// Parse reads the duration with which text starts, after any blanks, and returns where that
// ends, or 0 if there is none. Whether what follows belongs to it is for the caller to judge.
func Parse(text []byte) (d Duration, length int) {
	s := scanner{text: text}
	for s.skip(' ') || s.skip('\t') {
	}
	negative := s.skip('-')
	if !negative {
		s.skip('+')
	}

	var ok bool
	switch {
	case s.skipLetter('p'):
		ok = d.readISO(&s)
	case s.atClock():
		ok = d.readClock(&s, minutesAndSeconds)
	default:
		ok = d.readTerms(&s, negative)
	}
	if !ok {
		return Duration{}, 0
	}
	d.Negative = negative && d != Duration{}
	return d, s.at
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

// The least numbers that a clock may have between its colons.
const minutesAndSeconds, withHours = 2, 3

// readClock reads [[D-]H:]M:S. The first number may be of any size, as in top's 123:45.67.
func (d *Duration) readClock(s *scanner, minNumbers int) bool {
	first, ok := s.integer()
	if s.skip('-') {
		d.add(amount{integer: first}, day)
		minNumbers = withHours // 2-03:04 would be hours and minutes to Slurm
		first, ok = s.integer()
	}

	var later amount // seconds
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

// readISO reads what follows the P of P1Y2M3W4DT5H6M7.5S.
func (d *Duration) readISO(s *scanner) bool {
	found := d.readISOFields(s, "ymwd", year, month, week, day)
	if s.skipLetter('t') {
		return d.readISOFields(s, "hms", hour, minute, second)
	}
	return found
}

// readISOFields reads numbers that each have one of some letters, in their order.
func (d *Duration) readISOFields(s *scanner, letters string, units ...unit) (found bool) {
	for i, u := range units {
		start := s.at
		a, ok := s.amount()
		if ok && a.fraction == 0 {
			a.fraction = s.fraction(',')
		}
		if ok && s.skipLetter(letters[i]) {
			d.add(a, u)
			found = true
		} else {
			s.at = start
		}
	}
	return found
}
