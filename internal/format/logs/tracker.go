package logs

import (
	"strconv"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A timeline finds the time of each line of an input, in turn.
type timeline struct {
	*layout
	orders   times.DateOrders // of dates; 0 while that is open
	calendar calendar
	memos    []memo // one for each pattern

	skipsIndented bool // such lines have no time, unless they are padded

	stamp             // of the latest entry
	started bool      // there has been one
	stray   *sighting // a time in the latest line, if that started no entry
}

// A stamp is the time of an entry.
type stamp struct {
	times.Instant
	start, end int // in the line without its colours

	// A time that is fresh has been read in full, and has these. Any other is in the hour of an earlier one.
	fresh bool
	value reading
	text  []byte
}

// A reading is a value, with the text from whose start it was read. What follows a time has a say
// in how it is read, so another times.LogContext must be tried on the same.
type reading struct {
	times.Value
	source []byte
}

func (v *viewer) parse(source []byte, setting times.LogContext) (reading, bool) {
	value, ok := v.parser.ParseLog(source, setting)
	return reading{value, source}, ok
}

func newTimeline(l *layout, orders times.DateOrders, c calendar) *timeline {
	t := &timeline{layout: l, orders: orders, calendar: c, memos: make([]memo, len(l.patterns))}
	t.skipsIndented = len(l.patterns) == 1 && !l.patterns[0].indented
	return t
}

// next reports whether a line, without its end, starts an entry, and then sets the stamp. If not, it sets stray.
func (t *timeline) next(line []byte) bool {
	visible, skipped := t.undress(line)
	line = visible[skipped:]
	found := false
	for i := 0; i < len(t.patterns) && !found; i++ {
		found = t.follow(&t.patterns[i], &t.memos[i], line)
	}
	if !found && !t.search(line) {
		return false
	}
	t.start += skipped
	t.end += skipped
	return true
}

// recall takes the time at an offset in a text, if it is like a recent one.
func (t *timeline) recall(m *memo, text []byte, at int) bool {
	instant, ok := m.recent.Read(m.textAt(text, at))
	if ok {
		t.Instant, t.start, t.end, t.fresh = instant, at, at+m.length, false
	}
	return ok
}

// follow takes the time that a line has in the place of a pattern, if that is as it should be.
func (t *timeline) follow(p *pattern, m *memo, line []byte) bool {
	switch p.anchor {
	case inMember:
		return t.followMember(p, m, line)
	case inKey:
		start, end := t.locateKey(line)
		return t.recall(m, line[:end], start) || t.takeAny(p, m, line[:end], start)
	}
	at := p.locate(line)
	if at < 0 {
		return false
	}
	if p.anchor == afterName {
		at = t.skipOpeners(line, at)
	}
	if isIndented(line, at) && !p.indented && !p.isPadded(line) {
		return false
	}
	return t.recall(m, line, at) || t.takeAlike(p, m, line, at)
}

func (t *timeline) followMember(p *pattern, m *memo, line []byte) bool {
	member, ok := t.json.Find(line, p.path)
	if !ok {
		return false
	}
	text := t.json.Text(line, member)
	if !t.recall(m, text, 0) && !t.takeAny(p, m, text, 0) {
		return false
	}
	t.start, t.end = member.Start, member.End
	if p.nanos == nil {
		return true
	}
	if member, ok = t.json.Find(line, p.nanos); ok {
		nanos, _ := strconv.ParseUint(string(line[member.Start:member.End]), 10, 30) // or else there are none
		t.Nanos = uint32(nanos)
	}
	return true
}

// takeAny takes a time of any form that says as much as the pattern's.
func (t *timeline) takeAny(p *pattern, m *memo, text []byte, at int) bool {
	words := len(text)
	if p.anchor == inKey && !t.bounded {
		words = p.words
	}
	v, ok := t.parseWords(text[at:], words)
	if !ok || kindOf(v.Properties) != t.kind || isDayAlone(v.Properties) && !isDayAlone(p.Properties) {
		return false
	}
	t.take(m, text, at, v)
	return true
}

// takeAlike takes a time that is written as the pattern's is.
func (t *timeline) takeAlike(p *pattern, m *memo, line []byte, at int) bool {
	if p.form != 0 && isDigit(byteAt(line, at)) != isDigit(p.text[0]) {
		return false // its form differs from the start, as in most lines of a trace
	}
	v, ok := t.parseWords(line[at:], p.words)
	if !ok || kindOf(v.Properties) != t.kind || isDayAlone(v.Properties) != isDayAlone(p.Properties) {
		return false
	}
	text := line[at : at+v.Length]
	if t.formOf(text, v.Properties) != p.form {
		return false
	}
	// What is a little unlike the other entries may be an entry or a message. Its time tells which.
	unlike := p.fraction && !hasFraction(text)
	if p.anchor != atStart && !p.isUsual() {
		s := t.describe(line, at, v.Value)
		moved := s.place != p.place || p.anchor == afterMark && s.depth != p.depth
		moved = moved && (s.lead != p.lead || s.tail == 0 || s.tail != p.tail)
		if moved && s.endsLine && !p.endsLine {
			return false
		}
		unlike = unlike || moved
	}
	if unlike && !t.isNear(v.Value) {
		return false
	}
	if wordsOfTime(text) < p.words {
		m = new(memo) // the next line of that hour may have the rest
	}
	t.take(m, line, at, v)
	return true
}

// parseWords reads a time of no more than so many words, and an offset.
func (t *timeline) parseWords(text []byte, words int) (reading, bool) {
	setting := times.LogContext{Orders: t.orders}
	v, ok := t.parse(text, setting)
	end := skipWords(text, 0, words)
	if t.timeFormat != "" || ok && (v.Length <= end || startsOffset(text[end:])) {
		return v, ok
	}
	return t.parse(text[:end], setting)
}

// search takes a time that is not where a pattern has it, but like one in most else. It sets stray.
func (t *timeline) search(line []byte) bool {
	const reach = 512 // of text, in which a time that is out of place is looked for
	p := &t.patterns[0]
	t.stray = nil
	if isIndented(line, 0) {
		return false
	}
	if p.anchor != inMember && p.anchor != inKey {
		line = line[:min(len(line), reach)]
	}
	if !mayHaveClock(line) { // as most lines of a trace have not
		return false
	}
	sightings := t.sight(line)
	first := own(sightings)
	for i := range sightings {
		if s := &sightings[i]; (s == first || p.isWeak() && s.lead == p.lead) && t.takeMoved(p, s, line) {
			return true
		}
	}
	t.stray = first
	return false
}

func (t *timeline) takeMoved(p *pattern, s *sighting, line []byte) bool {
	switch p.anchor {
	case inMember: // another logger may have another name for it
		other := &pattern{sighting: sighting{Value: p.Value, path: s.path}}
		return s.anchor == inMember && len(s.path) <= len(p.path) && t.followMember(other, new(memo), line)
	case afterName: // the name may have come up before, as in a message
		return s.lead == p.lead && t.takeAlike(p, new(memo), line, s.start)
	case afterMark:
		return (s.lead == p.lead || s.anchor == afterWords && s.depth == p.depth) && t.takeAlike(p, new(memo), line, s.start)
	}
	return false
}

// isNear reports whether a time is within a week of the latest entry's, or of the sample's if there has been none.
func (t *timeline) isNear(v times.Value) bool {
	above := t.patterns[0].Seconds
	switch {
	case t.started && t.kind == yearless:
		above = t.calendar.position
	case t.started:
		above = t.Seconds
	}
	distance := max(v.Seconds-above, above-v.Seconds)
	return distance < week || t.kind == yearless && distance > year-week && distance < year+week
}

// take makes a value at an offset in a text the stamp, and the one to remember.
func (t *timeline) take(m *memo, text []byte, at int, v reading) {
	end := at + v.Length
	if t.kind == yearless {
		v, _ = t.parse(v.source, times.LogContext{Orders: t.orders, Year: t.yearOf(v.Value)})
	}
	t.stamp = stamp{Instant: v.Instant, start: at, end: end, fresh: true, value: v, text: text[at:end]}
	t.started = true
	m.remember(text[at:], &v.Value)
}

// yearOf returns the year of the next time, which has none.
func (t *timeline) yearOf(v times.Value) int {
	before := t.calendar.year
	if t.calendar.advance(v.Seconds) != before {
		for i := range t.memos {
			t.memos[i] = memo{}
		}
	}
	return t.calendar.year
}
