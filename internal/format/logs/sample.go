package logs

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A candidate is the sightings of one place and form.
type candidate struct {
	seen  []pattern
	score float64
}

// A sample is what the first lines of an input show.
type sample struct {
	parser     *times.Parser
	candidates []*candidate // in the order of their first sightings
	byPattern  map[patternKey]*candidate
	opener     *candidate // that of the first line with a time of its own

	lines      int // the number of the latest
	firstText  int // that of the first which is not blank
	unindented int // how many are neither blank nor indented
	timed      int // how many of those have a sighting
	opensJSON  bool
}

type patternKey struct {
	place
	form               form
	indented, dayAlone bool
}

// suffices reports whether a sample of some size is enough. The fewer times it has, the larger it must be.
func (s *sample) suffices(size int) bool {
	return s.timed >= 200 || s.timed >= 8 && size >= 64<<10 || s.candidates != nil && size >= 1<<20 || size >= 32<<20
}

func (s *sample) add(line []byte, sightings []sighting) {
	s.lines++
	text := bytes.TrimSpace(line)
	if len(text) == 0 {
		return
	}
	if s.firstText == 0 {
		s.firstText = s.lines
		s.opensJSON = string(text) == "{" || string(text) == "[" || string(text) == "[{"
	}
	if !isIndented(line, 0) {
		s.unindented++
		s.timed += min(len(sightings), 1)
	}
	first := own(sightings)
	margin := skipWords(line, 0, 1) // once for the line, since in compact JSON the first word is all of it
	for i := range sightings {
		c := s.record(line, &sightings[i], margin)
		c.score += weigh(&sightings[i], first)
		if s.opener == nil && first == &sightings[i] && !first.indented && (!first.endsLine || first.isUsual()) {
			s.opener = c
		}
	}
}

func (s *sample) record(line []byte, seen *sighting, margin int) *candidate {
	key := patternKey{seen.place, seen.form, seen.indented, isDayAlone(seen.Properties)}
	c := s.byPattern[key]
	if c == nil {
		c = new(candidate)
		s.byPattern[key] = c
		s.candidates = append(s.candidates, c)
	}
	p := pattern{sighting: *seen, line: s.lines, words: wordsOfTime(seen.text), fraction: hasFraction(seen.text), margin: margin}
	p.text = slices.Clone(p.text)
	p.unfinished = seen.anchor != inMember && s.goesOn(line, seen)
	c.seen = append(c.seen, p)
	return c
}

// goesOn reports whether the letter t would find more of a time that it cannot read. A colon or a dash sets off other fields.
func (s *sample) goesOn(line []byte, seen *sighting) bool {
	v, ok := s.parser.Parse(line[seen.start:])
	next := byteAt(line, seen.end)
	return ok && v.Length == seen.Length && v.Properties&times.Unfinished != 0 && next != ':' && next != '-'
}

// weigh returns how far a sighting counts for its place, in a line whose own time, if any, seems to be first.
func weigh(s, first *sighting) float64 {
	weight := 1.0
	name, named := s.named()
	switch {
	case isDayAlone(s.Properties):
		weight = 0.1
	case s.isWeak() && named && !isTimely(name):
		weight = 0.2
	case s.isWeak():
		weight = 0.3
	case s != first:
		weight = 0.4
	case s.endsLine && !named:
		weight = 0.5
	}
	if s.indented {
		weight /= 8
	}
	return weight
}

// conclude gives a layout its patterns.
func (s *sample) conclude(l *layout) {
	// A log starts with an entry, so that has the better claim than the rows of a table that it
	// quotes, however many those are. If it does not recur, it was a banner.
	if c := s.opener; c != nil && len(c.seen) > 1 {
		c.score *= 3
		if c.seen[0].anchor == atStart {
			c.score *= 10
		}
	}
	slices.SortStableFunc(s.candidates, func(a, b *candidate) int { return cmp.Compare(b.score, a.score) })
	main := s.candidates[0]
	l.patterns = []pattern{main.typical()}
	l.kind = kindOf(l.patterns[0].Properties)
	for _, c := range s.candidates[1:] {
		if p := c.typical(); kindOf(p.Properties) == l.kind && c.joins(main) {
			l.patterns = append(l.patterns, p)
		}
	}
}

// typical returns the pattern that most sightings follow.
func (c *candidate) typical() pattern {
	words := majority(c.seen, func(p *pattern) int { return p.words })
	typical := c.seen[slices.IndexFunc(c.seen, func(p pattern) bool { return p.words == words })]
	typical.depth = majority(c.seen, func(p *pattern) int { return p.depth })
	typical.fraction = c.mostly(func(p *pattern) bool { return p.fraction })
	typical.endsLine = c.mostly(func(p *pattern) bool { return p.endsLine })
	typical.nanos = fractionBeside(typical.path)
	return typical
}

// majority returns the commonest value of some property, and of several the least.
func majority(seen []pattern, of func(*pattern) int) (best int) {
	counts := map[int]int{}
	for i := range seen {
		value := of(&seen[i])
		counts[value]++
		if counts[value] > counts[best] || counts[value] == counts[best] && value < best {
			best = value
		}
	}
	return best
}

func (c *candidate) mostly(holds func(*pattern) bool) bool { return 2*c.count(holds) > len(c.seen) }

func (c *candidate) count(holds func(*pattern) bool) (n int) {
	for i := range c.seen {
		if holds(&c.seen[i]) {
			n++
		}
	}
	return n
}

// joins reports whether c is a second kind of entry in the same input, as when several programs write to it. The
// dates in messages are told from those in that they do not keep step with the main times.
func (c *candidate) joins(main *candidate) bool {
	ours, theirs := &c.seen[0], &main.seen[0]
	apart := c.count(func(p *pattern) bool { _, shared := main.search(p.line); return !shared })
	numerous := 4*apart >= len(main.seen)
	alike := ours.form == theirs.form && theirs.anchor != atStart && !ours.endsLine && !ours.indented
	if apart < 2 || ours.anchor == inMember && theirs.anchor == inMember || !ours.isHeading() && !(alike && numerous) {
		return false
	}
	return 5*c.count(main.encloses) >= 4*len(c.seen)
}

// search returns the index of the first sighting that is not above a line, and whether it is in that.
func (c *candidate) search(line int) (int, bool) {
	return slices.BinarySearchFunc(c.seen, line, func(p pattern, line int) int { return cmp.Compare(p.line, line) })
}

// encloses reports whether a sighting in a line without one of c's lies between those above and below in time too.
func (c *candidate) encloses(p *pattern) bool {
	const hour = 60 * 60
	i, shared := c.search(p.line)
	least, most := times.Instant{Seconds: c.seen[0].Seconds - hour}, times.Instant{Seconds: c.seen[len(c.seen)-1].Seconds + hour}
	if i > 0 {
		least = times.Instant{Seconds: c.seen[i-1].Seconds} // p may have no fraction
	}
	if i < len(c.seen) {
		most = times.Instant{Seconds: c.seen[i].Seconds + 1}
	}
	return !shared && least.Compare(p.Instant) <= 0 && p.Compare(most) < 0
}
