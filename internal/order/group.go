package order

// A GroupPolicy says what is written for a group, which is the lines whose keys are equal.
//
// Only the code that reads the options names a policy. All other code asks the policy one of the
// questions below, so a new policy is defined by its answers to them.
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

// IgnoresLaterLines reports whether the lines after the first of a group leave no trace in the output,
// not even in a count. They can then be dropped unread, and in a check they are disorder.
func (p GroupPolicy) IgnoresLaterLines() bool { return p.KeepsOnlyFirst() && !p.Counted() }
