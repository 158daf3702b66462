package logs

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// lastWriteTime returns the latest time that an entry of the input can have: a file's modification
// time, or the present for a pipe.
func (r *reader) lastWriteTime() time.Time {
	if r.in.Modified.IsZero() {
		return r.Now()
	}
	return r.in.Modified
}

// A yearReading is the result of counting an input's years on the assumption that it runs in one direction.
type yearReading struct {
	counter yearCounter
	steps   stepCount
	hasGap  bool // more than four weeks lie between the entries on either side of some New Year

	latest                yearCounter // the counter as it was at the latest time
	latestBeforeExcursion yearCounter
}

// provisionalYear is the year of the first entry while years are counted. It is far from both ends of the
// range of valid years.
const provisionalYear = 5000

func newYearReading(d direction) *yearReading {
	return &yearReading{counter: yearCounter{year: provisionalYear, direction: d, strays: map[int64]bool{}}}
}

// add takes the position of the next entry.
func (y *yearReading) add(position int64) {
	before := y.counter
	c := &y.counter
	if c.advance(position) {
		y.latest = y.latestBeforeExcursion
	} else if before.started {
		y.steps.add(cmp.Or(cmp.Compare(c.year, before.year), cmp.Compare(position, before.position)))
	}
	if c.year != before.year && abs(shortestStep(before.position, position, year)) > 4*week {
		y.hasGap = true
	}
	if c.excursion != before.excursion {
		y.latestBeforeExcursion = y.latest
	}
	if c.isAfter(y.latest) && !c.atStray() {
		y.latest = *c
	}
}

// finish is called at the end of the input, which was last written to at the given time. That time shows
// whether an excursion at the end is of strays.
func (y *yearReading) finish(written time.Time) {
	c := &y.counter
	if e := c.excursion; e != nil && c.direction == forwards && isUnsetClock(e.to) && !isJump(e.from, positionOf(written)) {
		c.strays[e.to], y.latest = true, y.latestBeforeExcursion
	}
}

// inferYears returns a yearCounter that is set to the year of the input's first entry, and to the direction
// in which the input runs. The year is chosen so that the input's latest entry is as late as lastWriteTime
// allows. s may be nil.
func (r *reader) inferYears(orders times.DateOrders, s *search) (yearCounter, error) {
	const earliestYear = 1970
	forward, backward, err := r.countYears(orders, s)
	if err != nil {
		return yearCounter{}, err
	}
	y := forward
	// A merge or a check is told the direction by -r.
	if r.descends() || !r.IsStreaming() && backward.steps.direction() == backwards && backward.steps.up < forward.steps.down {
		y = backward
	}
	y.finish(r.lastWriteTime())

	const hint = "; to treat them all as one year, sort without --log, by a key with the ordering t"
	first := provisionalYear + latestYear(y.latest.position, r.lastWriteTime()) - y.latest.year
	newYears := y.latest.year - provisionalYear
	if first < earliestYear {
		return yearCounter{}, fmt.Errorf("the times have no year, and go back by more than half a year %d times, so they are not in the order in which they were written"+hint, newYears)
	}
	switch {
	case r.IsStreaming():
	case newYears > 0 && y.steps.total() >= convincingSteps && 4*y.steps.down > y.steps.total():
		r.yearsWarning.ForInput(r.in, errors.New("the times have no year and are far from in order, so a step back that was taken for a New Year may not be one"+hint))
	case y == backward && y.hasGap && len(y.counter.strays) == 0 && !y.steps.isConvincing():
		r.yearsWarning.ForInput(r.in, errors.New("the times have no year, and are taken to run backwards across a New Year, though there are few of them"+hint))
	}
	return yearCounter{year: first, direction: y.counter.direction, strays: y.counter.strays}, nil
}

// countYears reads ahead, and counts the input's years in both directions.
func (r *reader) countYears(orders times.DateOrders, s *search) (forward, backward *yearReading, err error) {
	t := newTimeTracker(r.timeLayout, orders)
	forward, backward = newYearReading(forwards), newYearReading(backwards)
	visit := func() bool {
		if !forward.counter.started || t.Seconds != forward.counter.position { // busy logs have many entries in a second
			forward.add(t.Seconds)
			backward.add(t.Seconds)
		}
		return true
	}
	if s != nil && s.coversAllDays(orders) {
		for _, p := range s.probes {
			visitText(t, p.text, visit)
		}
		return forward, backward, nil
	}
	if s != nil {
		s.probes = nil // their years would be in doubt
	}
	if r.mayReadToEnd(r.in) {
		err = r.prescan(t, visit)
	}
	// A prescan finds nothing if the file has been truncated since the sample was read.
	if !forward.counter.started {
		visitText(t, r.sampled.text, visit)
	}
	return forward, backward, err
}
