package logs

import "slices"

// splitMainByLabel deals with entries that have several times in the same place, such as a Start-Date: and an
// End-Date:. It replaces the main candidate by one for each label, the first label first, and returns the
// labels. For any other log it returns nil.
func (s *sample) splitMainByLabel(reachesEOF bool) (labels []label) {
	const mostLabels = 4
	main := s.candidates[0]
	if !main.lacksMessages() {
		return nil
	}
	var byLabel []*candidate
	for _, p := range main.occurrences {
		i := slices.Index(labels, p.label)
		if i < 0 {
			i, labels, byLabel = len(labels), append(labels, p.label), append(byLabel, &candidate{score: main.score})
		}
		byLabel[i].occurrences = append(byLabel[i].occurrences, p)
	}
	if len(byLabel) < 2 || len(byLabel) > mostLabels {
		return nil
	}
	// If the input has been cut within its first entry, blank lines show which label is really the first.
	followsBlankLine := func(p *pattern) bool { return p.followsBlankLine }
	if i := slices.IndexFunc(byLabel, func(c *candidate) bool { return c.mostly(followsBlankLine) }); i > 0 {
		byLabel[0], byLabel[i] = byLabel[i], byLabel[0]
	}
	first := byLabel[0]
	for _, other := range byLabel[1:] {
		if !other.alternatesWith(first) || !other.isNamedLike(first) && !s.repeatsShape(first, reachesEOF) {
			return nil
		}
	}
	// Two programs may alternate too. So there must be lines without a time, or only the first times are in order.
	lines := main.occurrences[len(main.occurrences)-1].line - main.occurrences[0].line + 1
	onlyFirstIsOrdered := main.steps().direction() == unordered && first.steps().direction() != unordered
	if lines == len(main.occurrences) && !onlyFirstIsOrdered {
		return nil
	}
	s.candidates = slices.Concat(byLabel, s.candidates[1:])
	return labels
}

// alternatesWith reports whether c has one match between nearly every two matches of first, and never several.
func (c *candidate) alternatesWith(first *candidate) bool {
	previous := -1
	for _, p := range c.occurrences {
		following, _ := first.search(p.entry) // the index of first's next match
		if following == previous {
			return false
		}
		previous = following
	}
	return nearlyAll(len(c.occurrences), len(first.occurrences)-1) // the last entry may be unfinished
}

// isNamedLike reports whether the labels of two candidates seem to name two values of one entry. They might as
// well be users, or levels such as INFO: and WARN:, so they must share a word, or be phrases that recur.
func (c *candidate) isNamedLike(other *candidate) bool {
	ours, theirs := c.occurrences[0].label, other.occurrences[0].label
	return ours.sharesWordWith(theirs) || ours.isPhrase() && theirs.isPhrase() && len(c.occurrences) > 1
}
