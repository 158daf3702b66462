package logs

import (
	"time"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// These durations are in seconds.
const (
	minute   = 60
	hour     = 60 * minute
	day      = 24 * hour
	week     = 7 * day
	fullYear = 366 * day // that of the year 0, which is a leap year
)

// A yearCounter counts the New Years in a sequence of times that have no year. Such a time is parsed into the
// year 0, and its seconds are then its position in the year. A step back of more than half a year, as from
// December to January, is a New Year.
//
// A device that has just started may not know the date, and log a wrong one until its clock is set:
//
//	Oct 21 12:01:00 reboot
//	Jan  1 00:00:05 kernel starts
//	Oct 21 12:02:01 clock set
//
// Such entries are called strays. The jump to 1 January first counts as a New Year, and starts an
// excursion. If the next jump leads back to where the excursion started, the count is undone.
type yearCounter struct {
	year      int
	position  int64 // of the latest time
	started   bool
	direction direction // forwards or backwards

	excursion  *excursion     // nil unless the latest times may be strays
	strays     map[int64]bool // for each excursion that is known to be of strays, its first position
	longestGap int64          // if not 0, the input is known to have no longer gap, so a longer jump leads to strays
}

// An excursion is a jump in time that may yet turn out to have led to strays.
type excursion struct {
	from, to int64 // the positions before and after the jump
	year     int   // the year before the jump
}

// advance moves to the next position. It reports whether that has shown the times before it to be strays, which
// was not known until then.
func (c *yearCounter) advance(position int64) (foundStrays bool) {
	e := c.excursion
	jumps := c.started && isJump(c.position, position)
	switch {
	case jumps && e != nil && (c.atStray() || e.returnsAt(position, c.direction)):
		// The step is then measured from the last time before the excursion.
		foundStrays = !c.atStray()
		c.year, c.position, c.strays[e.to], c.excursion = e.year, e.from, true, nil
	case jumps:
		c.startExcursion(position)
	case e != nil && isJump(e.to, position):
		c.excursion = nil // the times have gone on for too long to be strays
	}
	switch step := (position - c.position) * int64(c.direction); {
	case !c.started:
	case step < -fullYear/2:
		c.year += int(c.direction)
	case step > fullYear-day: // an entry from 31 December that is a little late, not a gap of a year
		c.year -= int(c.direction)
	}
	c.position, c.started = position, true
	return foundStrays
}

// isJump reports whether two positions are more than a week apart.
func isJump(from, to int64) bool { return abs(shortestStep(from, to, fullYear)) > week }

// startExcursion is called for a jump to a position. It starts an excursion if the jump leads to the date of an
// unset clock, or is so long that it or the jump back would count as a New Year. The entries after any other
// jump do no harm, and are simply sorted by their times.
func (c *yearCounter) startExcursion(to int64) {
	c.excursion = nil
	if isUnsetClock(c.position) { // the clock has just been set, in a log that starts with strays
		return
	}
	if isUnsetClock(to) || abs(to-c.position) > fullYear/2 {
		c.excursion = &excursion{from: c.position, to: to, year: c.year}
		if c.longestGap > 0 && abs(shortestStep(c.position, to, fullYear)) > c.longestGap {
			c.strays[to] = true
		}
	}
}

// isUnsetClock reports whether a position is one at which a clock starts after a reset. That is the start of
// a year, in some zone.
func isUnsetClock(position int64) bool {
	const beyondAnyOffset = 15 * hour
	return abs(shortestStep(0, position, fullYear)) <= beyondAnyOffset
}

// returnsAt reports whether the times go on at a position as if the excursion had not happened. More is allowed
// after the date of an unset clock than after any other, which might be real.
func (e *excursion) returnsAt(position int64, d direction) bool {
	const longestDowntime, greatestDrift = 8 * week, hour
	gap := (position - e.from) * int64(d)
	if isUnsetClock(e.to) {
		return -greatestDrift <= gap && gap <= longestDowntime
	}
	return 0 < gap && gap <= day
}

// atStray reports whether the latest time is known to be a stray.
func (c *yearCounter) atStray() bool { return c.excursion != nil && c.strays[c.excursion.to] }

// isAfter reports whether c's latest time is after other's.
func (c yearCounter) isAfter(other yearCounter) bool {
	return c.year > other.year || c.year == other.year && c.position > other.position
}

// maxZoneDifference is how far a time may seem to lie in the future because its zone is unknown.
const maxZoneDifference = 26 * time.Hour

// latestYear returns the latest year in which a position in the year is not after written, allowing
// for maxZoneDifference.
func latestYear(position int64, written time.Time) int {
	limit := written.Add(maxZoneDifference).UTC()
	if position > positionOf(limit) {
		return limit.Year() - 1
	}
	return limit.Year()
}

// positionOf returns the position that a time has if its year is left out.
func positionOf(t time.Time) int64 {
	t = t.UTC()
	return times.InstantOf(t.AddDate(-t.Year(), 0, 0)).Seconds
}
