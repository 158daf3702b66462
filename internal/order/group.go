package order

// A GroupPolicy says what is written for a group, which is a set of lines with
// equal keys.
//
// Only the code that reads the options names a policy. All other code calls the
// methods below, so a new policy is defined by what those methods return for
// it.
type GroupPolicy uint8

const (
	KeepAll    GroupPolicy = iota // write every line
	KeepFirst                     // write the line that came first in the input, as -u does
	CountLines                    // write that first line after the number of lines in the group
)

// Grouped reports whether the output depends on which lines form a group. If it does, lines with equal
// keys are not ordered by the last resort, and two keys are equal only if the text that their ordering
// could not read is equal too.
func (p GroupPolicy) Grouped() bool { return p != KeepAll }

// KeepsOnlyFirst reports whether the first line of a group is the only one that is ever written. Only
// then may a run or a merge replace the lines of a group that it has seen by the first of them. The
// engine passes every line on under any other policy.
func (p GroupPolicy) KeepsOnlyFirst() bool { return p == KeepFirst || p == CountLines }

// Counted reports whether each line that the engine writes, to a run or to the output, starts with
// the number of lines that it stands for.
func (p GroupPolicy) Counted() bool { return p == CountLines }

// IgnoresLaterLines reports whether the lines after the first of a group have
// no effect on the output, not even on a count. They can then be dropped
// without being read, and a check reports them as out of order.
func (p GroupPolicy) IgnoresLaterLines() bool { return p.KeepsOnlyFirst() && !p.Counted() }
