package logs

import (
	"cmp"
	"slices"
)

// choosePatterns sets the patterns and the kind of l from the best candidates. Afterwards the main candidate
// is the first in s.candidates.
func (s *sample) choosePatterns(l *timeLayout, reachesEOF bool) {
	s.rank(l, reachesEOF)
	var labels []label
	if l.splitter == nil {
		labels = s.splitMainByLabel(reachesEOF)
	}
	s.preferOrdered()
	main := s.candidates[0]
	l.patterns = []pattern{main.typical()}
	l.kind, l.sampleSteps = kindOf(l.patterns[0].Properties), main.steps()
	l.shape.otherLabels = slices.DeleteFunc(labels, func(other label) bool { return other == main.occurrences[0].label })
	for _, c := range s.candidates[1:] {
		p := c.typical()
		if kindOf(p.Properties) == l.kind && !c.outranked && c.isSecondPattern(main) {
			l.patterns = append(l.patterns, p)
			l.mixesPrecision = l.mixesPrecision || p.hasFraction != l.patterns[0].hasFraction
		}
	}
}

// A candidate's score is about its number of matches (see pattern.weight). These factors multiply it.
const (
	// A log starts with an entry, so the first entry's candidate should win over the rows of a table that a message
	// quotes, even if those are many. But if the candidate does not recur, that first line was only a heading, such
	// as "Log opened 2024-05-02 11:00:00".
	firstEntryFactor = 3
	lineStartFactor  = 10   // a further factor if its times start their lines
	shapeFactor      = 1000 // a further factor if its entries repeat a shape, since git log -p may show any number of times
)

// rank sorts the candidates, the likeliest first.
func (s *sample) rank(l *timeLayout, reachesEOF bool) {
	if c := s.firstEntry; c != nil && len(c.occurrences) > 1 {
		c.score *= firstEntryFactor
		if c.startsLines() {
			c.score *= lineStartFactor
		}
		if l.splitter == nil && s.repeatsShape(c, reachesEOF) {
			c.score *= shapeFactor
		}
	}
	var plain, comments []*candidate // plain ones are neither in comments nor indented
	for _, c := range s.candidates {
		switch first := &c.occurrences[0]; {
		case first.isWeak() || first.indented:
		case first.inComment:
			comments = append(comments, c)
		default:
			plain = append(plain, c)
		}
	}
	for _, c := range s.candidates {
		switch first := &c.occurrences[0]; {
		case first.inComment:
			c.outranked = slices.ContainsFunc(plain, c.commentsYieldTo)
		case first.indented:
			c.outranked = slices.ContainsFunc(plain, c.indentedYieldTo)
		case first.isLabelledValue:
			c.outranked = slices.ContainsFunc(comments, c.valuesYieldTo)
		}
		if c.outranked {
			c.score = 0
		}
	}
	slices.SortStableFunc(s.candidates, func(a, b *candidate) int { return cmp.Compare(b.score, a.score) })
}

// repeatsShape reports whether the input's first line recurs above each of c's times.
func (s *sample) repeatsShape(c *candidate, reachesEOF bool) bool {
	o := s.newOutline(c, reachesEOF)
	return len(o.head) > 0 && slices.ContainsFunc(o.possibleStarts(), o.isObvious)
}

// The next three methods report whether c only adds detail to the entries of another candidate, however many
// times it has.

// commentsYieldTo is for times in comments. They yield to lines that look like entries, unless those are so few
// that they may be chance. In the history of a shell, the comments have the entries' times.
func (c *candidate) commentsYieldTo(other *candidate) bool {
	const mostCommentsPerEntry = 4
	looksLikeEntries := other.occurrences[0].looksLikeEntryTime() && !other.lacksMessages()
	return looksLikeEntries && len(c.occurrences) <= mostCommentsPerEntry*len(other.occurrences)
}

// indentedYieldTo is for times in indented lines. They yield to a time that comes before them and recurs.
func (c *candidate) indentedYieldTo(other *candidate) bool {
	ours, theirs := &c.occurrences[0], &other.occurrences[0]
	mayBeOwnTime := ours.isLabelledValue && kindOf(ours.Properties).hasDay() // as "  when: 1714644001" is in the history of fish
	return len(other.occurrences) > 1 && theirs.line < ours.line && !mayBeOwnTime
}

// valuesYieldTo is for lines with nothing but a label and a time. They yield to comments that are in order and
// give the time about as precisely. Some versions of MySQL write "SET timestamp=" for each query, and "# Time:"
// once a second.
func (c *candidate) valuesYieldTo(comments *candidate) bool {
	n := len(comments.occurrences)
	span := abs(comments.occurrences[n-1].Seconds - comments.occurrences[0].Seconds)
	comeEachMinute := span < int64(n)*minute
	comeAtHalfOfChanges := 2*n >= c.steps().total()
	return n > 1 && comments.steps().direction() != unordered && (comeEachMinute || comeAtHalfOfChanges)
}

