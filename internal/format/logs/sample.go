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
	laterLabels []label // those of any further matches in the same records; only with a Splitter
	outranked   bool    // the matches only add detail to the entries of another candidate
}

// A sample collects the matches in the first lines of an input, from which its layout is inferred.
type sample struct {
	parser     *times.Parser
	candidates []*candidate // in the order of their first matches
	byKey      map[candidateKey]*candidate
	firstEntry *candidate // the candidate of the first line that looks like an entry

	choseByOrder   bool       // the main candidate was chosen because the input is in order by it
	orderedRival   *candidate // another candidate by which the input is in order, though it is not by the main one; or nil
	hasUnreadClock bool       // the result of partFinder.hasUnreadClock

	// These are for finding the shape of entries, and are empty with a Splitter.
	keptLines     []sampleLine // the last few lines above the first match, and those from there on, up to mostKeptLines
	latestIsBlank bool
	topLine       []byte // the start of the first line that is not blank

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
	followsBlank := s.latestIsBlank
	s.latestIsBlank = len(text) == 0
	first := firstStrongMatch(matches)
	s.keep(line, first)
	if len(text) == 0 {
		return
	}
	if s.firstNonblank == 0 {
		s.firstNonblank, s.topLine = s.lines, newSampleLine(s.lines, line).start
		s.multilineJSON = string(text) == "{" || string(text) == "[" || string(text) == "[{"
	}
	if !isIndented(line, 0) {
		s.unindentedLines++
		s.timedLines += min(len(matches), 1)
	}
	if len(matches) > 0 {
		line = bytes.Clone(line) // for pattern.source
	}
	firstWordEnd := skipWords(line, 0, 1) // computed once, since in compact JSON this scans the whole line
	for i := range matches {
		c := s.candidateFor(&matches[i])
		p := s.newPattern(line, &matches[i], firstWordEnd, s.lines, s.lines)
		p.followsBlankLine = followsBlank
		c.occurrences = append(c.occurrences, p)
		c.score += p.weight(first == &matches[i])
		if s.firstEntry == nil && first == &matches[i] && !first.indented && (!first.endsLine || first.hasStandardName()) {
			s.firstEntry = c
		}
	}
}

// mostKeptLines limits the memory that a sample of very short lines takes.
const mostKeptLines = 20_000

// keep adds the latest line to keptLines. first is its firstStrongMatch, and may be nil.
func (s *sample) keep(line []byte, first *timeMatch) {
	const mostAbove = 1000
	if s.candidates == nil && len(s.keptLines) == mostAbove {
		s.keptLines = slices.Delete(s.keptLines, 0, mostAbove/2)
	}
	if len(s.keptLines) < mostKeptLines {
		kept := newSampleLine(s.lines, line)
		kept.isEntry = first != nil && first.looksLikeEntryTime() && !first.endsLine
		s.keptLines = append(s.keptLines, kept)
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

// newPattern returns the pattern for a match in a line, which it keeps. number and entry are for pattern.line and pattern.entry.
func (s *sample) newPattern(line []byte, match *timeMatch, firstWordEnd, number, entry int) pattern {
	p := pattern{timeMatch: *match, source: line, line: number, entry: entry, words: countTimeWords(match.text), hasFraction: hasFraction(match.text), firstWordEnd: firstWordEnd}
	p.text = slices.Clone(p.text)
	p.inComment = isComment(line)
	if match.anchor != inMember {
		p.label, p.isLabelledValue = labelBefore(line[:match.start])
		p.isLabelledValue = p.isLabelledValue && match.endsLine
	}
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

// weight returns how much a match adds to the score of its candidate. isFirst says whether it is the
// firstStrongMatch of its line.
func (p *pattern) weight(isFirst bool) float64 {
	weight := 1.0
	name, named := p.fieldName()
	switch {
	case isDateOnly(p.Properties):
		weight = 0.1
	case p.isWeak() && named && !suggestsTime(name):
		weight = 0.2
	case p.isWeak():
		weight = 0.3
	case !isFirst:
		weight = 0.4
	case p.endsLine && !named:
		weight = 0.5
	}
	if p.indented && !(p.isLabelledValue && suggestsTime(string(p.label))) { // such as "  when: " in the history of fish
		weight /= 8 // an indented line is likely to continue an entry, as in a stack trace
	}
	return weight
}

// typical returns a pattern with the properties that most of the candidate's matches have.
func (c *candidate) typical() pattern {
	words := mostCommon(c.occurrences, func(p *pattern) int { return p.words })
	typical := c.occurrences[slices.IndexFunc(c.occurrences, func(p pattern) bool { return p.words == words })]
	typical.wordsBefore = mostCommon(c.occurrences, func(p *pattern) int { return p.wordsBefore })
	typical.hasFraction = c.mostly(func(p *pattern) bool { return p.hasFraction })
	typical.endsLine = c.lacksMessages()
	typical.usualLabel = c.usualLabel()
	typical.source = nil
	return typical
}

// usualLabel returns the first label that nearly all of c's entries have, or "" if there is none. The times
// after "Created: " and after "Expires: " have the same place, so only their labels tell them apart.
func (c *candidate) usualLabel() label {
	var labels []label
	for i := range c.occurrences {
		labels = append(labels, c.occurrences[i].label)
	}
	labels = append(labels, c.laterLabels...)
	counts := map[label]int{}
	for _, l := range labels {
		counts[l]++
	}
	for _, l := range labels {
		if nearlyAll(counts[l], len(c.occurrences)) {
			return l
		}
	}
	return ""
}

// startsLines reports whether c's times are at the start of their lines.
func (c *candidate) startsLines() bool {
	first := &c.occurrences[0]
	return first.anchor == atStart || first.anchor == inKey && first.label == ""
}

// followsBlanks reports whether c's lines start with a blank. Such a line is unlikely to be the first of an entry.
func (c *candidate) followsBlanks() bool { return isBlank(byteAt(c.occurrences[0].source, 0)) }

// lacksMessages reports whether most of c's times have text before them and none after them, as in "Date: TIME".
// Such a line is seldom a whole entry, so the lines around it may well belong to it.
func (c *candidate) lacksMessages() bool {
	return c.mostly(func(p *pattern) bool { return p.endsLine })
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
