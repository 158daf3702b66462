package logs

import (
	"cmp"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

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