// preferOrdered looks for another time in the same entries as the main candidate's, by which the input is in
// order while it is not by the main one. If the main time is where logs usually have theirs, the input may just
// be in need of sorting, and preferOrdered only sets s.orderedRival. Otherwise the other time becomes the main one.
func (s *sample) preferOrdered() {
	main := s.candidates[0]
	steps := main.steps()
	isConstant := steps.total() == 0
	if steps.isStrict() && !isConstant {
		return
	}
	i := slices.IndexFunc(s.candidates, func(c *candidate) bool {
		return c != main && c.couldReplace(main) && (isConstant || c.isCloseTo(main))
	})
	if i < 0 {
		return
	}
	first := &main.occurrences[0]
	if !first.looksLikeEntryTime() && (first.isWeak() || first.endsLine || isConstant) {
		s.candidates[0], s.candidates[i], s.choseByOrder = s.candidates[i], main, true
	} else if steps.direction() == unordered {
		s.orderedRival = s.candidates[i]
	}
}

// couldReplace reports whether c is in strict order, has about as many times as main, and is as good a time.
func (c *candidate) couldReplace(main *candidate) bool {
	ours, theirs := &c.occurrences[0], &main.occurrences[0]
	name, _ := ours.fieldName()
	switch fewer, more := min(len(c.occurrences), len(main.occurrences)), max(len(c.occurrences), len(main.occurrences)); {
	case !nearlyAll(fewer, more), c.outranked:
		return false
	case kindOf(ours.Properties) != kindOf(theirs.Properties), isDateOnly(ours.Properties):
		return false
	case ours.isWeak() && !suggestsTime(name): // it may be a serial number
		return false
	}
	steps := c.steps()
	return steps.isConvincing() && steps.isStrict()
}

// isCloseTo reports whether most of c's times are within four weeks of other's, as two times of one event are.
func (c *candidate) isCloseTo(other *candidate) bool {
	pairs, near := min(len(c.occurrences), len(other.occurrences)), 0
	for i := range pairs {
		if abs(c.occurrences[i].Seconds-other.occurrences[i].Seconds) < 4*week {
			near++
		}
	}
	return 2*near > pairs
}

// isSecondPattern reports whether c's matches also start entries, as when two programs write to one
// file in different formats. They must be in lines of their own and look like the times of entries.
// Four in five must also be in order with main's times, which dates in messages seldom are.
func (c *candidate) isSecondPattern(main *candidate) bool {
	ours, theirs := &c.occurrences[0], &main.occurrences[0]
	ownLines := c.count(func(p *pattern) bool { return !main.hasEntry(p.entry) })
	// The main time may be in several places, as after a name of one or two words.
	isMainTimeMoved := ours.notation == theirs.notation && theirs.anchor != atStart && !ours.endsLine && !ours.indented &&
		4*ownLines >= len(main.occurrences)
	switch {
	case ownLines < 2:
		return false
	case ours.anchor == inMember && theirs.anchor == inMember: // timeTracker.acceptMoved deals with other members
		return false
	case !ours.looksLikeEntryTime() && !isMainTimeMoved:
		return false
	// A line with nothing but a label and a time, such as MySQL's "SET timestamp=1714644001;", is part of the
	// entries' shape if most of them have one.
	case 2*c.count(func(p *pattern) bool { return p.isLabelledValue }) > len(main.occurrences):
		return false
	}
	d := main.steps().direction()
	return 5*c.count(func(p *pattern) bool { return main.surroundsInTime(p, d) }) >= 4*len(c.occurrences)
}

// surroundsInTime reports whether p is in a line that has none of c's matches, and its time lies
// between those of c's matches above and below it. d is the direction of c's times. Beyond c's first or last
// match, an hour is allowed.
func (c *candidate) surroundsInTime(p *pattern, d direction) bool {
	i, shared := c.search(p.entry)
	margin := int64(hour)
	if d == backwards {
		margin = -hour
	}
	above, below := c.occurrences[0].Seconds-margin, c.occurrences[len(c.occurrences)-1].Seconds+margin
	if i > 0 {
		above = c.occurrences[i-1].Seconds
	}
	if i < len(c.occurrences) {
		below = c.occurrences[i].Seconds
	}
	if d == backwards {
		above, below = below, above
	}
	return !shared && above <= p.Seconds && p.Seconds <= below // whole seconds, as p may have no fraction
}
