package logs

import "github.com/smoothsort/smoothsort/internal/order/times"

// A real log is nearly in order of time, forwards or backwards. If an input can be read in several ways, the
// right one is therefore most likely one under which it is in order. This file measures that.

// A stepCount counts how often a sequence of times goes up and down from one time to the next. Equal times
// are not counted.
type stepCount struct{ up, down int }

// add counts one step. order is positive if the later time is the greater, as Instant.Compare gives it.
func (c *stepCount) add(order int) {
	if order > 0 {
		c.up++
	} else if order < 0 {
		c.down++
	}
}

func (c stepCount) total() int { return c.up + c.down }

// isStrict reports whether all steps go the same way.
func (c stepCount) isStrict() bool { return c.up == 0 || c.down == 0 }

// A direction says which way a sequence of times runs. It is also the sign of its usual step.
type direction int

const (
	backwards direction = -1
	unordered direction = 0
	forwards  direction = 1
)

// direction returns the way that at least seven steps in eight go. Times that are all equal run forwards.
func (c stepCount) direction() direction {
	switch {
	case 8*c.down <= c.total():
		return forwards
	case 8*c.up <= c.total():
		return backwards
	}
	return unordered
}

// convincingSteps is the number of steps from which it is unlikely that times are in order by chance. Six
// shuffled times are in order, one way or the other, in one case in 360.
const convincingSteps = 5

// isConvincing reports whether the times are in order, and too many for that to be chance.
func (c stepCount) isConvincing() bool {
	return c.total() >= convincingSteps && c.direction() != unordered
}

// steps counts the steps between the times of c's matches.
func (c *candidate) steps() (count stepCount) {
	for i := 1; i < len(c.occurrences); i++ {
		count.add(compareInCycle(c.occurrences[i].Instant, c.occurrences[i-1].Instant, kindOf(c.occurrences[i].Properties)))
	}
	return count
}

// compareInCycle compares two times of a kind. Times without a year or a date repeat, so for them it
// takes the shorter way round: 1 January is after 31 December, and 00:10 is after 23:50.
func compareInCycle(a, b times.Instant, kind timeKind) int {
	switch kind {
	case yearless:
		a.Seconds = b.Seconds + shortestStep(b.Seconds, a.Seconds, fullYear)
	case timeOfDay:
		a.Seconds = b.Seconds + shortestStep(b.Seconds, a.Seconds, day)
	}
	return a.Compare(b)
}

// shortestStep returns the signed distance from one position in a cycle to another, the shorter way round.
func shortestStep(from, to, cycle int64) int64 {
	step := (to - from) % cycle
	switch {
	case step > cycle/2:
		return step - cycle
	case step < -cycle/2:
		return step + cycle
	}
	return step
}

func abs(n int64) int64 { return max(n, -n) }
