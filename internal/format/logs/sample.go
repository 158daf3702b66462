package logs

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A candidate collects the sample's matches that have the same place and notation, in order of
// their lines. The candidate with the highest score becomes the main pattern.
type candidate struct {
	occurrences []pattern // one for each match, any of which may be picked as the typical one
	score       float64
	labels      []label // in the order of their first matches; only with a Splitter
}

// A sample collects the matches in the first lines of an input, from which its layout is inferred.
type sample struct {
	parser     *times.Parser
	candidates []*candidate // in the order of their first matches
	byKey      map[candidateKey]*candidate
	firstEntry *candidate // the candidate of the first line that looks like an entry

	lines           int  // the number of the latest line
	firstNonblank   int  // the number of the first line that is not blank, or 0
	unindentedLines int  // how many lines are neither blank nor indented
	timedLines      int  // how many of the unindentedLines have a match
	multilineJSON   bool // the first nonblank line only opens a JSON object or array
}

type candidateKey struct {
	place
	notation           notationHash
	kind               timeKind
	indented, dateOnly bool
}

// isEnough reports whether the sample is large enough after size bytes. The fewer times it has, the
// larger it must be.
func (s *sample) isEnough(size int) bool {
	return s.timedLines >= 200 || s.timedLines >= 8 && size >= 64<<10 || s.candidates != nil && size >= 1<<20 || size >= 32<<20
}

func (s *sample) add(line []byte, matches []timeMatch) {
	s.lines++
	text := bytes.TrimSpace(line)
	if len(text) == 0 {
		return
	}
	if s.firstNonblank == 0 {
		s.firstNonblank = s.lines
		s.multilineJSON = string(text) == "{" || string(text) == "[" || string(text) == "[{"
	}
	if !isIndented(line, 0) {
		s.unindentedLines++
		s.timedLines += min(len(matches), 1)
	}
	first := firstStrongMatch(matches)
	firstWordEnd := skipWords(line, 0, 1) // computed once, since in compact JSON this scans the whole line
	for i := range matches {
		c := s.candidateFor(&matches[i])
		c.occurrences = append(c.occurrences, s.newPattern(line, &matches[i], firstWordEnd, s.lines, s.lines))
		c.score += weigh(&matches[i], first)
		if s.firstEntry == nil && first == &matches[i] && !first.indented && (!first.endsLine || first.hasStandardName()) {
			s.firstEntry = c
		}
	}
}

// candidateFor returns the candidate that a match belongs to. If that is a new one, the caller must add
// the match to it.
func (s *sample) candidateFor(match *timeMatch) *candidate {
	key := candidateKey{match.place, match.notation, kindOf(match.Properties), match.indented, isDateOnly(match.Properties)}
	c := s.byKey[key]
	if c == nil {
		c = new(candidate)
		s.byKey[key] = c
		s.candidates = append(s.candidates, c)
	}
	return c
}

// newPattern returns the pattern for a match in a line. number and entry are for pattern.line and pattern.entry.
func (s *sample) newPattern(line []byte, match *timeMatch, firstWordEnd, number, entry int) pattern {
	p := pattern{timeMatch: *match, line: number, entry: entry, words: countTimeWords(match.text), hasFraction: hasFraction(match.text), firstWordEnd: firstWordEnd}
	p.text = slices.Clone(p.text)
	p.unfinished = match.anchor != inMember && s.seemsToContinue(line, match)
	return p
}

// seemsToContinue reports whether the time ordering, as in -k1t, would take the text after a match
// for a part of the time that it cannot parse. A colon or a dash does not count, since it separates
// fields in a log.
func (s *sample) seemsToContinue(line []byte, match *timeMatch) bool {
	v, ok := s.parser.Parse(line[match.start:])
	next := byteAt(line, match.end)
	return ok && v.Length == match.Length && v.Properties&times.Unfinished != 0 && next != ':' && next != '-'
}

