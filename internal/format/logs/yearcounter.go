package logs

import (
	"time"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// In seconds. Times without a year are read into the year 0, which is a leap year.
const (
	day  = 24 * 60 * 60
	week = 7 * day
	year = 366 * day
)

// A yearCounter counts the New Years in times that have no year.
type yearCounter struct {
	year      int
	position  int64 // of the latest time, within the year 0
	started   bool
	backwards bool // the times are expected to descend
}

// advance returns the year of the next time.
func (c *yearCounter) advance(position int64) int {
	step, next := position-c.position, 1
	if c.backwards {
		step, next = -step, -1
	}
	switch {
	case !c.started:
	case step < -year/2:
		c.year += next
	case step > year-day: // an entry from the end of December that is a little late, and not a gap of twelve months
		c.year -= next
	}
	c.position, c.started = position, true
	return c.year
}

// isAfter reports whether c's latest time is after other's.
func (c yearCounter) isAfter(other yearCounter) bool {
	return c.year > other.year || c.year == other.year && c.position > other.position
}

// maxZoneDifference is how far a time may seem to lie in the future, since its zone is not known.
const maxZoneDifference = 26 * time.Hour

// latestYear returns the last in which a position comes no later than when its input was written.
func latestYear(position int64, written time.Time) int {
	limit := written.Add(maxZoneDifference).UTC()
	if (times.Instant{Seconds: position}).Time().After(limit.AddDate(-limit.Year(), 0, 0)) {
		return limit.Year() - 1
	}
	return limit.Year()
}
