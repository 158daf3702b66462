package logs

import (
	"regexp"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// This file looks for the fields that complete the main pattern's time (see parts.go). A field's name, or the form
// of its values, suggests that it is such a part. The order of the sample then has to agree, because the same
// name may stand for something else, such as a user's zone or a request's duration. findzone.go and findfraction.go
// have the rules for those two parts.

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