// weigh returns how much a match adds to the score of its candidate. first is the firstStrongMatch
// of its line, and may be nil.
func weigh(match, first *timeMatch) float64 {
	weight := 1.0
	name, named := match.fieldName()
	switch {
	case isDateOnly(match.Properties):
		weight = 0.1
	case match.isWeak() && named && !suggestsTime(name):
		weight = 0.2
	case match.isWeak():
		weight = 0.3
	case match != first:
		weight = 0.4
	case match.endsLine && !named:
		weight = 0.5
	}
	if match.indented {
		weight /= 8 // an indented line is likely to continue an entry, as in a stack trace
	}
	return weight
}

// choosePatterns sets the patterns and the kind of l from the best candidates.
func (s *sample) choosePatterns(l *timeLayout) {
	// A log starts with an entry, so the first entry's candidate should win over the rows of a
	// table that a message quotes, even if those are many. But if the candidate does not recur,
	// that first line was only a heading, such as "Log opened 2024-05-02 11:00:00".
	if c := s.firstEntry; c != nil && len(c.occurrences) > 1 {
		c.score *= 3
		if c.occurrences[0].anchor == atStart {
			c.score *= 10
		}
	}
	slices.SortStableFunc(s.candidates, func(a, b *candidate) int { return cmp.Compare(b.score, a.score) })
	main := s.candidates[0]
	l.patterns = []pattern{main.typical()}
	l.kind, l.sampleSteps = kindOf(l.patterns[0].Properties), main.steps()
	for _, c := range s.candidates[1:] {
		p := c.typical()
		if kindOf(p.Properties) == l.kind && c.isSecondPattern(main) {
			l.patterns = append(l.patterns, p)
		}
	}
}

// typical returns a pattern with the properties that most of the candidate's matches have.
func (c *candidate) typical() pattern {
	words := mostCommon(c.occurrences, func(p *pattern) int { return p.words })
	typical := c.occurrences[slices.IndexFunc(c.occurrences, func(p pattern) bool { return p.words == words })]
	typical.wordsBefore = mostCommon(c.occurrences, func(p *pattern) int { return p.wordsBefore })
	typical.hasFraction = c.mostly(func(p *pattern) bool { return p.hasFraction })
	typical.endsLine = c.mostly(func(p *pattern) bool { return p.endsLine })
	typical.label = c.usualLabel()
	typical.nanosPath = nanosPathFor(typical.path)
	return typical
}

// mostCommon returns the most common value of a property, and in a tie the smallest.
func mostCommon(matches []pattern, of func(*pattern) int) (best int) {
	counts := map[int]int{}
	for i := range matches {
		value := of(&matches[i])
		counts[value]++
		if counts[value] > counts[best] || counts[value] == counts[best] && value < best {
			best = value
		}
	}
	return best
}

func (c *candidate) mostly(holds func(*pattern) bool) bool {
	return 2*c.count(holds) > len(c.occurrences)
}

func (c *candidate) count(holds func(*pattern) bool) (n int) {
	for i := range c.occurrences {
		if holds(&c.occurrences[i]) {
			n++
		}
	}
	return n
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
	return 5*c.count(main.surroundsInTime) >= 4*len(c.occurrences)
}

// search returns the index of c's first match in or below an entry, and whether it is in that entry. The entry
// is given as in pattern.entry.
func (c *candidate) search(entry int) (int, bool) {
	return slices.BinarySearchFunc(c.occurrences, entry, func(p pattern, entry int) int { return cmp.Compare(p.entry, entry) })
}

// hasEntry reports whether c has a match in an entry.
func (c *candidate) hasEntry(entry int) bool {
	_, found := c.search(entry)
	return found
}

// surroundsInTime reports whether p is in a line that has none of c's matches, and its time lies
// between those of c's matches above and below it. Beyond c's first or last match, an hour is
// allowed.
func (c *candidate) surroundsInTime(p *pattern) bool {
	i, shared := c.search(p.entry)
	least, most := times.Instant{Seconds: c.occurrences[0].Seconds - hour}, times.Instant{Seconds: c.occurrences[len(c.occurrences)-1].Seconds + hour}
	if i > 0 {
		least = times.Instant{Seconds: c.occurrences[i-1].Seconds} // whole seconds, as p may have no fraction
	}
	if i < len(c.occurrences) {
		most = times.Instant{Seconds: c.occurrences[i].Seconds + 1}
	}
	return !shared && least.Compare(p.Instant) <= 0 && p.Compare(most) < 0
}
