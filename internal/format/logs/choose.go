package logs

import (
	"cmp"
	"fmt"
	"slices"
)

// choosePatterns sets the patterns and the kind of l from the best candidates. Afterwards the main candidate
// is the first in s.candidates.
func (s *sample) choosePatterns(l *timeLayout, reachesEOF bool) {
	s.rank(l, reachesEOF)
	var labels []label
	if l.splitter == nil {
		labels = s.splitMainByLabel()
	}
	s.preferOrdered(l)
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

// rank sorts the candidates, the likeliest first.
func (s *sample) rank(l *timeLayout, reachesEOF bool) {
	// A log starts with an entry, so the first entry's candidate should win over the rows of a
	// table that a message quotes, even if those are many. But if the candidate does not recur,
	// that first line was only a heading, such as "Log opened 2024-05-02 11:00:00".
	if c := s.firstEntry; c != nil && len(c.occurrences) > 1 {
		c.score *= 3
		if c.startsLines() {
			c.score *= 10
		}
		if l.splitter == nil && s.repeatsShape(c, reachesEOF) { // as in git log -p, whose changes may have many times
			c.score *= 1000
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
		if first := &c.occurrences[0]; first.inComment || first.indented {
			c.outranked = slices.ContainsFunc(plain, c.yieldsTo)
		} else if first.isField {
			c.outranked = slices.ContainsFunc(comments, c.addsLittleTo)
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
	return len(o.head) > 0 && slices.ContainsFunc(o.possibleStarts(), o.opensInput)
}

// yieldsTo reports whether c, whose times are in comments or in indented lines, only adds detail to the entries
// of another candidate, however many times it has.
func (c *candidate) yieldsTo(other *candidate) bool {
	ours, theirs := &c.occurrences[0], &other.occurrences[0]
	if ours.inComment { // a comment may have the only time, as in the history of a shell
		return theirs.looksLikeEntryTime() && !other.endsLines() && 4*len(other.occurrences) >= len(c.occurrences)
	}
	mayBeOwnTime := ours.isField && kindOf(ours.Properties).hasDay() // as "  when: 1714644001" is in the history of fish
	return len(other.occurrences) > 1 && theirs.line < ours.line && !mayBeOwnTime
}

// addsLittleTo reports whether c, whose lines have nothing but a label and a time, only adds detail to the
// entries of a candidate in comments. Some versions of MySQL write "SET timestamp=" for each query, but "# Time:"
// only once a second. The comments must be in order, and either frequent or about as many as c has distinct times.
func (c *candidate) addsLittleTo(comments *candidate) bool {
	n := len(comments.occurrences)
	span := abs(comments.occurrences[n-1].Seconds - comments.occurrences[0].Seconds)
	return n > 1 && comments.steps().direction() != unordered && (span < int64(n)*minute || c.steps().total() <= 2*n)
}

// splitMainByLabel deals with entries that have several times in the same place, such as a Start-Date: and an
// End-Date:. It replaces the main candidate by one for each label, the first label first, and returns the
// labels. For any other log it returns nil.
func (s *sample) splitMainByLabel() (labels []label) {
	const mostLabels = 4
	main := s.candidates[0]
	if !main.endsLines() {
		return nil
	}
	var parts []*candidate
	for _, p := range main.occurrences {
		i := slices.Index(labels, p.label)
		if i < 0 {
			i, labels, parts = len(labels), append(labels, p.label), append(parts, &candidate{score: main.score})
		}
		parts[i].occurrences = append(parts[i].occurrences, p)
	}
	if len(parts) < 2 || len(parts) > mostLabels {
		return nil
	}
	// If the input has been cut within its first entry, blank lines show which label is really the first.
	followsBlank := func(p *pattern) bool { return p.followsBlank }
	if i := slices.IndexFunc(parts, func(c *candidate) bool { return c.mostly(followsBlank) }); i > 0 {
		parts[0], parts[i] = parts[i], parts[0]
	}
	if !main.takesTurns(parts) {
		return nil
	}
	s.candidates = slices.Concat(parts, s.candidates[1:])
	return labels
}

// takesTurns reports whether the parts of c, which have one label each, belong to the same entries. That is so
// if each of the others comes once after each match of the first. Two programs may take turns as well, so the
// entries must also have lines without a time, or be in order only by their first times.
func (c *candidate) takesTurns(parts []*candidate) bool {
	first := parts[0]
	for _, other := range parts[1:] {
		entries := map[int]bool{} // the indexes in first of the matches below those of other
		for _, p := range other.occurrences {
			below, _ := first.search(p.entry)
			entries[below] = true
		}
		if len(entries) < len(other.occurrences) || !nearlyAll(len(entries)+1, len(first.occurrences)) {
			return false
		}
		// With only one entry, the labels might as well be levels such as INFO: and WARN:.
		if len(other.occurrences) < 2 && !first.occurrences[0].label.sharesWordWith(other.occurrences[0].label) {
			return false
		}
	}
	lines := c.occurrences[len(c.occurrences)-1].line - c.occurrences[0].line + 1
	return lines > len(c.occurrences) || c.steps().direction() == unordered && first.steps().direction() != unordered
}

// preferOrdered looks for another time in the same entries as the main candidate's, by which the input is in
// order while it is not by the main one. If the main time is where logs usually have theirs, the input may just
// be in need of sorting, and preferOrdered only adds a warning to l. Otherwise the other time becomes the main one.
func (s *sample) preferOrdered(l *timeLayout) {
	main := s.candidates[0]
	steps := main.steps()
	isConstant := steps.total() == 0
	if min(steps.up, steps.down) == 0 && !isConstant {
		return
	}
	i := slices.IndexFunc(s.candidates, func(c *candidate) bool { return c != main && c.couldReplace(main, isConstant) })
	if i < 0 {
		return
	}
	ours, theirs := &main.occurrences[0], &s.candidates[i].occurrences[0]
	if !ours.looksLikeEntryTime() && (ours.isWeak() || ours.endsLine || isConstant) {
		s.candidates[0], s.candidates[i], s.choseByOrder = s.candidates[i], main, true
	} else if steps.direction() == unordered {
		l.warnings = append(l.warnings, fmt.Errorf("line %d: %.60q is used as the time, though the input is in order by the time %v, and not by this one%s",
			ours.line, ours.text, theirs.place, whereHint))
	}
}

// couldReplace reports whether c is in strict order, and has a time for the same events as main. Unless main's
// time is constant, the two must be close.
func (c *candidate) couldReplace(main *candidate, mainIsConstant bool) bool {
	ours, theirs := &c.occurrences[0], &main.occurrences[0]
	n := min(len(c.occurrences), len(main.occurrences))
	name, _ := ours.fieldName()
	if !nearlyAll(n, max(len(c.occurrences), len(main.occurrences))) || c.outranked || kindOf(ours.Properties) != kindOf(theirs.Properties) ||
		isDateOnly(ours.Properties) || ours.isWeak() && !suggestsTime(name) {
		return false
	}
	if steps := c.steps(); !steps.isConvincing() || min(steps.up, steps.down) > 0 {
		return false
	}
	close := 0
	for i := range n {
		if abs(c.occurrences[i].Seconds-main.occurrences[i].Seconds) < 4*week {
			close++
		}
	}
	return mainIsConstant || 2*close > n
}

// isSecondPattern reports whether c's matches also start entries, as when two programs write to one
// file in different formats. They must be in lines of their own and look like the times of entries.
// Four in five must also be in order with main's times, which dates in messages seldom are.
func (c *candidate) isSecondPattern(main *candidate) bool {
	ours, theirs := &c.occurrences[0], &main.occurrences[0]
	apart := c.count(func(p *pattern) bool { return !main.hasEntry(p.entry) })
	numerous := 4*apart >= len(main.occurrences)
	alike := ours.notation == theirs.notation && theirs.anchor != atStart && !ours.endsLine && !ours.indented
	if apart < 2 || ours.anchor == inMember && theirs.anchor == inMember || !ours.looksLikeEntryTime() && !(alike && numerous) {
		return false
	}
	// A line with nothing but a label and a time, such as MySQL's "SET timestamp=1714644001;", is part of the
	// entries' shape if most of them have one.
	if 2*c.count(func(p *pattern) bool { return p.isField }) > len(main.occurrences) {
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
