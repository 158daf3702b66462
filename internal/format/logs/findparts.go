package logs

import (
	"bytes"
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
	entries []pattern // the main candidate's first matches; findDateAndClock replaces their times by whole ones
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
		values := f.zoneValues(field)
		if values == nil {
			continue
		}
		if f.isZoneOfTime(field, values) {
			f.parts.zone = field
			return
		}
		if slices.Contains(zoneNames, field.name()) && f.parser.Zone() == nil {
			f.warnings = append(f.warnings, fmt.Errorf("line %d: %v is not used, though it may be the zone of the time; "+
				"name the zone with --time-zone", f.main.line, field))
			return
		}
	}
}

// zoneValues returns a field's values if nearly all entries have one that may be a zone, and otherwise nil. Any value
// may be under a name such as tz. The names zone and offset have other uses, and need a value such as +0200 or
// Europe/Berlin. A word without a name must be an offset.
func (f *partFinder) zoneValues(field *field) []string {
	var mayBeZone func(string) bool
	switch name := field.name(); {
	case slices.Contains(zoneNames, name):
		mayBeZone = func(text string) bool { return text != "" }
	case name == "zone" || name == "offset":
		mayBeZone = func(text string) bool { return isOffset(text) || strings.Contains(text, "/") }
	case name == "" && !f.followsClock(field):
		mayBeZone = isOffset
	default:
		return nil
	}
	values, count := f.values(field), 0
	for _, text := range values {
		if mayBeZone(text) {
			count++
		}
	}
	if !nearlyAll(count, len(values)) {
		return nil
	}
	return values
}

// isZoneOfTime reports whether a field, which has the given values, is the zone of the entries' own times. It
// might as well be the zone of some user.
func (f *partFinder) isZoneOfTime(field *field, values []string) bool {
	zoned := new(candidate)
	for i, e := range f.entries {
		if parser := f.parserFor([]byte(values[i])); parser != nil {
			e.Value, _ = parser.ParseLog(e.text, times.LogContext{})
			zoned.occurrences = append(zoned.occurrences, e)
		}
	}
	with, without := zoned.steps(), f.steps()
	switch {
	case !nearlyAll(len(zoned.occurrences), len(f.entries)):
		return false
	case with.isConvincing() != without.isConvincing():
		return with.isConvincing()
	case slices.Contains(zoneNames, field.name()) && isOffset(values[0]): // loggers write offsets, and users choose places
		return true
	}
	isOutsideMessage := f.main.ownField() != nil || f.isNextToTime(field, 2)
	return isOutsideMessage && len(slices.Compact(values)) == 1
}

// isNextToTime reports whether a field comes before the time of the first entry, or is among a number of fields
// or words after it.
func (f *partFinder) isNextToTime(field *field, reach int) bool {
	e := &f.entries[0]
	switch {
	case field.path != nil:
		member, found := f.json.Find(e.source, field.path)
		return found && (member.Start < e.start || bytes.Count(e.source[e.end:member.Start], []byte(",")) <= reach)
	case field.marker != "":
		return endOfName(e.source[:skipWords(e.source, skipAttached(e.source, e.end), reach)], field.marker) >= 0
	}
	return field.word >= -reach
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
		field := &f.fields[i]
		if unit := cmp.Or(f.unitOfNamedFraction(field), f.unitOfUnnamedFraction(field)); unit != 0 {
			f.parts.fraction, f.parts.fractionUnit = field, unit
			return
		}
		if f.repeatsTimeWithFraction(field) {
			f.parts.fraction, f.parts.fractionUnit = field, wholeTime
			return
		}
	}
	if f.main.anchor == inMember && f.main.path.Name() == "seconds" { // Protocol Buffers leave out a member that is 0
		f.parts.fraction, f.parts.fractionUnit = &field{path: f.main.path.Sibling("nanos")}, 1
	}
}

