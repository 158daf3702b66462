package logs

import (
	"fmt"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A watch is what a reader remembers in order to warn of an order that may be wrong.
type watch struct {
	above   times.Instant // the time of the entry before
	entries bool          // there has been one
	strays  int           // the lines with a stray time since then
	span    TimeRange
}

// inspect looks at the time of an entry.
func (r *reader) inspect() error {
	t, w := r.timeline, &r.watch
	step := t.Compare(w.above)
	if r.descends() {
		step = -step
	}
	if step < 0 && w.entries {
		r.inspectStepBack()
	}
	w.above, w.entries, w.strays = t.Instant, true, 0
	if t.fresh {
		return r.inspectFresh()
	}
	return nil
}

func (r *reader) inspectStepBack() {
	const minute = 60
	now, above := r.timeline.Seconds, r.watch.above.Seconds
	switch {
	case r.Checking:
	case r.Merging:
		r.warn(&r.disorder, "the entry is out of order, and a merge leaves it so; to sort, leave out -m")
	case r.kind == timeOfDay && above-now > day/2:
		r.warn(&r.restart, "the times have no date, so those after midnight go before those of the evening; sort each day by itself")
	case r.kind == uptime && above-now > minute && now < above/2:
		r.warn(&r.restart, "the seconds start again, so the entries of two starts are mixed; sort each by itself")
	}
}

func (r *reader) inspectFresh() error {
	t := r.timeline
	traits := t.value.Properties
	if fits := t.value.Orders(); fits != 0 && fits&t.orders == 0 {
		return r.contradiction(fits)
	}
	if !r.kind.hasDay() {
		return nil
	}
	r.watch.span.add(t.Seconds)
	if r.values.ReportsTime(0, traits) {
		r.values.NoteZone(r.in, 0, value.TimeExample{Line: r.line, Text: t.text, Subject: fmt.Sprintf("%.60q", t.text), Properties: traits})
	}
	if traits&times.NoSuchDay != 0 {
		r.warn(&r.leapDay, fmt.Sprintf("%.60q is no day of %d, the year that the input seems to be from"+setYear, t.text, t.calendar.year))
	}
	if r.kind == yearless && r.in.Modified.IsZero() && t.Time().After(r.Now().Add(grace)) {
		r.warn(&r.future, fmt.Sprintf("%.60q comes out in the future, so the input began before the year that it was given; "+
			"to have its years counted back from its end, give it as a file, or sort it", t.text))
	}
	return nil
}

const setYear = "; years come from the file's modification time, which touch -d sets"

// contradiction returns the error for a date that cannot be read in the input's order.
func (r *reader) contradiction(fits times.DateOrders) error {
	t := r.timeline
	switch {
	case r.order != 0:
		return fmt.Errorf("line %d: %.60q is no date in the --date-order %v", r.line, t.text, r.order)
	case t.orders != 0:
		return fmt.Errorf("line %d: %.60q can only be %v, but other dates are %v; choose with --date-order", r.line, t.text, fits, t.orders)
	}
	return fmt.Errorf("line %d: %.60q is a date of numbers, unlike those above it; give their order with --date-order", r.line, t.text)
}

// inspectStray warns of a line that goes with the entry above, though it looks like one itself.
func (r *reader) inspectStray(s *sighting) {
	const many = 10
	p := &r.patterns[0]
	if r.stray.Given() {
		return
	}
	if !kindOf(s.Properties).hasDay() && r.kind.hasDay() {
		if s.afterDate && s.start <= p.end {
			r.warn(&r.stray, fmt.Sprintf("the date before %.60q cannot be read; such lines start no entry", s.text))
		}
		return
	}
	r.watch.strays++
	mayBeMoved := r.timeline.isNear(s.Value) && (p.anchor != atStart || s.depth == 1)
	alike := s.form == p.form && !s.indented && (s.depth == p.depth || mayBeMoved)
	if !s.endsLine && (s.isHeading() || alike || r.watch.strays >= many) {
		r.warn(&r.stray, fmt.Sprintf("%.60q is not written or placed as the time in line %d is; such lines start no entry, "+
			"so give each kind of log as an input of its own, or say where the time is with -k or --by", s.text, p.line))
	}
}

// warn gives a warning about the latest line.
func (r *reader) warn(w *format.Warning, problem string) {
	if !w.Given() {
		w.ForInput(r.in, fmt.Errorf("line %d: %s", r.line, problem))
	}
}
