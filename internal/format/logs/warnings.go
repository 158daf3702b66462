package logs

import (
	"fmt"
	"slices"
)

const (
	whereHint  = "; say where the time is with -k or --by"
	formatHint = "; describe all of it with --time-format"
)

// warnings returns the reasons to think that a layout, which nobody has asked for, is not the input's.
func (s *sample) warnings(l *layout) []error {
	main, p := s.candidates[0], &l.patterns[0]
	last := &main.matches[len(main.matches)-1]
	problem := ""
	switch name, named := p.fieldName(); {
	case s.hasSplitDateAndClock(main, p):
		problem = "is only a part of a time whose date and clock stand apart" + formatHint
	case isDateOnly(p.Properties) && p.anchor != atStart && !p.hasStandardName():
		problem = "is taken for the time, though it has no clock" + whereHint + ", and how it is written with --time-format"
	case p.afterDate:
		problem = "is taken for a time of day, but seems to follow a date" + formatHint
	case p.unfinished && last.unfinished:
		problem = "is taken for the time, but seems to go on" + formatHint
	case named && !isStandardName(name) && (!suggestsTime(name) || s.hasTie(main)):
		problem = "is taken for the time, which is not usually " + p.place.String() + whereHint
	case p.anchor != atStart && !p.hasStandardName() && main.matches[0].line > s.firstNonblank && 4*len(main.matches) < s.unindentedLines:
		problem = "is taken for the time, though few lines have one " + p.place.String() + whereHint
	default:
		return nil
	}
	return []error{fmt.Errorf("line %d: %.60q %s", p.line, p.text, problem)}
}

// hasSplitDateAndClock reports whether most lines with a date alone have a clock alone too, or the reverse.
func (s *sample) hasSplitDateAndClock(main *candidate, p *pattern) bool {
	return slices.ContainsFunc(s.candidates, func(c *candidate) bool {
		other := &c.matches[0]
		halves := isDateOnly(p.Properties) && kindOf(other.Properties) == timeOfDay
		halves = halves || kindOf(p.Properties) == timeOfDay && isDateOnly(other.Properties) && (other.start < p.start || other.hasStandardName())
		return halves && 2*len(c.matches) > len(main.matches)
	})
}

// hasTie reports whether another name has as good a claim.
func (s *sample) hasTie(main *candidate) bool {
	return len(s.candidates) > 1 && s.candidates[1].score == main.score
}
