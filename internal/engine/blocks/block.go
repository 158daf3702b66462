// Package blocks finds the stretches of a run that are in order already, and merges them.
package blocks

import "github.com/smoothsort/smoothsort/internal/order"

// A Block is a long stretch of a run's lines that is in order, or in reverse order.
type Block struct {
	Lo, Hi int // in the run's refs
	Trend  Trend
}

// Len returns the number of its lines.
func (b Block) Len() int { return b.Hi - b.Lo }

// A Trend is the set of ways in which some lines step from one to the next.
type Trend uint8

const (
	rises   Trend = 1 << iota
	falls         // such lines can be reversed
	repeats       // to the very same line, which may happen in either direction
	ties          // to another that compares equal; reversing those would not be stable
)

func (t Trend) unsorted() bool { return t&falls != 0 && t&(rises|ties) != 0 }
func (t Trend) distinct() bool { return t&(repeats|ties) == 0 }

// Descending reports whether the lines must be reversed to be in order.
func (t Trend) Descending() bool { return t&falls != 0 }

// WritableAsIs reports whether a block with this trend can be written as it stands.
func (t Trend) WritableAsIs(policy order.GroupPolicy) bool {
	return !t.Descending() && !policy.Counted() && (t.distinct() || !policy.KeepsOnlyFirst())
}
