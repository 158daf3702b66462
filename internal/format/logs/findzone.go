package logs

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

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
