package logs

import (
	"fmt"
	"slices"
)

const (
	sayWhere = "; say where the time is with -k or --by"
	sayHow   = "; describe all of it with --time-format"
)

// doubts returns the reasons to think that a layout, which nobody has asked for, is not the input's.
func (s *sample) doubts(l *layout) []error {
	main, p := s.candidates[0], &l.patterns[0]
	last := &main.seen[len(main.seen)-1]
	problem := ""
	switch name, named := p.named(); {
	case s.hasOtherHalf(main, p):
		problem = "is only a part of a time whose date and clock stand apart" + sayHow
	case isDayAlone(p.Properties) && p.anchor != atStart && !p.isUsual():
		problem = "is taken for the time, though it has no clock" + sayWhere + ", and how it is written with --time-format"
	case p.afterDate:
		problem = "is taken for a time of day, but seems to follow a date" + sayHow
	case p.unfinished && last.unfinished:
		problem = "is taken for the time, but seems to go on" + sayHow
	case named && !isUsual(name) && (!isTimely(name) || s.hasRival(main)):
		problem = "is taken for the time, which is not usually " + p.place.String() + sayWhere
	case p.anchor != atStart && !p.isUsual() && main.seen[0].line > s.firstText && 4*len(main.seen) < s.unindented:
		problem = "is taken for the time, though few lines have one " + p.place.String() + sayWhere
	default:
		return nil
	}
	return []error{fmt.Errorf("line %d: %.60q %s", p.line, p.text, problem)}
}

// hasOtherHalf reports whether most lines with a date alone have a clock alone too, or the reverse.
func (s *sample) hasOtherHalf(main *candidate, p *pattern) bool {
	return slices.ContainsFunc(s.candidates, func(c *candidate) bool {
		other := &c.seen[0]
		halves := isDayAlone(p.Properties) && kindOf(other.Properties) == timeOfDay
		halves = halves || kindOf(p.Properties) == timeOfDay && isDayAlone(other.Properties) && (other.start < p.start || other.isUsual())
		return halves && 2*len(c.seen) > len(main.seen)
	})
}

// hasRival reports whether another name has as good a claim.
func (s *sample) hasRival(main *candidate) bool {
	return len(s.candidates) > 1 && s.candidates[1].score == main.score
}
