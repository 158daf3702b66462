package logs

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// This file looks for the fields that complete the main pattern's time (see parts.go). A field's name, or the form
// of its values, suggests that it is such a part. The order of the sample then has to agree, because the same
// name may stand for something else, such as a user's zone or a request's duration.

// A partFinder holds the state of that search.
type partFinder struct {
	*timeLayout
	main    *pattern  // the layout's main pattern
	entries []pattern // the main candidate's matches, whose times are updated with each part that is found
	fields  []field   // those that any of the first entries has
}

// findParts sets l.parts, and may change l's main pattern and add a warning to l.
func (s *sample) findParts(l *timeLayout) {
	const mostEntries, entriesForFields = 200, 20
	all := s.candidates[0].occurrences
	f := &partFinder{timeLayout: l, main: &l.patterns[0], entries: slices.Clone(all[:min(len(all), mostEntries)])}
	seen := map[string]bool{}
	for i := range min(len(f.entries), entriesForFields) {
		for _, field := range l.fieldsBeside(&f.entries[i]) {
			if !seen[field.String()] {
				seen[field.String()], f.fields = true, append(f.fields, field)
			}
		}
	}
	if l.timeFormat == "" { // a format describes the whole time, but cannot describe a fraction in another field
		f.findDateAndClock()
		f.findZone()
	}
	f.findFraction()
	s.hasUnreadClock = f.hasUnreadClock()
}

// values returns the text of a field in each entry.
func (f *partFinder) values(field *field) (values []string) {
	for _, e := range f.entries {
		values = append(values, string(f.valueOf(field, e.source, e.end)))
	}
	return values
}

func (f *partFinder) steps() stepCount { return (&candidate{occurrences: f.entries}).steps() }

// findDateAndClock looks for the other half of a time that is only a date or only a clock.
func (f *partFinder) findDateAndClock() {
	own := f.main.ownField()
	if own == nil || !isDateOnly(f.main.Properties) && f.kind != timeOfDay {
		return
	}
	for i := range f.fields {
		date, clock := own, &f.fields[i]
		if f.kind == timeOfDay {
			date, clock = clock, date
		}
		if !namesGoTogether(date.name(), clock.name()) {
			continue
		}
		var joined []pattern
		for _, e := range f.entries {
			e.text = slices.Clone(f.joinDateAndClock(date, clock, e.source))
			v, ok := f.parser.ParseLog(e.text, times.LogContext{})
			if ok && v.Length == len(e.text) && !isDateOnly(v.Properties) && kindOf(v.Properties).hasDay() {
				e.Value = v
				joined = append(joined, e)
			}
		}
		if len(joined) > 0 && nearlyAll(len(joined), len(f.entries)) {
			f.parts.date, f.parts.clock, f.entries = date, clock, joined
			f.main.Value, f.main.text = joined[0].Value, joined[0].text
			f.patterns, f.kind = f.patterns[:1], kindOf(f.main.Properties)
			return
		}
	}
}

// namesGoTogether reports whether two fields are named as the date and the clock of the same event are. That is
// so for start_date and start_time, but not for due_date and time.
func namesGoTogether(date, clock string) bool {
	stem := func(name string, words ...string) (_ string, found bool) {
		for _, word := range words {
			if before, after, found := strings.Cut(name, word); found {
				return strings.TrimPrefix(strings.TrimPrefix(before+after, "log"), "event"), true
			}
		}
		return "", false
	}
	dateStem, isDate := stem(date, "date", "day")
	clockStem, isClock := stem(clock, "timestamp", "timeofday", "time", "clock")
	return isDate && isClock && dateStem == clockStem
}

// zoneNames are the names of fields that hold nothing but a zone, as normalizeName gives them.
var zoneNames = []string{"tz", "tzname", "tzoffset", "timezone", "timezoneoffset", "zoneoffset", "utcoffset", "gmtoffset", "gmtoff"}

