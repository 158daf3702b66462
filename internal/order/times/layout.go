package times

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// compoundConversions holds the expansions, in the C locale, of the strptime conversions that stand for
// several others.
var compoundConversions = [...]string{
	'c': "%a %b %e %H:%M:%S %Y", 'D': "%m/%d/%y", 'r': "%I:%M:%S %p", 'R': "%H:%M",
	'T': "%H:%M:%S", 'x': "%m/%d/%y", 'X': "%H:%M:%S",
}

// conversions lists the conversions that parseLayout supports. %f and %N are a fraction of a second.
const conversions = "%aAbBcCdDefFgGhHIjklmMnNprRsStTuUVwWxXyYzZ"

// A conversion is a part of a layout that starts with %, such as %4Y.
type conversion struct {
	letter byte // 0 if the layout ends too early
	width  int  // the most digits to read, or 0 for the letter's usual number
}

// cutConversion takes the part of a layout after a %, and returns the conversion and the rest. It skips
// strftime's flags and modifiers, such as the - in %-d, the : in %:z and the E in %EY.
func cutConversion(layout string) (c conversion, rest string) {
	const flags = "-_0^#+:EO"
	if layout != "" && isLetter(layout[0]) && layout[0] != 'E' && layout[0] != 'O' {
		return conversion{letter: layout[0]}, layout[1:] // a shortcut, since this runs for every line
	}
	layout = strings.TrimLeft(layout, flags)
	rest = strings.TrimLeft(layout, "0123456789")
	if digits := layout[:len(layout)-len(rest)]; digits != "" {
		width, _ := strconv.ParseUint(digits, 10, 8) // a larger width becomes 255
		c.width = int(width)
	}
	rest = strings.TrimLeft(rest, flags)
	if rest == "" {
		return conversion{}, ""
	}
	c.letter = rest[0]
	return c, rest[1:]
}

func checkLayout(layout string) error {
	for rest, found := layout, true; ; {
		_, rest, found = strings.Cut(rest, "%")
		if !found {
			return nil
		}
		var c conversion
		c, rest = cutConversion(rest)
		if strings.IndexByte(conversions, c.letter) < 0 {
			return fmt.Errorf("invalid --time-format %q; after %% must come one of %s", layout, conversions)
		}
	}
}

// layoutFields holds the results of conversions that can be applied only once the whole layout has been
// matched.
type layoutFields struct {
	century, shortYear, dayOfYear int // -1 if not given
	meridiemHours                 int // 12 for PM, and otherwise 0
	week                          weekFields
	hasDayOfMonth                 bool
	epoch                         bool
	hasOffset                     bool // a numeric offset was read
	unknownZone                   bool // an unknown zone name was read, which is valid only with a numeric offset
}

// parseLayout reads a time as strptime would. On failure the scanner may have moved.
func (s *scanner) parseLayout(layout string) bool {
	f := layoutFields{century: -1, shortYear: -1, dayOfYear: -1}
	s.day = 1
	s.skipBlanks()
	if !s.matchLayout(layout, "", &f) || f.unknownZone && !f.hasOffset {
		return false
	}
	if f.epoch {
		s.startAtEpoch() // %s overrides the date, clock and zone
		return s.finish()
	}
	if s.twelveHour {
		s.hour = s.hour%12 + f.meridiemHours
	}
	if f.century >= 0 {
		s.setYear(100*f.century + max(f.shortYear, 0))
	} else if f.shortYear >= 0 {
		s.setYear(fullYear(f.shortYear))
	}
	if f.week.numbering != 0 && !f.hasDayOfMonth && f.dayOfYear < 0 {
		return s.setDateFromWeek(f.week) && s.finish()
	}
	if f.week.isoYear > 0 && !s.value.hasYear {
		s.setYear(f.week.isoYear)
	}
	if f.dayOfYear >= 0 && s.month == 0 {
		s.month, s.day = 1, f.dayOfYear
		return s.validDayOfYear() && s.finish()
	}
	if s.value.hasYear || s.day > 1 {
		s.month = max(s.month, 1)
	}
	return (s.month == 0 || validDate(s.year, s.month, s.day)) && s.finish()
}

// matchLayout reads text that matches layout. If layout is the expansion of a compound conversion such as %T,
// after is the part of the enclosing layout that follows it.
func (s *scanner) matchLayout(layout, after string, f *layoutFields) bool {
	for layout != "" {
		c := layout[0]
		layout = layout[1:]
		switch c {
		case ' ', '\t':
			s.skipBlanks()
		case '%':
			var next conversion
			next, layout = cutConversion(layout)
			if !s.convert(next, cmp.Or(layout, after), f) {
				return false
			}
		default:
			if s.at == len(s.text) || !s.skip(c) { // at the end of the text, skip would match a NUL
				return false
			}
		}
	}
	return true
}

