package times

import (
	"cmp"
	"fmt"
	"strings"
)

// compoundConversions are the conversions of strptime that stand for several, in the C locale.
var compoundConversions = [...]string{
	'c': "%a %b %e %H:%M:%S %Y", 'D': "%m/%d/%y", 'F': "%Y-%m-%d", 'r': "%I:%M:%S %p", 'R': "%H:%M",
	'T': "%H:%M:%S", 'x': "%m/%d/%y", 'X': "%H:%M:%S",
}

// conversions lists all that parseLayout knows. %f and %N are a fraction of a second.
const conversions = "%aAbBcCdDefFhHIjklmMnNprRsStTuwxXyYzZ"

// cutConversion splits what follows a %. Flags for padding, and those for a locale's
// own digits and eras, make no difference here.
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

// layoutFields is what a layout may give that is not yet a field of the scanner.
type layoutFields struct {
	century, shortYear, dayOfYear int // -1 if not given
	meridiemHours                 int // the hours that PM adds
	epoch                         bool
	hasOffset                     bool // as a number
	unknownZone                   bool // a name that only such an offset can explain
}

// parseLayout reads a value as strptime would. On failure the scanner may have moved.
func (s *scanner) parseLayout(layout string) bool {
	f := layoutFields{century: -1, shortYear: -1, dayOfYear: -1}
	s.day = 1
	s.skipBlanks()
	if !s.matchLayout(layout, "", &f) || f.unknownZone && !f.hasOffset {
		return false
	}
	if f.epoch {
		s.startAtEpoch() // no other field counts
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

// matchLayout reads by a layout, or by the part of one that has more after it.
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
			if s.at == len(s.text) || !s.skip(c) { // which would find a NUL beyond the end
				return false
			}
		}
	}
	return true
}

// convert reads one conversion, after which the layout has some more.
func (s *scanner) convert(conversion byte, after string, f *layoutFields) (ok bool) {
	var unused int
	// Seconds keep their fraction, unless the layout says what to make of it.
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

// zoneField reads an offset or a name. An offset wins over a name, whichever comes first.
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

// field reads up to width digits, after any blanks, that lie between two bounds.
func (s *scanner) field(value *int, width, low, high int) bool {
	s.skipBlanks()
	n := min(s.digitsAhead(), width)
	*value = s.take(n)
	return n > 0 && low <= *value && *value <= high
}

// namePrefix is name for where other letters may follow directly.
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
