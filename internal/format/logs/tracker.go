package logs

import (
	"cmp"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A timeTracker decides for each line of an input whether it starts an entry, and at what time. It
// must be given the lines in order, since both answers may depend on earlier entries.
type timeTracker struct {
	*timeLayout
	orders times.DateOrders // the order of dates, or 0 if it is unknown or not needed
	caches []timeCache      // one for each pattern

	// With the zero values of these counters, times without a year stay in the year 0, and times without a
	// date stay on day 0.
	years yearCounter
	days  dayCounter

	// If the entries have their zone in a field, these are the latest zone and a parser for it.
	zoneText   string
	zoneParser *times.Parser

	startsLines   bool // the time is all that there is to find, and starts its line
	skipsIndented bool // an indented line starts no entry, unless pattern.isPadded

	entryTime                 // the time of the latest entry
	started        bool       // there has been an entry
	unexpectedTime *timeMatch // a time in the latest line that fits no pattern, or nil

	// These are kept only if entries may start above their times.
	atFirstLine bool        // the latest line meets the shape's rule for the start of an entry
	awaitsTime  bool        // there has been such a line since the latest time
	after       predecessor // of the next line
}

// An entryTime is the time of an entry, and where it is in its line.
type entryTime struct {
	times.Instant
	start, end int // offsets in the line without its colour codes

	// fullyParsed is false if the time was read from a cache, and so is in the same hour as an
	// earlier one. value and text are valid only if it is true.
	fullyParsed bool
	value       parsedTime
	text        []byte
	surprise    surprise
}

// A parsedTime is a value, with the text from whose start it was parsed. The text after a time
// affects how it is parsed, so parsing it again with another times.LogContext needs all of source.
type parsedTime struct {
	times.Value
	source []byte
}

func (t *timeTracker) parse(source []byte, logContext times.LogContext) (parsedTime, bool) {
	value, ok := cmp.Or(t.zoneParser, t.parser).ParseLog(source, logContext)
	return parsedTime{value, source}, ok
}

func newTimeTracker(l *timeLayout, orders times.DateOrders) *timeTracker {
	t := &timeTracker{timeLayout: l, orders: orders, caches: make([]timeCache, len(l.patterns)), after: blankLine}
	t.skipsIndented = len(l.patterns) == 1 && !l.patterns[0].indented
	if len(l.patterns) == 1 && l.parts.isEmpty() && !l.shape.hasLinesAbove() && !l.shape.isStrict() {
		t.startsLines = l.patterns[0].place == place{anchor: atStart}
	}
	return t
}

// resumeAt prepares the tracker for lines from further down the input, of which the first entry has the given
// time and count of years.
func (t *timeTracker) resumeAt(time times.Instant, years yearCounter) {
	t.Instant, t.years, t.awaitsTime, t.after = time, years, false, 0
	clear(t.caches)
}

// next reports whether a line, given without its line end, has the time of a new entry. If so, it sets
// entryTime. If not, it sets unexpectedTime to a time in the line that fits no pattern, or to nil.
func (t *timeTracker) next(line []byte) bool {
	if t.startsLines && t.acceptCached(&t.caches[0], line, 0) { // a short cut for the prescan of a syslog
		return true
	}
	stripped, skipped := t.stripANSI(line)
	line = stripped[skipped:]
	previous, isWithinEntry := t.Instant, t.started && !t.awaitsTime && t.shape.hasLinesAbove() && !t.shape.optional
	timed := t.findTime(line)
	if timed && isWithinEntry && t.Instant == previous {
		timed = false // each record of an audit event repeats the event's time
	}
	if timed {
		t.start += skipped
		t.end += skipped
	}
	if t.shape.hasLinesAbove() {
		// If every entry has lines above its time, the time's own line is never the first.
		t.atFirstLine = t.shape.start.matches(line, t.after) && (!timed || t.shape.optional)
		t.awaitsTime = (t.awaitsTime || t.atFirstLine) && !timed
		t.after = t.after.next(line, timed)
	}
	return timed
}

// findTime does the work of next for a line without its colour codes and prefixes.
func (t *timeTracker) findTime(line []byte) bool {
	if t.shape.excludes(line, t.awaitsTime) {
		t.unexpectedTime = nil
		if c := byteAt(line, 0); isDigit(c) || c == '[' { // the line may be from another log, appended to this one
			t.unexpectedTime = firstStrongMatch(t.findTimes(line))
		}
		return false
	}
	previous := t.Instant
	for i := range t.patterns {
		if !t.matchPattern(&t.patterns[i], &t.caches[i], line) {
			continue
		}
		if t.mixesPrecision && !t.patterns[i].hasFraction && t.Seconds == previous.Seconds && t.Nanos == 0 {
			t.Nanos = previous.Nanos // the entry was written after the one above, though its time cannot show that
		}
		return true
	}
	return t.searchLine(line)
}

// acceptCached accepts the time at an offset in text, if it matches the cache.
func (t *timeTracker) acceptCached(cache *timeCache, text []byte, at int) bool {
	instant, ok := cache.template.Read(cache.textAt(text, at))
	if ok {
		t.Instant, t.start, t.end, t.fullyParsed = instant, at, at+cache.length, false
	}
	return ok
}

// matchPattern accepts the time that a line has in the place of a pattern, if that time fits the
// pattern. Like the accept methods, it reports whether it has set entryTime.
func (t *timeTracker) matchPattern(p *pattern, cache *timeCache, line []byte) bool {
	if p == &t.patterns[0] && !t.parts.isEmpty() {
		return t.matchWithParts(p, cache, line)
	}
	return t.matchOwnPlace(p, cache, line)
}

// matchOwnPlace is matchPattern without any parts of the time that are in other fields.
func (t *timeTracker) matchOwnPlace(p *pattern, cache *timeCache, line []byte) bool {
	switch p.anchor {
	case inMember:
		return t.matchMember(p, cache, line)
	case inKey:
		start, end := t.locateKey(line)
		return t.acceptCached(cache, line[:end], start) || t.acceptAnyNotation(p, cache, line[:end], start)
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
	return t.acceptCached(cache, line, at) || t.acceptSameNotation(p, cache, line, at)
}

func (t *timeTracker) matchMember(p *pattern, cache *timeCache, line []byte) bool {
	member, ok := t.json.Find(line, p.path)
	if !ok {
		return false
	}
	text := t.json.Text(line, member)
	if !t.acceptCached(cache, text, 0) && !t.acceptAnyNotation(p, cache, text, 0) {
		return false
	}
	t.start, t.end = member.Start, member.End
	return true
}

// acceptAnyNotation accepts a time in any notation, provided that it is of the layout's kind, and has a
// clock if the pattern has one. It is for a key or a JSON member, whose place is enough to identify
// the time.
func (t *timeTracker) acceptAnyNotation(p *pattern, cache *timeCache, text []byte, at int) bool {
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

// acceptSameNotation accepts a time that is written in the same notation as the pattern.
func (t *timeTracker) acceptSameNotation(p *pattern, cache *timeCache, line []byte, at int) bool {
	if p.notation != 0 && isDigit(byteAt(line, at)) != isDigit(p.text[0]) {
		return false // the notation differs in its first byte, as in most lines of a stack trace
	}
	v, ok := t.parseWords(line[at:], p.words)
	if !ok || kindOf(v.Properties) != t.kind || isDateOnly(v.Properties) != isDateOnly(p.Properties) {
		return false
	}
	text := line[at : at+v.Length]
	if t.notationOf(text, v.Properties) != p.notation {
		return false
	}
	if t.kind == timeOfDay && t.timeFormat == "" && !isPlainClock(text, p.anchor == atStart) {
		return false // such as the CPU time 0:01.23 in a table
	}
	// A time that lacks the pattern's fraction, or is in a slightly different place, may be an
	// entry's or part of a message. It is accepted only if it is near the previous entry's time.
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
	if atypical && !t.isNearPrevious(v.Value) && !(t.awaitsTime && t.shape.isStrict()) {
		return false
	}
	if countTimeWords(text) < p.words {
		cache = new(timeCache) // do not cache it, since the next time in this hour may have all the words
	}
	t.accept(cache, line, at, v)
	return true
}

// parseWords parses a time that has at most the given number of words. It may have more only if an
// offset such as +0100 follows them, or if there is a --time-format.
func (t *timeTracker) parseWords(text []byte, words int) (parsedTime, bool) {
	logContext := times.LogContext{Orders: t.orders}
	v, ok := t.parse(text, logContext)
	end := skipWords(text, 0, words)
	if t.timeFormat != "" || ok && (v.Length <= end || startsOffset(text[end:])) {
		return v, ok
	}
	return t.parse(text[:end], logContext)
}

// searchLine looks for a time that is not in the main pattern's place, but resembles the pattern
// otherwise, and accepts it. If there is none, it sets unexpectedTime.
func (t *timeTracker) searchLine(line []byte) bool {
	const reach = 512 // how many bytes of a plain-text line are searched
	p := &t.patterns[0]
	t.unexpectedTime = nil
	if isIndented(line, 0) {
		return false
	}
	if p.anchor != inMember && p.anchor != inKey {
		line = line[:min(len(line), reach)]
	}
	if !mayHaveClock(line) { // this rules out most lines of a stack trace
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

// acceptMoved accepts a match that is not in the place of the pattern, if its own place is similar.
func (t *timeTracker) acceptMoved(p *pattern, match *timeMatch, line []byte) bool {
	switch p.anchor {
	case inMember: // another logger may use another name for the time
		other := &pattern{timeMatch: timeMatch{Value: p.Value, path: match.path}}
		return match.anchor == inMember && len(match.path) <= len(p.path) && t.matchMember(other, new(timeCache), line)
	case afterName: // the name may also occur earlier in the line, as in a message
		return match.marker == p.marker && t.acceptSameNotation(p, new(timeCache), line, match.start)
	case afterWords: // in aligned columns, a cell may be empty or have several words
		return match.start == p.start && t.acceptSameNotation(p, new(timeCache), line, match.start)
	case afterPunctuation:
		return (match.marker == p.marker || match.anchor == afterWords && match.wordsBefore == p.wordsBefore) && t.acceptSameNotation(p, new(timeCache), line, match.start)
	}
	return false
}

// isNearPrevious reports whether a time is within a week of the latest entry's time, or of the main
// pattern's if there has been no entry.
func (t *timeTracker) isNearPrevious(v times.Value) bool {
	previous := t.patterns[0].Seconds
	switch {
	case t.years.started:
		previous = t.years.position
	case t.started:
		previous = t.Seconds
	}
	if t.kind == yearless {
		return !isJump(previous, v.Seconds)
	}
	return abs(v.Seconds-previous) < week
}

// accept makes v, which starts at an offset in text, the time of the latest entry, and caches it. A
// time without a year or a date is given one.
func (t *timeTracker) accept(cache *timeCache, text []byte, at int, v parsedTime) {
	end := at + v.Length
	var surprise surprise
	switch {
	case t.kind == yearless && t.years.year != 0:
		surprise = t.addYear(&v)
	case t.kind == timeOfDay:
		surprise = t.addDay(&v)
	}
	t.entryTime = entryTime{Instant: v.Instant, start: at, end: end, fullyParsed: true, value: v, text: text[at:end], surprise: surprise}
	t.started = true
	if surprise != strayTime {
		cache.remember(text[at:], &v.Value)
	}
}
