package logs

import (
	"fmt"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A filter is the part of a reader that applies --since and --until. An entry outside their window is dropped
// as it is read, and never reaches the engine.
//
// The inputs of a merge are in order, so a merge need not read what follows the window. But real logs are only
// nearly in order. The reader therefore goes a little further, and reads everything if it has seen much disorder.
type filter struct {
	timeWindow
	side side // of the latest entry

	mayStopEarly   bool
	entriesPastEnd int           // how many entries in a row have followed the window
	furthest       times.Instant // the time of the entry that sorts last among those that an earlier entry has followed
	hasLateEntries bool          // furthest is set
}

const (
	// enoughPastEnd is the number of entries after the window at which a merge stops reading.
	enoughPastEnd = 1000

	// maxLateness is how many seconds an entry may be out of order before a merge gives up skipping entries.
	// A web server writes an entry when a request ends, with the time at which it began.
	maxLateness = 5 * minute
)

// drops reports whether the latest entry is outside the window.
func (f *filter) drops() bool { return f.side != inWindow }

// mergeDirection returns the direction in which the inputs of a merge run.
func (f *Format) mergeDirection() direction {
	if f.descends() {
		return backwards
	}
	return forwards
}

// setUpFilter is called when the reader is made.
func (r *reader) setUpFilter() (err error) {
	r.filter.timeWindow, err = r.windowOptions.windowFor(r.timeLayout)
	// With --group-by, the inputs are not in order of time. A footer has to be read however far down it is.
	r.filter.mayStopEarly = r.Merging && r.filter.timeWindow != allTimes && r.kind.hasDay() && r.groups == nil && r.Footer == format.Footer{}
	return err
}

// filterEntry is called for each entry that has a time, and reports whether to keep it.
func (r *reader) filterEntry(t times.Instant) (keep bool) {
	f := &r.filter
	f.side = f.sideOf(t)
	if f.side == side(r.mergeDirection()) {
		f.entriesPastEnd++
	} else {
		f.entriesPastEnd = 0
	}
	return !f.drops()
}

// noteLateEntry is called in a merge for an entry that sorts before the previous one.
func (r *reader) noteLateEntry(t, previous times.Instant) {
	f := &r.filter
	if !f.hasLateEntries || previous.Compare(f.furthest) == int(r.mergeDirection()) {
		f.furthest, f.hasLateEntries = previous, true
	}
	if abs(f.furthest.Seconds-t.Seconds) > maxLateness {
		f.mayStopEarly = false
	}
}

// isPastWindow reports whether a merge can stop reading. It does not wait for more entries from a pipe, whose
// writer may never send any, unless some have been late.
func (r *reader) isPastWindow() bool {
	f := &r.filter
	if !f.mayStopEarly || f.entriesPastEnd == 0 || r.tracker.years.excursion != nil { // the times may be strays
		return false
	}
	return f.entriesPastEnd >= enoughPastEnd || !f.hasLateEntries && r.wouldWait()
}

// sameSideSeconds returns a range of seconds whose times are all on the same side of the window as the latest
// entry. The fast path handles only those.
func (f *filter) sameSideSeconds() (first, last int64) {
	switch {
	case f.side == beforeWindow:
		return allTimes.since.Seconds, f.since.Seconds - 1
	case f.side == afterWindow:
		return f.until.Seconds + 1, allTimes.until.Seconds
	}
	return f.since.Seconds + 1, f.until.Seconds - 1
}

// warnOfUnknownZone is called for a time that has no zone. If the window counts from now, reading such a time
// as UTC may shift the window by hours.
func (r *reader) warnOfUnknownZone(text []byte) {
	if !r.windowOptions.countsFromNow || r.parser.Zone() != nil {
		return
	}
	if _, offset := r.Now().Zone(); offset != 0 {
		r.warn(&r.unknownZoneWarning, fmt.Sprintf("%.60q has no zone, and is taken as UTC when it is compared with the present; "+
			"if it is this machine's time, add --time-zone=local", text))
	}
}
