package logs

import (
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

// inferYears returns a yearCounter that is set to the year of the input's first entry. That year is
// chosen so that the input's latest entry is as late as lastWriteTime allows.
func (r *reader) inferYears(orders times.DateOrders) (yearCounter, error) {
	const provisional = 5000 // far from both ends of the range of valid years
	const earliestYear = 1970
	start := yearCounter{year: provisional, backwards: r.descends()}
	t := newTimeTracker(r.timeLayout, orders, start)
	var latest yearCounter
	visit := func() bool {
		if t.years.isAfter(latest) {
			latest = t.years
		}
		return true
	}
	// The sampled text is always counted, because the file may have been truncated since it was
	// read.
	visitText(t, r.sampled.text, visit)
	var err error
	mayWaitForEnd := !r.IsStreaming() || !r.in.Modified.IsZero() // a merge or a check of a pipe may not
	if mayWaitForEnd && !r.sampled.reachesEOF {
		t = newTimeTracker(r.timeLayout, orders, start)
		err = r.prescan(t, visit)
	}
	start.year += latestYear(latest.position, r.lastWriteTime()) - latest.year
	if err == nil && start.year < earliestYear {
		err = fmt.Errorf("the times have no year, and go back by more than half a year %d times, so they are not in the order in which they were written; "+
			"to treat them all as one year, sort without --log, by a key with the ordering t", latest.year-provisional)
	}
	return start, err
}
