package logs

import (
	"strconv"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A timeTracker finds the time of each line of an input, in turn.
type timeTracker struct {
	*layout
	orders times.DateOrders // of dates; 0 while that is open
	years  yearCounter
	caches []timeCache // one for each pattern

	skipsIndented bool // such lines have no time, unless they are padded

	entryTime                 // of the latest entry
	started        bool       // there has been one
	unexpectedTime *timeMatch // a time in the latest line, if that started no entry
}

// A entryTime is the time of an entry.
type entryTime struct {
	times.Instant
	start, end int // in the line without its colours

	// A time that is fresh has been read in full, and has these. Any other is in the hour of an earlier one.
	fullyParsed bool
	value       parsedTime
	text        []byte
}

// A parsedTime is a value, with the text from whose start it was read. What follows a time has a say
// in how it is read, so another times.LogContext must be tried on the same.
type parsedTime struct {
	times.Value
	source []byte
}

func (m *matcher) parse(source []byte, logContext times.LogContext) (parsedTime, bool) {
	value, ok := m.parser.ParseLog(source, logContext)
	return parsedTime{value, source}, ok
}

func newTimeTracker(l *layout, orders times.DateOrders, c yearCounter) *timeTracker {
	t := &timeTracker{layout: l, orders: orders, years: c, caches: make([]timeCache, len(l.patterns))}
	t.skipsIndented = len(l.patterns) == 1 && !l.patterns[0].indented
	return t
}

// next reports whether a line, without its end, starts an entry, and then sets the stamp. If not, it sets stray.
func (t *timeTracker) next(line []byte) bool {
	stripped, skipped := t.stripANSI(line)
	line = stripped[skipped:]
	found := false
	for i := 0; i < len(t.patterns) && !found; i++ {
		found = t.matchPattern(&t.patterns[i], &t.caches[i], line)
	}
	if !found && !t.searchLine(line) {
		return false
	}
	t.start += skipped
	t.end += skipped
	return true
}

// acceptCached takes the time at an offset in a text, if it is like a recent one.
func (t *timeTracker) acceptCached(cache *timeCache, text []byte, at int) bool {
	instant, ok := cache.template.Read(cache.textAt(text, at))
	if ok {
		t.Instant, t.start, t.end, t.fullyParsed = instant, at, at+cache.length, false
	}
	return ok
}

// matchPattern takes the time that a line has in the place of a pattern, if that is as it should be.
func (t *timeTracker) matchPattern(p *pattern, cache *timeCache, line []byte) bool {
	switch p.anchor {
	case inMember:
		return t.matchMember(p, cache, line)
	case inKey:
		start, end := t.locateKey(line)
		return t.acceptCached(cache, line[:end], start) || t.acceptAnyForm(p, cache, line[:end], start)
	}
	at := p.locate(line)
	if at < 0 {
		return false
	}
	if p.anchor == afterName {
		at = t.skipOpeningDelimiters(line, at)
	}
	if isIndented(line, at) && !p.indented && !p.isPadded(line) {
		return false
	}
	return t.acceptCached(cache, line, at) || t.acceptSameForm(p, cache, line, at)
}

func (t *timeTracker) matchMember(p *pattern, cache *timeCache, line []byte) bool {
	member, ok := t.json.Find(line, p.path)
	if !ok {
		return false
	}
	text := t.json.Text(line, member)
	if !t.acceptCached(cache, text, 0) && !t.acceptAnyForm(p, cache, text, 0) {
		return false
	}
	t.start, t.end = member.Start, member.End
	if p.nanosPath == nil {
		return true
	}
	if member, ok = t.json.Find(line, p.nanosPath); ok {
		nanos, _ := strconv.ParseUint(string(line[member.Start:member.End]), 10, 30) // or else there are none
		t.Nanos = uint32(nanos)
	}
	return true
}

// acceptAnyForm takes a time of any form that says as much as the pattern's.
func (t *timeTracker) acceptAnyForm(p *pattern, cache *timeCache, text []byte, at int) bool {
	words := len(text)
	if p.anchor == inKey && !t.bounded {
		words = p.words
	}
	v, ok := t.parseWords(text[at:], words)
	if !ok || kindOf(v.Properties) != t.kind || isDateOnly(v.Properties) && !isDateOnly(p.Properties) {
		return false
	}
	t.accept(cache, text, at, v)
	return true
}

// acceptSameForm takes a time that is written as the pattern's is.
func (t *timeTracker) acceptSameForm(p *pattern, cache *timeCache, line []byte, at int) bool {
	if p.form != 0 && isDigit(byteAt(line, at)) != isDigit(p.text[0]) {
		return false // its form differs from the start, as in most lines of a trace
	}
	v, ok := t.parseWords(line[at:], p.words)
	if !ok || kindOf(v.Properties) != t.kind || isDateOnly(v.Properties) != isDateOnly(p.Properties) {
		return false
	}
	text := line[at : at+v.Length]
	if t.formOf(text, v.Properties) != p.form {
		return false
	}
	// What is a little unlike the other entries may be an entry or a message. Its time tells which.
	atypical := p.hasFraction && !hasFraction(text)
	if p.anchor != atStart && !p.hasStandardName() {
		match := t.newMatch(line, at, v.Value)
		moved := match.place != p.place || p.anchor == afterPunctuation && match.wordsBefore != p.wordsBefore
		moved = moved && (match.marker != p.marker || match.suffix == 0 || match.suffix != p.suffix)
		if moved && match.endsLine && !p.endsLine {
			return false
		}
		atypical = atypical || moved
	}
	if atypical && !t.isNearPrevious(v.Value) {
		return false
	}
	if countTimeWords(text) < p.words {
		cache = new(timeCache) // the next line of that hour may have the rest
	}
	t.accept(cache, line, at, v)
	return true
}

// parseWords reads a time of no more than so many words, and an offset.
func (t *timeTracker) parseWords(text []byte, words int) (parsedTime, bool) {
	logContext := times.LogContext{Orders: t.orders}
	v, ok := t.parse(text, logContext)
	end := skipWords(text, 0, words)
	if t.timeFormat != "" || ok && (v.Length <= end || startsOffset(text[end:])) {
		return v, ok
	}
	return t.parse(text[:end], logContext)
}

// searchLine takes a time that is not where a pattern has it, but like one in most else. It sets stray.
func (t *timeTracker) searchLine(line []byte) bool {
	const reach = 512 // of text, in which a time that is out of place is looked for
	p := &t.patterns[0]
	t.unexpectedTime = nil
	if isIndented(line, 0) {
		return false
	}
	if p.anchor != inMember && p.anchor != inKey {
		line = line[:min(len(line), reach)]
	}
	if !mayHaveClock(line) { // as most lines of a trace have not
		return false
	}
	matches := t.findTimes(line)
	first := firstStrongMatch(matches)
	for i := range matches {
		if match := &matches[i]; (match == first || p.isWeak() && match.marker == p.marker) && t.acceptMoved(p, match, line) {
			return true
		}
	}
	t.unexpectedTime = first
	return false
}

func (t *timeTracker) acceptMoved(p *pattern, match *timeMatch, line []byte) bool {
	switch p.anchor {
	case inMember: // another logger may have another name for it
		other := &pattern{timeMatch: timeMatch{Value: p.Value, path: match.path}}
		return match.anchor == inMember && len(match.path) <= len(p.path) && t.matchMember(other, new(timeCache), line)
	case afterName: // the name may have come up before, as in a message
		return match.marker == p.marker && t.acceptSameForm(p, new(timeCache), line, match.start)
	case afterPunctuation:
		return (match.marker == p.marker || match.anchor == afterWords && match.wordsBefore == p.wordsBefore) && t.acceptSameForm(p, new(timeCache), line, match.start)
	}
	return false
}

// isNearPrevious reports whether a time is within a week of the latest entry's, or of the sample's if there has been none.
func (t *timeTracker) isNearPrevious(v times.Value) bool {
	previous := t.patterns[0].Seconds
	switch {
	case t.started && t.kind == yearless:
		previous = t.years.position
	case t.started:
		previous = t.Seconds
	}
	distance := max(v.Seconds-previous, previous-v.Seconds)
	return distance < week || t.kind == yearless && distance > year-week && distance < year+week
}

// accept makes a value at an offset in a text the stamp, and the one to remember.
func (t *timeTracker) accept(cache *timeCache, text []byte, at int, v parsedTime) {
	end := at + v.Length
	if t.kind == yearless {
		v, _ = t.parse(v.source, times.LogContext{Orders: t.orders, Year: t.yearOf(v.Value)})
	}
	t.entryTime = entryTime{Instant: v.Instant, start: at, end: end, fullyParsed: true, value: v, text: text[at:end]}
	t.started = true
	cache.remember(text[at:], &v.Value)
}

// yearOf returns the year of the next time, which has none.
func (t *timeTracker) yearOf(v times.Value) int {
	before := t.years.year
	if t.years.advance(v.Seconds) != before {
		for i := range t.caches {
			t.caches[i] = timeCache{}
		}
	}
	return t.years.year
}
