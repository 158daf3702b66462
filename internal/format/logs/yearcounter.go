package logs

import (
	"time"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// These durations are in seconds. A time without a year is parsed into the year 0, which is a leap
// year.
const (
	day  = 24 * 60 * 60
	week = 7 * day
	year = 366 * day
)

// A yearCounter counts the New Years in a sequence of times that have no year. A step back of more
// than half a year, as from December to January, is a New Year.
type yearCounter struct {
	year      int
	position  int64 // the latest time, in seconds since the start of its year
	started   bool
	backwards bool // the times are expected to descend
}

// advance moves to the next time, given as a position in the year 0, and returns its year.
func (c *yearCounter) advance(position int64) int {
	step, next := position-c.position, 1
	if c.backwards {
		step, next = -step, -1
	}
	switch {
	case !c.started:
	case step < -year/2:
		c.year += next
	case step > year-day: // an entry from 31 December that is a little late, not a gap of a year
		c.year -= next
	}
	c.position, c.started = position, true
	return c.year
}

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
	if (times.Instant{Seconds: position}).Time().After(limit.AddDate(-limit.Year(), 0, 0)) {
		return limit.Year() - 1
	}
	return limit.Year()
}
