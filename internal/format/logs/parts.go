package logs

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// Some logs spread an entry's time over several fields:
//
//	time="11:00:00.100+000" date="05-14-2024"
//	date=2024-05-02 time=06:00:01 devname="fw" tz="-0400"
//	{"timestampSeconds":1714644001,"timestampNanos":120000000}
//
// This file reads such parts, and findparts.go finds them in the sample.

// timeParts says which fields complete the main pattern's time. Each is nil if there is none.
type timeParts struct {
	date, clock *field // both or neither; one of them is the pattern's own
	zone        *field
	fraction    *field

	fractionUnit uint32 // the nanoseconds in a unit of the fraction, or wholeTime
}

// wholeTime is the fractionUnit of a field that has the whole time once more, with a fraction.
const wholeTime = math.MaxUint32

func (p *timeParts) isEmpty() bool { return p.date == nil && p.zone == nil && p.fraction == nil }

// joinDateAndClock returns a line's date and clock as the text of one time, or nil if the line lacks either. The
// result is valid until the next call.
func (m *matcher) joinDateAndClock(date, clock *field, line []byte) []byte {
	m.joined = append(m.joined[:0], m.valueOf(date, line, 0)...)
	text := m.valueOf(clock, line, 0)
	if len(m.joined) == 0 || len(text) == 0 {
		return nil
	}
	m.joined = append(append(m.joined, ' '), text...)
	return m.joined
}

// matchDateAndClock is matchPattern for a main pattern whose date and clock are in two fields.
func (t *timeTracker) matchDateAndClock(p *pattern, cache *timeCache, line []byte) bool {
	text := t.joinDateAndClock(t.parts.date, t.parts.clock, line)
	if text == nil || !t.acceptCached(cache, text, 0) && !t.acceptAnyNotation(p, cache, text, 0) {
		return false
	}
	clock := t.valueOf(t.parts.clock, line, 0)
	t.start = max(bytes.Index(line, clock), 0)
	t.end = min(t.start+len(clock), len(line))
	return true
}

// matchWithParts is matchPattern for the main pattern, if its time has parts in other fields.
func (t *timeTracker) matchWithParts(p *pattern, cache *timeCache, line []byte) bool {
	previous := t.Instant
	match := t.matchOwnPlace
	if t.parts.date != nil {
		match = t.matchDateAndClock
	}
	if !match(p, cache, line) {
		return false
	}
	if t.parts.zone != nil {
		if t.switchZone(t.valueOf(t.parts.zone, line, t.end)) {
			match(p, cache, line) // the time was read in the previous entry's zone
		}
		if t.zoneText != "" {
			t.value.Properties = t.value.Properties&^times.Unzoned | times.Zoned
		}
	}
	if t.parts.fraction != nil && t.Nanos == 0 {
		var ok bool
		t.Nanos, ok = t.readFraction(t.valueOf(t.parts.fraction, line, t.end), t.parts.fractionUnit, t.Seconds)
		// The entry's two times may have been taken on either side of the start of a second. The entry then
		// stays below the previous one.
		if !ok && t.parts.fractionUnit == wholeTime && t.Seconds == previous.Seconds {
			t.Nanos = previous.Nanos
		}
	}
	return true
}

// switchZone makes the tracker read times in the zone that text names, and reports whether that is a change. If
// text names no zone, the zone stays as it is.
func (t *timeTracker) switchZone(text []byte) (changed bool) {
	if string(text) == t.zoneText {
		return false
	}
	parser := t.parserFor(text)
	if parser == nil {
		return false
	}
	t.zoneText, t.zoneParser = string(text), parser
	clear(t.caches)
	return true
}

// parserFor returns a parser for the zone that text names, or nil if it names none.
func (m *matcher) parserFor(text []byte) *times.Parser {
	const longestName, mostZones = 40, 1000
	parser, known := m.zoneParsers[string(text)]
	if known || len(text) == 0 || len(text) > longestName || strings.EqualFold(string(text), "local") {
		return parser
	}
	if zone, err := times.LoadZone(string(text)); err == nil {
		parser = m.parser.InZone(zone)
	}
	if m.zoneParsers == nil || len(m.zoneParsers) == mostZones {
		m.zoneParsers = map[string]*times.Parser{}
	}
	m.zoneParsers[string(text)] = parser
	return parser
}

// readFraction returns the nanoseconds in the value of a field, given timeParts.fractionUnit and the seconds of
// the entry's time. It returns 0 and false if the value is no fraction of that second.
func (m *matcher) readFraction(text []byte, unit uint32, seconds int64) (nanos uint32, ok bool) {
	if unit == wholeTime {
		const quarterHour = 15 * minute // the two times may be in different zones
		v, ok := m.parser.ParseLog(text, times.LogContext{})
		if !ok || isDateOnly(v.Properties) || (v.Seconds-seconds)%quarterHour != 0 {
			return 0, false
		}
		return v.Nanos, true
	}
	n, err := strconv.ParseUint(string(text), 10, 32)
	if err != nil || n*uint64(unit) >= 1e9 {
		return 0, false
	}
	return uint32(n) * unit, true
}
