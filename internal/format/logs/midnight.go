package logs

// A dayCounter counts the midnights in a log whose times have no date. The first entry is on day 0.
type dayCounter struct {
	days      int64
	clock     int64 // the latest time, in seconds since its midnight
	started   bool
	direction direction // if it is unordered, no midnights are counted, since any fall may be chance
}

// advance moves to the next time, and reports whether the day has changed. Only a short gap is taken for a
// midnight. After a long one, the times may as well be those of another log that was appended.
func (c *dayCounter) advance(clock int64) (changed bool) {
	const longestGap = 6 * hour
	before := c.days
	switch step := (clock - c.clock) * int64(c.direction); {
	case !c.started || clock >= day || c.clock >= day: // an elapsed clock has no midnights
	case step <= longestGap-day:
		c.days += int64(c.direction)
	case step > day-hour && c.days != 0: // an entry from before midnight that is a little late
		c.days -= int64(c.direction)
	}
	c.clock, c.started = clock, true
	return c.days != before
}
