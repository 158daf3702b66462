package order

import (
	"bytes"
	"cmp"
	"slices"
)

// A GroupPolicy says what the engine writes for a group, which is a set of lines
// with equal keys.
//
// Only the code that reads the options names a policy. All other code calls the
// methods below, so a new policy is defined by what those methods return for
// it.
type GroupPolicy uint8

const (
	KeepAll    GroupPolicy = iota // write every line
	KeepFirst                     // write the line that came first in the input, as -u does
	CountLines                    // write that first line after the number of lines in the group
	KeepGroups                    // write every line, so that a later stage can choose among the lines of each group
)

// Grouped reports whether the output depends on which lines form a group. If it does, the keys that
// define the groups are equal only if the text that their ordering could not read is equal too.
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

// NumGroupKeys returns how many leading keys define the groups. If there are no keys, the whole
// line counts as one.
func (s *Spec) NumGroupKeys() int { return cmp.Or(s.GroupKeys, len(s.Keys), 1) }

// IsGroupKey reports whether lines are grouped, and key i is one of the keys that define the groups.
func (s *Spec) IsGroupKey(i int) bool { return s.Groups.Grouped() && i < s.NumGroupKeys() }

// GroupOrder returns an order for the same lines as o, which compares only the keys that define
// their groups. Its policy is KeepFirst.
func GroupOrder(o *Order) *Order {
	g := *o
	g.spec.Groups = KeepFirst
	g.parts = slices.Clone(o.parts[:o.groupParts])
	for i := range g.parts {
		g.parts[i].unterminated = false // splitStages decides this again
	}
	if o.groupPrefixValues > 0 {
		g.parts[o.groupParts-1].source = inGroupPrefix
	}
	g.stages = splitStages(g.parts)
	g.plain = g.linesAreKeys()
	return &g
}

// SameGroupOrderings reports whether the keys that define the groups of s and of other have the same
// orderings. The keys may still be in different places, as two tables may have a column in
// different positions. Only then can CompareAcross compare the lines of their GroupOrders.
func (s *Spec) SameGroupOrderings(other *Spec) bool {
	groupKeys := func(s *Spec) []Key {
		keys := s.EffectiveKeys()
		return keys[:min(s.NumGroupKeys(), len(keys))]
	}
	return slices.EqualFunc(groupKeys(s), groupKeys(other), func(a, b Key) bool { return a.Flags&^Blanks == b.Flags&^Blanks })
}

// CompareAcross is like CompareLoaded for lines of two different orders: c has loaded a, and other
// has loaded b. The orders must be GroupOrders of specs that have the SameGroupOrderings.
func (c *Coder) CompareAcross(a *LineWithKey, other *Coder, b *LineWithKey) int {
	result := bytes.Compare(a.Key, b.Key)
	if result != 0 || c.plain {
		return result
	}
	for stage := range c.stages {
		if stage > 0 || len(a.Key) == MaxKey { // otherwise the loaded keys have settled this step
			c.encoded[0] = c.appendWholeKey(c.encoded[0][:0], a.Line, stage)
			c.encoded[1] = other.appendWholeKey(c.encoded[1][:0], b.Line, stage)
			result = bytes.Compare(c.encoded[0], c.encoded[1])
		}
		if result == 0 && !c.Exact(stage) {
			var x, y []byte
			x, c.encoded[0] = c.CollatedText(a.Line, stage, c.encoded[0][:0])
			y, c.encoded[1] = other.CollatedText(b.Line, stage, c.encoded[1][:0])
			result = c.CompareCollated(x, y, stage)
		}
		if result != 0 {
			return result
		}
	}
	return 0
}

// WholeKey returns the keys of all stages of a line, end to end and without any limit on their
// length. Lines that compare equal have the same WholeKey. In a locale, a few other lines have it
// too, such as "rose" and "Rosé". The result is valid until the Coder is used again.
func (c *Coder) WholeKey(line []byte) []byte {
	if c.plain {
		return line
	}
	if c.keyIsInLine && len(c.parts) == 1 {
		return c.locate(&c.parts[0], c.split(line))
	}
	key := c.encoded[0][:0]
	for stage := range c.stages {
		key = c.appendWholeKey(key, line, stage)
	}
	c.encoded[0] = key
	return key
}

// appendWholeKey appends all of line's key for a stage. A locale's collator allocates as many bytes as
// the limit allows, so the limit starts small and is raised until the key fits.
func (c *Coder) appendWholeKey(dst, line []byte, stage int) []byte {
	for limit := MaxKey + len(line); ; limit *= 4 {
		if key := c.AppendKey(dst, line, stage, limit); len(key)-len(dst) < limit {
			return key
		}
	}
}
