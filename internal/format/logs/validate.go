package logs

import (
	"fmt"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A history is what a reader remembers in order to warn of an order that may be wrong.
type history struct {
	previous        times.Instant // the time of the entry before
	hasPrevious     bool          // there has been one
	unexpectedTimes int           // the lines with a stray time since then
	timeRange       TimeRange
}

// validateEntry looks at the time of an entry.
func (r *reader) validateEntry() error {
	t, h := r.tracker, &r.history
	step := t.Compare(h.previous)
	if r.descends() {
		step = -step
	}
	if step < 0 && h.hasPrevious {
		r.warnOutOfOrder()
	}
	h.previous, h.hasPrevious, h.unexpectedTimes = t.Instant, true, 0
	if t.fullyParsed {
		return r.validateParsedTime()
	}
	return nil
}

func (r *reader) warnOutOfOrder() {
	const minute = 60
	now, previous := r.tracker.Seconds, r.history.previous.Seconds
	switch {
	case r.Checking:
	case r.Merging:
		r.warn(&r.disorderWarning, "the entry is out of order, and a merge leaves it so; to sort, leave out -m")
	case r.kind == timeOfDay && previous-now > day/2:
		r.warn(&r.restartWarning, "the times have no date, so those after midnight go before those of the evening; sort each day by itself")
	case r.kind == uptime && previous-now > minute && now < previous/2:
		r.warn(&r.restartWarning, "the seconds start again, so the entries of two starts are mixed; sort each by itself")
	}
}

func (r *reader) validateParsedTime() error {
	t := r.tracker
	props := t.value.Properties
	if fits := t.value.Orders(); fits != 0 && fits&t.orders == 0 {
		return r.dateOrderError(fits)
	}
	if !r.kind.hasDay() {
		return nil
	}
	r.history.timeRange.add(t.Seconds)
	if r.values.ReportsTime(0, props) {
		r.values.NoteZone(r.in, 0, value.TimeExample{Line: r.line, Text: t.text, Subject: fmt.Sprintf("%.60q", t.text), Properties: props})
	}
	if props&times.NoSuchDay != 0 {
		r.warn(&r.leapDayWarning, fmt.Sprintf("%.60q is no day of %d, the year that the input seems to be from"+yearHint, t.text, t.years.year))
	}
	if r.kind == yearless && r.in.Modified.IsZero() && t.Time().After(r.Now().Add(maxZoneDifference)) {
		r.warn(&r.futureWarning, fmt.Sprintf("%.60q comes out in the future, so the input began before the year that it was given; "+
			"to have its years counted back from its end, give it as a file, or sort it", t.text))
	}
	return nil
}

const yearHint = "; years come from the file's modification time, which touch -d sets"

// dateOrderError returns the error for a date that cannot be read in the input's order.
func (r *reader) dateOrderError(fits times.DateOrders) error {
	t := r.tracker
	switch {
	case r.dateOrder != 0:
		return fmt.Errorf("line %d: %.60q is no date in the --date-order %v", r.line, t.text, r.dateOrder)
	case t.orders != 0:
		return fmt.Errorf("line %d: %.60q can only be %v, but other dates are %v; choose with --date-order", r.line, t.text, fits, t.orders)
	}
	return fmt.Errorf("line %d: %.60q is a date of numbers, unlike those above it; give their order with --date-order", r.line, t.text)
}

// warnUnexpectedTime warns of a line that goes with the entry above, though it looks like one itself.
func (r *reader) warnUnexpectedTime(match *timeMatch) {
	const many = 10
	p := &r.patterns[0]
	if r.unexpectedTimeWarning.Given() {
		return
	}
	if !kindOf(match.Properties).hasDay() && r.kind.hasDay() {
		if match.afterDate && match.start <= p.end {
			r.warn(&r.unexpectedTimeWarning, fmt.Sprintf("the date before %.60q cannot be read; such lines start no entry", match.text))
		}
		return
	}
	r.history.unexpectedTimes++
	mayBeMoved := r.tracker.isNearPrevious(match.Value) && (p.anchor != atStart || match.wordsBefore == 1)
	alike := match.form == p.form && !match.indented && (match.wordsBefore == p.wordsBefore || mayBeMoved)
	if !match.endsLine && (match.looksLikeEntryTime() || alike || r.history.unexpectedTimes >= many) {
		r.warn(&r.unexpectedTimeWarning, fmt.Sprintf("%.60q is not written or placed as the time in line %d is; such lines start no entry, "+
			"so give each kind of log as an input of its own, or say where the time is with -k or --by", match.text, p.line))
	}
}

// warn gives a warning about the latest line.
func (r *reader) warn(w *format.Warning, problem string) {
	if !w.Given() {
		w.ForInput(r.in, fmt.Errorf("line %d: %s", r.line, problem))
	}
}