// findZone looks for the zone of a time that has none.
func (f *partFinder) findZone() {
	if f.main.Properties&times.Unzoned == 0 {
		return
	}
	for i := range f.fields {
		field := &f.fields[i]
		name := field.name()
		isNamedZone := slices.Contains(zoneNames, name)
		if !isNamedZone && name != "" && name != "zone" && name != "offset" || f.followsClock(field) {
			continue
		}
		var zoned []pattern
		present := 0
		for j, text := range f.values(field) {
			if text == "" || !isNamedZone && !isOffset(text) && !(name == "zone" && strings.Contains(text, "/")) {
				continue
			}
			present++
			if parser := f.parserFor([]byte(text)); parser != nil {
				e := f.entries[j]
				e.Value, _ = parser.ParseLog(e.text, times.LogContext{})
				zoned = append(zoned, e)
			}
		}
		breaksOrder := f.steps().isConvincing() && (&candidate{occurrences: zoned}).steps().direction() == unordered
		switch {
		case !nearlyAll(present, len(f.entries)):
		case nearlyAll(len(zoned), len(f.entries)) && !breaksOrder:
			f.parts.zone = field
			return
		case isNamedZone && f.parser.Zone() == nil:
			f.warnings = append(f.warnings, fmt.Errorf("line %d: %v may be the zone of the time, but is not used, because it cannot be read or would put the entries out of order; "+
				"name the zone with --time-zone", f.main.line, field))
			return
		}
	}
}

// followsClock reports whether a field is a word after another time, and so is at most that time's zone. Syslog
// may carry the lines of an access log, for example.
func (f *partFinder) followsClock(word *field) bool {
	if word.word == 0 || word.word == 1 || word.word == -1 {
		return false
	}
	before := field{word: word.word - cmp.Compare(word.word, 0)}
	return slices.ContainsFunc(f.values(&before), func(text string) bool { return strings.Count(text, ":") >= 2 })
}

// isOffset reports whether text is an offset that some zone has, such as +0200 or -03:30.
func isOffset(text string) bool {
	digits := strings.Replace(text, ":", "", 1)
	if len(digits) != len("+0200") || digits[0] != '+' && digits[0] != '-' || leadingDigits([]byte(digits[1:])) < 4 {
		return false
	}
	return digits[1:3] <= "14" && slices.Contains([]string{"00", "30", "45"}, digits[3:])
}

// findFraction looks for the fraction of a time that has only whole seconds.
func (f *partFinder) findFraction() {
	if isDateOnly(f.main.Properties) || slices.ContainsFunc(f.entries, func(e pattern) bool { return e.Nanos != 0 }) {
		return
	}
	for i := range f.fields {
		if unit, ok := f.fractionUnitOf(&f.fields[i]); ok {
			f.parts.fraction, f.parts.fractionUnit = &f.fields[i], unit
			return
		}
	}
	if f.main.anchor == inMember && f.main.path.Name() == "seconds" { // Protocol Buffers leave out a member that is 0
		f.parts.fraction, f.parts.fractionUnit = &field{path: f.main.path.Sibling("nanos")}, 1
	}
}

// fractionUnitOf reports whether a field has the fraction, and returns its timeParts.fractionUnit.
func (f *partFinder) fractionUnitOf(field *field) (unit uint32, ok bool) {
	ownName := ""
	if own := f.main.ownField(); own != nil {
		ownName = own.name()
	}
	ownStem, ownIsSeconds := cutSeconds(ownName)
	stem, unit, isSpelledOut := cutUnit(field.name())
	switch {
	case field.word == -1: // as in "10:00:01 123 INFO"
		unit = map[int]uint32{3: 1e6, 6: 1e3, 9: 1}[len(f.values(field)[0])]
		e := f.tryFraction(field, unit)
		return unit, unit != 0 && e.isCertain() && e.restarts
	case unit != 0 && (stem == "" || stem == ownStem || stem == ownName):
		e := f.tryFraction(field, unit)
		isNamedAfterTime := stem != "" || ownIsSeconds
		if e.valid > 0 && isSpelledOut && (isNamedAfterTime || !e.isContradicted()) || e.isCertain() {
			return unit, true
		}
	}
	// The whole time may be there once more. A time under any other name is more likely that of another event.
	if ownName == "" || !isStandardName(field.name()) && (unit == 0 || !isStandardName(stem)) {
		return 0, false
	}
	e := f.tryFraction(field, 0)
	return 0, e.hasFractions && nearlyAll(e.valid, len(f.entries)) && !e.isContradicted()
}

