package durations

// A scanner is a position in a text. A method that fails leaves the position unchanged.
type scanner struct {
	text []byte
	at   int
}

// An amount is a decimal number of some unit, such as the 1.5 of 1.5h.
type amount struct {
	integer  uint64
	fraction uint64 // in units of 1/fractionScale
}

const fractionScale uint64 = 1e18

// peek returns the byte at the given distance from the position, or 0 past the end of the text.
func (s *scanner) peek(ahead int) byte {
	if at := uint(s.at + ahead); at < uint(len(s.text)) {
		return s.text[at]
	}
	return 0
}

func (s *scanner) atDigit(ahead int) bool { return s.peek(ahead)-'0' <= 9 }

// atClock reports whether something like 4:05 or 2-03:04:05 comes next.
func (s *scanner) atClock() bool {
	n := 0
	for s.atDigit(n) {
		n++
	}
	return n > 0 && (s.peek(n) == ':' || s.peek(n) == '-') && s.atDigit(n+1)
}

func (s *scanner) skip(c byte) bool {
	if s.peek(0) != c {
		return false
	}
	s.at++
	return true
}

func (s *scanner) skipLetter(lower byte) bool { return s.skip(lower) || s.skip(lower&^lowerCaseBit) }

func (s *scanner) skipBeforeDigit(c byte) bool { return s.atDigit(1) && s.skip(c) }

// skipSign skips a plus or a minus sign, if one comes next, and reports whether it was a minus sign.
func (s *scanner) skipSign() (negative bool) {
	if s.skip('-') {
		return true
	}
	s.skip('+')
	return false
}

// amount reads 12, 1.5 or .5.
func (s *scanner) amount() (a amount, ok bool) {
	start := s.at
	a.integer, _ = s.integer()
	a.fraction = s.fraction('.')
	return a, s.at > start
}

// integer reads a run of digits. It fails if there are none, or more than 19, which might overflow a uint64.
func (s *scanner) integer() (n uint64, ok bool) {
	const maxDigits = 19
	digits := 0
	for ; s.atDigit(digits); digits++ {
		n = n*10 + uint64(s.peek(digits)-'0')
	}
	if digits == 0 || digits > maxDigits {
		return 0, false
	}
	s.at += digits
	return n, true
}

// fraction reads the given decimal point and the digits after it, and returns their value in units of
// 1/fractionScale. It returns 0 if no fraction comes next.
func (s *scanner) fraction(point byte) (parts uint64) {
	if !s.skipBeforeDigit(point) {
		return 0
	}
	for placeValue := fractionScale / 10; s.atDigit(0); placeValue /= 10 {
		parts += placeValue * uint64(s.peek(0)-'0')
		s.at++
	}
	return parts
}

const lowerCaseBit = 0x20 // set in lower-case ASCII letters, and clear in upper-case ones

func isLetter(c byte) bool { return (c|lowerCaseBit)-'a' <= 'z'-'a' }