// convert reads the text for one conversion. after is the rest of the layout.
func (s *scanner) convert(c conversion, after string, f *layoutFields) (ok bool) {
	if c.width > 0 {
		s.skipBlanks() // a field with a width may be padded with blanks
	}
	number := func(value *int, usualWidth, low, high int) bool {
		return s.field(value, cmp.Or(c.width, usualWidth), low, high)
	}
	// %S and %s also read a fraction, unless the layout itself continues with a point or a comma.
	withFraction := after == "" || after[0] != '.' && after[0] != ','
	switch c.letter {
	case '%':
		return s.skip('%')
	case 'n', 't':
		s.skipBlanks()
		return true
	case 'a', 'A':
		f.week.weekday = s.namePrefix(dayNames)
		return f.week.weekday > 0
	case 'u', 'w':
		ok = number(&f.week.weekday, 1, 0, sunday)
		f.week.weekday = cmp.Or(f.week.weekday, sunday) // %w writes Sunday as 0
		return ok
	case 'U', 'V', 'W':
		f.week.numbering = c.letter
		return number(&f.week.number, 2, 0, 53)
	case 'G':
		return number(&f.week.isoYear, 4, 1, 9999)
	case 'g':
		ok = number(&f.week.isoYear, 2, 0, 99)
		f.week.isoYear = fullYear(f.week.isoYear)
		return ok
	case 'b', 'B', 'h':
		s.month = s.namePrefix(monthNames)
		return s.month > 0
	case 'Y':
		s.value.hasYear = true
		return number(&s.year, 4, 1, 9999)
	case 'F':
		// A width counts the whole date, and only the year can grow to fill it.
		s.value.hasYear = true
		yearWidth := max(c.width-len("-01-31"), 4)
		return s.field(&s.year, yearWidth, 1, 9999) && s.matchLayout("-%m-%d", after, f)
	case 'C':
		return number(&f.century, 2, 0, 99)
	case 'y':
		return number(&f.shortYear, 2, 0, 99)
	case 'm':
		return number(&s.month, 2, 1, 12)
	case 'd', 'e':
		f.hasDayOfMonth = true
		return number(&s.day, 2, 1, 31)
	case 'j':
		return number(&f.dayOfYear, 3, 1, 366)
	case 'H', 'k':
		s.hasClock = true
		return number(&s.hour, 2, 0, 23)
	case 'I', 'l':
		s.hasClock = true
		s.twelveHour = true
		return number(&s.hour, 2, 1, 12)
	case 'p':
		f.meridiemHours, ok = s.meridiem()
		return ok
	case 'M':
		return number(&s.minute, 2, 0, 59)
	case 'S':
		ok = number(&s.second, 2, 0, 60)
		if withFraction {
			s.nanos = s.optionalFraction()
		}
		return ok
	case 'f', 'N':
		digits := s.digitsAhead()
		digits = min(digits, cmp.Or(c.width, digits))
		billionths, _ := parseFraction(s.text[s.at:][:digits])
		s.nanos = int(billionths)
		s.at += digits
		return digits > 0
	case 's':
		f.epoch = true
		return s.unixTimeField(c.width, after, withFraction)
	case 'z', 'Z':
		return s.zoneField(f)
	}
	return s.matchLayout(compoundConversions[c.letter], after, f)
}

// unixTimeField reads a Unix time for %s. It takes at most width digits, unless width is 0. If the rest of the
// layout starts with a fraction, as in %s%3N, it leaves the last digits for that fraction.
func (s *scanner) unixTimeField(width int, after string, withFraction bool) bool {
	signLen := 0
	if s.peek(0) == '-' {
		signLen = 1
	}
	digits := s.digitsAt(signLen)
	if spec, found := strings.CutPrefix(after, "%"); found && width == 0 {
		switch next, _ := cutConversion(spec); next.letter {
		case 'N':
			width = digits - cmp.Or(next.width, 9)
		case 'f':
			width = digits - cmp.Or(next.width, 6)
		}
	}
	if width <= 0 || width >= digits {
		return s.unixTime(withFraction)
	}
	text := s.text
	s.text = text[:s.at+signLen+width]
	ok := s.unixTime(withFraction)
	s.text = text
	return ok
}

// zoneField reads a numeric offset or a zone name, for %z or %Z. If a time has both, the offset takes
// precedence, whichever comes first.
func (s *scanner) zoneField(f *layoutFields) bool {
	s.skipBlanks()
	name := s.word()
	if len(name) == 0 {
		_, f.hasOffset = s.numericZone()
		return f.hasOffset
	}
	s.at += len(name)
	f.unknownZone = !f.hasOffset && !s.setAbbreviation(name)
	return true
}

// field skips blanks and reads up to width digits into value. It reports whether there was a number from low
// to high.
func (s *scanner) field(value *int, width, low, high int) bool {
	s.skipBlanks()
	const maxDigits = 18 // more could overflow
	n := min(s.digitsAhead(), width, maxDigits)
	*value = s.take(n)
	return n > 0 && low <= *value && *value <= high
}

// namePrefix reads one of names, in full or as three letters, and returns its index plus 1, or 0. Unlike
// scanner.name, it allows other letters to follow directly.
func (s *scanner) namePrefix(names []string) int {
	word := s.word()
	for i, name := range names {
		for _, n := range []int{len(name), 3} {
			if len(word) >= n && isPrefixFold(name, word[:n]) {
				s.at += n
				return i + 1
			}
		}
	}
	return 0
}
