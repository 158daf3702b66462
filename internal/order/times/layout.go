package times

import (
	"cmp"
	"fmt"
	"strings"
)

// compoundConversions holds the expansions, in the C locale, of the strptime conversions that stand for
// several others.
var compoundConversions = [...]string{
	'c': "%a %b %e %H:%M:%S %Y", 'D': "%m/%d/%y", 'F': "%Y-%m-%d", 'r': "%I:%M:%S %p", 'R': "%H:%M",
	'T': "%H:%M:%S", 'x': "%m/%d/%y", 'X': "%H:%M:%S",
}

// conversions lists the conversions that parseLayout supports. %f and %N are a fraction of a second.
const conversions = "%aAbBcCdDefFhHIjklmMnNprRsStTuwxXyYzZ"

// cutConversion takes the part of a layout after a %, and returns the conversion character and the rest. It
// ignores the flags for padding and for a locale's own digits and eras.
func cutConversion(layout string) (conversion byte, rest string) {
	layout = strings.TrimLeft(layout, "-_0^#:EO")
	if layout == "" {
		return 0, ""
	}
	return layout[0], layout[1:]
}

func checkLayout(layout string) error {
	for rest, found := layout, true; ; {
		_, rest, found = strings.Cut(rest, "%")
		if !found {
			return nil
		}
		var conversion byte
		conversion, rest = cutConversion(rest)
		if conversion == 0 || strings.IndexByte(conversions, conversion) < 0 {
			return fmt.Errorf("invalid --time-format %q; after %% must come one of %s", layout, conversions)
		}
	}
}

// layoutFields holds the results of conversions that can be applied only once the whole layout has been
// matched.
type layoutFields struct {
	century, shortYear, dayOfYear int // -1 if not given
	meridiemHours                 int // 12 for PM, and otherwise 0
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
			c, layout = cutConversion(layout)
			if !s.convert(c, cmp.Or(layout, after), f) {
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
func (s *scanner) convert(conversion byte, after string, f *layoutFields) (ok bool) {
	var unused int
	// %S and %s also read a fraction, unless the layout itself continues with a point or a comma.
	withFraction := after == "" || after[0] != '.' && after[0] != ','
	switch conversion {
	case '%':
		return s.skip('%')
	case 'n', 't':
		s.skipBlanks()
		return true
	case 'a', 'A':
		return s.namePrefix(dayNames) > 0
	case 'u', 'w':
		return s.field(&unused, 1, 0, 7)
	case 'b', 'B', 'h':
		s.month = s.namePrefix(monthNames)
		return s.month > 0
	case 'Y':
		s.value.hasYear = true
		return s.field(&s.year, 4, 1, 9999)
	case 'C':
		return s.field(&f.century, 2, 0, 99)
	case 'y':
		return s.field(&f.shortYear, 2, 0, 99)
	case 'm':
		return s.field(&s.month, 2, 1, 12)
	case 'd', 'e':
		return s.field(&s.day, 2, 1, 31)
	case 'j':
		return s.field(&f.dayOfYear, 3, 1, 366)
	case 'H', 'k':
		s.hasClock = true
		return s.field(&s.hour, 2, 0, 23)
	case 'I', 'l':
		s.hasClock = true
		s.twelveHour = true
		return s.field(&s.hour, 2, 1, 12)
	case 'p':
		f.meridiemHours, ok = s.meridiem()
		return ok
	case 'M':
		return s.field(&s.minute, 2, 0, 59)
	case 'S':
		ok = s.field(&s.second, 2, 0, 60)
		if withFraction {
			s.nanos = s.optionalFraction()
		}
		return ok
	case 'f', 'N':
		ok = isDigit(s.peek(0))
		s.nanos = s.fraction()
		return ok
	case 's':
		f.epoch = true
		return s.unixTime(withFraction)
	case 'z', 'Z':
		return s.zoneField(f)
	}
	return s.matchLayout(compoundConversions[conversion], after, f)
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
	n := min(s.digitsAhead(), width)
	*value = s.take(n)
	return n > 0 && low <= *value && *value <= high
}

// namePrefix reads one of names, in full or as three letters, and returns its index plus 1, or 0. Unlike the
// method name, it allows other letters to follow directly.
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
