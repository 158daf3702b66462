package logs

import (
	"fmt"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A history is what a reader remembers about earlier lines, to warn if the output's order may be
// wrong.
type history struct {
	previous        times.Instant // the time of the previous entry
	hasPrevious     bool          // there has been an entry
	unexpectedTimes int           // the lines with an unexpected time since the previous entry
	timeRange       TimeRange

	hasEntryThatGoesLast bool // there has been an entry without a time, which sorts after all those with one
}

// validateEntry gives any warning or error that the latest entry's time calls for.
func (r *reader) validateEntry() error {
	t, h := r.tracker, &r.history
	step := t.Compare(h.previous)
	if r.descends() {
		step = -step
	}
	if step < 0 && h.hasPrevious {
		r.warnOutOfOrder()
		r.noteLateEntry(t.Instant, h.previous)
	}
	if !r.kind.hasDay() && h.hasPrevious && !r.IsStreaming() {
		r.warnIfRestarted()
	}
	h.previous, h.hasPrevious, h.unexpectedTimes = t.Instant, true, 0
	if t.fullyParsed {
		return r.validateParsedTime()
	}
	return nil
}

// warnOutOfOrder is called for an entry that sorts before the previous one.
func (r *reader) warnOutOfOrder() {
	if r.Merging {
		r.warn(&r.disorderWarning, "the entry is out of order, and a merge does not reorder it; to sort, leave out -m")
	}
}

// warnIfRestarted warns if times without a date seem to have started again, on another day or after a reboot.
func (r *reader) warnIfRestarted() {
	now, previous := r.tracker.Seconds, r.history.previous.Seconds
	if r.sampleSteps.isConvincing() && r.sampleSteps.direction() == backwards {
		now, previous = previous, now
	}
	usualFall := int64(day / 2)
	if r.sampleSteps.isConvincing() {
		usualFall = hour
	}
	switch {
	case r.kind == timeOfDay && previous-now > usualFall:
		r.warn(&r.restartWarning, "the times have no date and go back by hours, so entries of different days may be mixed; sort each day separately")
	case r.kind == uptime && previous-now > minute && now < previous/2:
		r.warn(&r.restartWarning, "the seconds since startup start again, so entries from before and after a restart are mixed; sort each part separately")
	}
}

// validateParsedTime checks the date, zone and year of a time that was parsed in full. A time from a
// cache shares them with one that has been checked already.
func (r *reader) validateParsedTime() error {
	t := r.tracker
	props := t.value.Properties
	if fits := t.value.Orders(); fits != 0 && fits&t.orders == 0 {
		return r.dateOrderError(fits)
	}
	r.warnOfSurprise()
	if !r.kind.hasDay() {
		return nil
	}
	r.history.timeRange.add(t.Seconds)
	if props&times.Unzoned != 0 {
		r.warnOfUnknownZone(t.text)
	}
	if r.hasOwnZone {
		props &^= times.Unzoned // the user has named the zone, so no warning need ask for it
	}
	if timeKey := len(r.groupKeys); r.values.ReportsTime(timeKey, props) {
		r.values.NoteZone(r.in, timeKey, value.TimeExample{Line: r.lineNumber(), Text: t.text, Subject: fmt.Sprintf("%.60q", t.text), Properties: props})
	}
	if props&times.NoSuchDay != 0 {
		r.warn(&r.leapDayWarning, fmt.Sprintf("%.60q does not exist in %d, the year inferred for it"+yearHint, t.text, t.years.year))
	}
	if r.kind == yearless && r.in.Modified.IsZero() && t.Time().After(r.Now().Add(maxZoneDifference)) {
		r.warn(&r.futureWarning, fmt.Sprintf("%.60q would be in the future, so the year assumed for the start of the input is too late; "+
			"to count years back from the end of the input, give it as a file, or sort it instead", t.text))
	}
	return nil
}

func (r *reader) warnOfSurprise() {
	switch t := r.tracker; t.surprise {
	case strayTime:
		r.warn(&r.strayWarning, fmt.Sprintf("%.60q is far from the times around it, as if a clock had not been set yet; "+
			"such entries are given the time of the entry above", t.text))
	case afterStrays:
		r.warn(&r.strayWarning, fmt.Sprintf("the entries just above %.60q are far from the times around them, as if a clock had not been set yet, "+
			"and may have been misplaced; to keep them in place, leave out -m", t.text))
	case afterMidnight:
		r.warn(&r.restartWarning, fmt.Sprintf("the times have no date, so a midnight is assumed to lie between %.60q and the entry above, "+
			"and all inputs are assumed to start on the same day; to sort by the clock alone, use a key with the ordering t instead of --log", t.text))
	}
}

const yearHint = "; years come from the file's modification time, which touch -d sets"

// dateOrderError returns the error for a date that is valid only in the orders fits, which do not
// include the input's order.
func (r *reader) dateOrderError(fits times.DateOrders) error {
	t := r.tracker
	switch {
	case r.dateOrder != 0:
		return fmt.Errorf("line %d: %.60q is not a valid date with --date-order=%v", r.lineNumber(), t.text, r.dateOrder)
	case t.orders != 0:
		return fmt.Errorf("line %d: %.60q can only be %v, but other dates are %v; choose with --date-order", r.lineNumber(), t.text, fits, t.orders)
	}
	return fmt.Errorf("line %d: %.60q is a numeric date, unlike those above it; give the order of day and month with --date-order", r.lineNumber(), t.text)
}

// warnUnexpectedTime is called for a time in a line that starts no entry. It warns if the line
// looks like an entry all the same, since it will be sorted with the entry above.
func (r *reader) warnUnexpectedTime(match *timeMatch) {
	const many = 10
	p := &r.patterns[0]
	if r.unexpectedTimeWarning.Given() {
		return
	}
	if !kindOf(match.Properties).hasDay() && r.kind.hasDay() {
		if match.afterDate && match.start <= p.end {
			r.warn(&r.unexpectedTimeWarning, fmt.Sprintf("the date before %.60q cannot be read, so lines like this stay with the entry above", match.text))
		}
		return
	}
	r.history.unexpectedTimes++
	mayBeMoved := r.tracker.isNearPrevious(match.Value) && (p.anchor != atStart || match.wordsBefore == 1)
	alike := match.notation == p.notation && !match.indented && (match.wordsBefore == p.wordsBefore || mayBeMoved)
	if !match.endsLine && (match.looksLikeEntryTime() || alike || r.history.unexpectedTimes >= many) {
		r.warn(&r.unexpectedTimeWarning, fmt.Sprintf("%.60q differs in form or position from the time in line %d, so lines like this stay with the entry above; "+
			"give each kind of log as a separate input, or say where the time is with -k or --by", match.text, p.line))
	}
}

// warn gives a warning about the latest line, unless w has been given already.
func (r *reader) warn(w *format.Warning, problem string) { r.warnAt(0, w, problem) }

// warnAt is like warn for the line at a distance from the latest, which is negative for an earlier line.
func (r *reader) warnAt(distance int, w *format.Warning, problem string) {
	if !w.Given() {
		w.ForInput(r.in, fmt.Errorf("line %d: %s", r.lineNumber()+distance, problem))
	}
}
