// Package blocks finds the long sequences of lines in a run that are sorted
// already, and merges them.
package blocks

import "github.com/smoothsort/smoothsort/internal/order"

// A Block is a long sequence of consecutive lines that is in order, or in
// reverse order.
type Block struct {
	Lo, Hi int // the block is refs[Lo:Hi] of the run
	Trend  Trend
}

// Len returns the number of lines in b.
func (b Block) Len() int { return b.Hi - b.Lo }

// A Trend is a set of bits that records how the lines of a sequence compare
// with their predecessors.
type Trend uint8

const (
	rises   Trend = 1 << iota // a line is greater than the previous line
	falls                     // a line is less than the previous line
	repeats                   // a line is identical to the previous line, which suits either direction
	ties                      // a line differs but compares equal, so reversing would not be stable
)

func (t Trend) unsorted() bool { return t&falls != 0 && t&(rises|ties) != 0 }
func (t Trend) distinct() bool { return t&(repeats|ties) == 0 }

// Descending reports whether the lines must be reversed to be in order.
func (t Trend) Descending() bool { return t&falls != 0 }

// WritableAsIs reports whether the text of a block with this trend is already
// the correct output under policy.
func (t Trend) WritableAsIs(policy order.GroupPolicy) bool {
	return !t.Descending() && !policy.Counted() && (t.distinct() || !policy.KeepsOnlyFirst())
}