// unitOfNamedFraction returns the unit of a field whose name says that it is the fraction, or 0. The more likely the
// name is to be that of a duration, the more evidence is needed.
func (f *partFinder) unitOfNamedFraction(field *field) uint32 {
	ownName := ""
	if own := f.main.ownField(); own != nil {
		ownName = own.name()
	}
	ownStem, ownIsSeconds := cutSeconds(ownName)
	stem, unit, isSpelledOut := cutUnit(field.name())
	if unit == 0 || stem != "" && stem != ownStem && stem != ownName { // such as elapsed_ms
		return 0
	}
	e := f.tryFraction(field, unit)
	var isFraction bool
	switch {
	case isSpelledOut && (stem != "" || ownIsSeconds): // timestampNanos, or nanos beside seconds
		isFraction = true
	case isSpelledOut && (unit == 1 || f.isNextToTime(field, 1)): // few programs log durations as plain nanos
		isFraction = !e.isContradicted()
	case f.isNextToTime(field, 1): // ms, directly beside the time
		isFraction = e.tieSteps.total() > 0 && !e.isContradicted()
	case !isSpelledOut: // ms, somewhere in the message
		isFraction = e.isCertain()
	default: // millis, somewhere in the message
		isFraction = e.tieSteps.total() > 0 && e.tieSteps.isStrict() && e.tieSteps.direction() == e.secondsDirection
	}
	if !isFraction || e.withFraction == 0 {
		return 0
	}
	return unit
}

// unitOfUnnamedFraction returns the unit of a fraction that follows the time as a word of its own, as in
// "10:00:01 123 INFO". For any other field it returns 0.
func (f *partFinder) unitOfUnnamedFraction(field *field) uint32 {
	if field.word != -1 {
		return 0
	}
	unitOfDigits := map[int]uint32{3: 1e6, 6: 1e3, 9: 1}
	values := f.values(field)
	unit := unitOfDigits[len(values[0])]
	e := f.tryFraction(field, unit)
	// If the log is in no order, only the padding of a value such as 005 shows that it is a fraction.
	isPadded := slices.ContainsFunc(values, func(text string) bool { return strings.HasPrefix(text, "0") })
	fitsUnorderedLog := e.secondsDirection == unordered && e.withFraction == e.entries && isPadded
	if e.isCertain() && e.restarts || fitsUnorderedLog {
		return unit
	}
	return 0
}

// repeatsTimeWithFraction reports whether a field has the whole time once more, with a fraction. It needs a name
// such as eventtime or timestamp_ms, since a time under any other name is more likely that of another event.
func (f *partFinder) repeatsTimeWithFraction(field *field) bool {
	stem, _, _ := cutUnit(field.name())
	if f.main.ownField() == nil || !isStandardName(field.name()) && !isStandardName(stem) {
		return false
	}
	e := f.tryFraction(field, wholeTime)
	return e.hasNonzero && nearlyAll(e.withFraction, e.entries) && !e.isContradicted()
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
	entries          int       // how many entries there are
	withFraction     int       // how many of them have a valid fraction in the field
	hasNonzero       bool      // some fraction is not 0
	tieSteps         stepCount // the steps between the fractions of entries in the same second
	restarts         bool      // the fraction starts again with some new second, as a counter would not
	secondsDirection direction // that of the entries' whole seconds
	secondsVary      bool      // not all entries are in the same second
}

func (f *partFinder) tryFraction(field *field, unit uint32) fractionEvidence {
	steps := f.steps()
	e := fractionEvidence{entries: len(f.entries), secondsDirection: steps.direction(), secondsVary: steps.total() > 0}
	var previous times.Instant
	for i, text := range f.values(field) {
		now := f.entries[i].Instant
		var ok bool
		if now.Nanos, ok = f.readFraction([]byte(text), unit, now.Seconds); !ok {
			continue
		}
		step := cmp.Compare(now.Nanos, previous.Nanos)
		if e.withFraction > 0 && now.Seconds == previous.Seconds {
			e.tieSteps.add(step)
		} else if e.withFraction > 0 && step == -int(e.secondsDirection) {
			e.restarts = true
		}
		e.withFraction, e.hasNonzero, previous = e.withFraction+1, e.hasNonzero || now.Nanos != 0, now
	}
	return e
}

// isCertain reports whether the field puts many ties in the same order as the seconds.
func (e fractionEvidence) isCertain() bool {
	return e.withFraction == e.entries && e.tieSteps.isConvincing() && e.tieSteps.direction() == e.secondsDirection
}

// isContradicted reports whether the entries are in order by their seconds, but their ties are not by the field.
// If all entries are in one second, nothing shows that the log is in order, and it may just need sorting.
func (e fractionEvidence) isContradicted() bool {
	isOrdered := e.secondsVary && e.secondsDirection != unordered
	return isOrdered && e.tieSteps.total() > 0 && e.tieSteps.direction() != e.secondsDirection
}

// hasUnreadClock reports whether the time is only a date, which many entries share, while something like a clock
// varies between them.
func (f *partFinder) hasUnreadClock() bool {
	mostlyTies := 2*f.steps().total() < len(f.entries)-1
	if !isDateOnly(f.main.Properties) || !mostlyTies {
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
