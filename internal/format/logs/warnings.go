package logs

import (
	"fmt"
	"slices"
)

const (
	whereHint  = "; say where the time is with -k or --by"
	formatHint = "; describe all of it with --time-format"
)

// warnings returns a warning if there is reason to think that a detected layout is wrong.
func (s *sample) warnings(l *timeLayout) []error {
	main, p := s.candidates[0], &l.patterns[0]
	last := &main.occurrences[len(main.occurrences)-1]
	problem := ""
	switch name, named := p.fieldName(); {
	case l.parts.date != nil:
		return nil
	case s.hasSplitDateAndClock(main, p) || s.hasUnreadClock:
		problem = "is only part of the time, because the date and the time of day are not next to each other" + formatHint
	case isDateOnly(p.Properties) && p.anchor != atStart && !p.hasStandardName():
		problem = "is used as the time, though it has no time of day" + whereHint + ", and how it is written with --time-format"
	case s.orderedRival != nil && l.parts.zone == nil:
		problem = "is used as the time, though the input is in order by the time " + s.orderedRival.occurrences[0].place.String() + ", and not by this one" + whereHint
	case p.afterDate:
		problem = "is read as a time of day, but seems to follow a date" + formatHint
	case p.unfinished && last.unfinished && l.parts.zone == nil:
		problem = "is used as the time, but the text after it seems to be part of it" + formatHint
	case named && !isStandardName(name) && (!suggestsTime(name) || s.hasTie(main) && !s.choseByOrder):
		problem = "is used as the time, though a log's time is not usually " + p.place.String() + whereHint
	case !l.shape.isStrict() && p.anchor != atStart && !p.hasStandardName() && main.occurrences[0].line > s.firstNonblank && 4*len(main.occurrences) < s.unindentedLines:
		problem = "is used as the time, though few lines have one " + p.place.String() + whereHint
	default:
		return nil
	}
	return []error{fmt.Errorf("line %d: %.60q %s", p.line, p.text, problem)}
}

// hasSplitDateAndClock reports whether the main pattern p is only a date while a clock is about as
// common elsewhere in the lines, or the reverse.
func (s *sample) hasSplitDateAndClock(main *candidate, p *pattern) bool {
	return slices.ContainsFunc(s.candidates, func(c *candidate) bool {
		other := &c.occurrences[0]
		halves := isDateOnly(p.Properties) && kindOf(other.Properties) == timeOfDay
		halves = halves || kindOf(p.Properties) == timeOfDay && isDateOnly(other.Properties) && (other.start < p.start || other.hasStandardName())
		return halves && 2*len(c.occurrences) > len(main.occurrences)
	})
}

// hasTie reports whether the second-best candidate has the same score as main.
func (s *sample) hasTie(main *candidate) bool {
	return len(s.candidates) > 1 && s.candidates[1].score == main.score
}