// cutSeconds removes a word for seconds from the end of a name, and reports whether there was one.
func cutSeconds(name string) (stem string, found bool) {
	for _, word := range []string{"ofsecond", "seconds", "second", "secs", "sec"} {
		if stem, found = strings.CutSuffix(name, word); found {
			break
		}
	}
	return stem, found
}

// cutUnit removes a unit such as nanos, usec or ms from the end of a name, and returns its nanoseconds, or 0 if
// there is none. A unit of two letters is not spelled out, and more often belongs to a duration.
func cutUnit(name string) (stem string, unit uint32, isSpelledOut bool) {
	name, hasSeconds := cutSeconds(name)
	hasS := false
	if !hasSeconds {
		name, hasS = strings.CutSuffix(name, "s")
	}
	for _, u := range []struct {
		word, letter string
		nanos        uint32
	}{{"nano", "n", 1}, {"micro", "u", 1e3}, {"milli", "m", 1e6}} {
		if stem, found := strings.CutSuffix(name, u.word); found {
			return stem, u.nanos, true
		}
		if stem, found := strings.CutSuffix(name, u.letter); found && (hasSeconds || hasS) {
			return stem, u.nanos, hasSeconds
		}
	}
	return "", 0, false
}

// fractionEvidence is what the sample shows if a field is read as the fraction.
type fractionEvidence struct {
	entries, valid int       // how many entries there are, and how many of them have a fraction in the field
	hasFractions   bool      // some fraction is not 0
	ties           stepCount // the steps between the fractions of entries in the same second
	restarts       bool      // the fraction falls at the start of some second, as a counter would not
	seconds        direction
}

func (f *partFinder) tryFraction(field *field, unit uint32) fractionEvidence {
	e := fractionEvidence{entries: len(f.entries), seconds: f.steps().direction()}
	var previous times.Instant
	for i, text := range f.values(field) {
		now := f.entries[i].Instant
		var ok bool
		if now.Nanos, ok = f.readFraction([]byte(text), unit, now.Seconds); !ok {
			continue
		}
		step := cmp.Compare(now.Nanos, previous.Nanos)
		if e.valid > 0 && now.Seconds == previous.Seconds {
			e.ties.add(step)
		} else if e.valid > 0 && step == -int(e.seconds) {
			e.restarts = true
		}
		e.valid, e.hasFractions, previous = e.valid+1, e.hasFractions || now.Nanos != 0, now
	}
	return e
}

// isCertain reports whether the field puts many ties in the same order as the seconds.
func (e fractionEvidence) isCertain() bool {
	return e.valid == e.entries && e.ties.isConvincing() && e.ties.direction() == e.seconds
}

// isContradicted reports whether the entries are in order by their seconds, but their ties are not by the field.
func (e fractionEvidence) isContradicted() bool {
	return e.seconds != unordered && e.ties.total() >= convincingSteps && e.ties.direction() != e.seconds
}

// hasUnreadClock reports whether the time is only a date, which many entries share, while something like a clock
// varies between them.
func (f *partFinder) hasUnreadClock() bool {
	if !isDateOnly(f.main.Properties) || 2*f.steps().total() >= len(f.entries)-1 {
		return false
	}
	varies := func(values []string) bool { return !slices.Contains(values, "") && len(slices.Compact(values)) > 1 }
	clock := regexp.MustCompile(`\b([01]?\d|2[0-3])[:h][0-5]\d\b`)
	var clocks []string
	for _, e := range f.entries {
		clocks = append(clocks, string(clock.Find(e.source)))
	}
	return varies(clocks) || slices.ContainsFunc(f.fields, func(field field) bool {
		return slices.Contains([]string{"time", "clock", "hour", "timeofday"}, field.name()) && varies(f.values(&field))
	})
}
