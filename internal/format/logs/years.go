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
	counter       yearCounter
	steps         stepCount
	hasNewYearGap bool // more than four weeks lie between the entries on either side of some New Year

	latest                yearCounter // the counter as it was at the latest time that is no stray
	latestBeforeExcursion yearCounter // what latest returns to if the counter's excursion turns out to be of strays
}

// provisionalYear is the year of the first entry while years are counted. It is far from both ends of the
// range of valid years.
const provisionalYear = 5000

func newYearReading(d direction) *yearReading {
	return &yearReading{counter: yearCounter{year: provisionalYear, direction: d, strays: map[int64]bool{}}}
}

// add takes the position of the next entry.
func (y *yearReading) add(position int64) {
	c := &y.counter
	before := *c
	foundStrays := c.advance(position)
	switch {
	case foundStrays:
		y.latest = y.latestBeforeExcursion
	case before.started:
		y.steps.add(cmp.Or(cmp.Compare(c.year, before.year), cmp.Compare(position, before.position)))
	}
	if c.year != before.year && abs(shortestStep(before.position, position, fullYear)) > 4*week {
		y.hasNewYearGap = true
	}
	if startsExcursion := c.excursion != nil && c.excursion != before.excursion; startsExcursion {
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

// newYears returns how many New Years lie between the first entry and the latest.
func (y *yearReading) newYears() int { return y.latest.year - provisionalYear }

// weakness returns the reason, if there is one, why the count of years may well be wrong.
func (y *yearReading) weakness() string {
	isManyDown := 4*y.steps.down > y.steps.total() // twice what an ordered log may have, so that few draw the warning
	switch {
	case y.counter.direction == forwards && y.newYears() > 0 && y.steps.total() >= convincingSteps && isManyDown:
		return "the times have no year and are far from in order, so a step back that was taken for a New Year may not be one"
	case y.counter.direction == backwards && y.hasNewYearGap && len(y.counter.strays) == 0 && !y.steps.isConvincing():
		return "the times have no year, and are taken to run backwards across a New Year, though there are few of them"
	}
	return ""
}

// inferYears returns a yearCounter that is set to the year of the input's first entry, and to the direction
// in which the input runs. The year is chosen so that the input's latest entry is as late as lastWriteTime
// allows. If the input is being searched (see seek.go), only the probes of s are read; otherwise s is nil.
func (r *reader) inferYears(orders times.DateOrders, s *search) (yearCounter, error) {
	const earliestYear = 1970
	const hint = "; to treat them all as one year, sort without --log, by a key with the ordering t"
	forward, backward, err := r.countYears(orders, s)
	if err != nil {
		return yearCounter{}, err
	}
	runsBackwards := backward.steps.direction() == backwards && backward.steps.up < forward.steps.down
	if r.IsStreaming() { // a merge or a check is told the direction by -r
		runsBackwards = r.descends()
	}
	y := forward
	if runsBackwards {
		y = backward
	}
	y.finish(r.lastWriteTime())

	start := yearCounter{year: latestYear(y.latest.position, r.lastWriteTime()) - y.newYears(), direction: y.counter.direction, strays: y.counter.strays}
	if start.year < earliestYear {
		return yearCounter{}, fmt.Errorf("the times have no year, and go back by more than half a year %d times, so they are not in the order in which they were written"+hint, y.newYears())
	}
	if weakness := y.weakness(); weakness != "" && !r.IsStreaming() { // a merge or a check reports disorder itself
		r.yearsWarning.ForInput(r.in, errors.New(weakness+hint))
	}
	if s != nil {
		start.longestGap = longestProbeGap
	}
	return start, nil
}

// countYears reads ahead, and counts the input's years in both directions. s is as for inferYears.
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
	switch {
	case s != nil:
		for _, p := range s.probes {
			visitText(t, p.text, visit)
		}
	case r.mayReadToEnd(r.in):
		err = r.prescan(t, visit)
	}
	// The sample has to do for a pipe in a merge, and for a file that has been truncated since it was sampled.
	if !forward.counter.started {
		visitText(t, r.sampled.text, visit)
	}
	return forward, backward, err
}
