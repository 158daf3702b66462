package logs

import "github.com/smoothsort/smoothsort/internal/order/times"

// This file has the part of a timeTracker that completes a time without a year or a date.

// A surprise is something about an entry's time that the user should be warned of.
type surprise uint8

const (
	noSurprise    surprise = iota
	strayTime              // the time is a stray (see yearCounter), and has been replaced by the previous entry's
	afterStrays            // the time shows that earlier ones were strays, which was not known when they were read
	afterMidnight          // the time has no date, and is taken to be on another day than the previous entry's
)

// addYear gives the next yearless time its year.
func (t *timeTracker) addYear(v *parsedTime) surprise {
	before := t.years
	foundStrays := t.years.advance(v.Seconds)
	if t.years.year != before.year || isJump(before.position, v.Seconds) {
		clear(t.caches) // their times may be in another year, and the counter must see the jump back
	}
	if t.years.atStray() {
		v.Instant = t.Instant
		return strayTime
	}
	*v, _ = t.parse(v.source, times.LogContext{Orders: t.orders, Year: t.years.year})
	if foundStrays {
		return afterStrays
	}
	return noSurprise
}

// addDay moves the next time of day to the day that the midnights before it imply.
func (t *timeTracker) addDay(v *parsedTime) surprise {
	changed := t.days.advance(v.Seconds)
	v.Seconds += t.days.days * day
	if !changed {
		return noSurprise
	}
	clear(t.caches) // their times are on another day
	return afterMidnight
}
