package logs

import (
	"fmt"
	"time"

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

	maySkip        bool // the reader may leave the text before and after the window unread
	hasStopped     bool // it has stopped before the end of the input
	entriesPastEnd int  // how many of the latest entries, in a row, are past the window

	// An entry is late if it is out of order. In 10:07, 10:04, 10:01, the last entry is six minutes late, since
	// lateness is measured from the furthest time that any late entry has come after.
	hasLateEntries bool
	furthest       times.Instant
}

const (
	// enoughPastEnd is the number of entries after the window at which a merge stops reading.
	enoughPastEnd = 1000

	// maxLateness is how many seconds an entry may be out of order before a merge gives up skipping entries.
	// A web server writes an entry when a request ends, with the time at which it began.
	maxLateness = 5 * minute

	// pipePatience is how long a merge waits for more entries from a pipe that is past the window.
	pipePatience = time.Second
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

// sideMetFirst returns the side of the window whose entries come first in the inputs of a merge.
func (f *Format) sideMetFirst() side {
	if f.descends() {
		return afterWindow
	}
	return beforeWindow
}

// setUpFilter is called when the reader is made.
func (r *reader) setUpFilter() (err error) {
	f := &r.filter
	f.timeWindow, err = r.windowOptions.windowFor(r.timeLayout)
	zone := r.parser.Zone()
	switch {
	case !r.Merging || f.timeWindow == allTimes || !r.kind.hasDay():
	case r.groups != nil: // the inputs are in order of their groups, and not of their times
	case r.splitter != nil || r.Footer != format.Footer{}: // the end may have records without a time, or a footer
	case zone != nil && (zone.ChangesNear(f.since) || zone.ChangesNear(f.until)): // an hour may occur twice
	default:
		f.maySkip = true
	}
	return err
}

// filterEntry is called for each entry that has a time, and reports whether to keep it.
func (r *reader) filterEntry(t times.Instant) (keep bool) {
	f := &r.filter
	f.side = f.sideOf(t)
	if f.drops() && f.side != r.sideMetFirst() {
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
		f.maySkip = false
	}
}

// isPastWindow reports whether a merge can stop reading. Unless some entries have been late, it waits only briefly
// for a pipe to bring enoughPastEnd entries, since its writer may never send them.
func (r *reader) isPastWindow() bool {
	f := &r.filter
	if !f.maySkip || f.entriesPastEnd == 0 || r.tracker.years.excursion != nil { // the times may be strays
		return false
	}
	return f.entriesPastEnd >= enoughPastEnd || !f.hasLateEntries && r.staysSilent()
}

// staysSilent reports whether no further line is at hand, nor arrives within pipePatience.
func (r *reader) staysSilent() bool {
	const pause = time.Millisecond
	for start := time.Now(); len(r.window.Lines()) == 0 && r.src.Stalled(); time.Sleep(pause) {
		if time.Since(start) >= pipePatience {
			return true
		}
	}
	return false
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
