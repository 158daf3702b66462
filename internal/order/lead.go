package order

import "slices"

// A merge or a check compares each line with a few neighbours, and the last resort is
// seldom reached. So they go by a line's lead: its key for the first stage, and
// where that is one stretch of bytes, just that stretch of the line.

// A Shape says how lines are ordered by their leads.
type Shape struct {
	InLine     bool // leads are found by LocatePrimaryKeys, not made by AppendPrimaryKeys
	Whole      bool // they are the lines themselves
	Descending bool // they sort in reverse, which those that are made never do
	Tie        Tie
}

// A Tie is what orders lines whose leads are equal, and were not cut.
type Tie uint8

// The ways to settle a tie.
const (
	AreEqual Tie = iota
	ByLine       // the bytes of the whole line
	ByLineDescending
	ByCompare // only CompareTied can tell
)

type lead struct {
	Shape
	parts      []part // that it is made of
	open       []part // that equal leads leave undecided
	oneStretch bool   // it is one stretch of the line, whether or not it is copied
	oneNumber  bool   // see isOneNumber
	oneTime    bool   // see isOneTime
	oneCell    bool   // see isOneCell
}

// newLead returns the lead that is made of the first n parts.
func newLead(parts []part, n int) (l lead) {
	l.parts = slices.Clone(parts[:n])
	l.open = parts[n:]
	for i := range l.parts[:n-1] {
		l.parts[i].bare = false
	}
	last := &l.parts[n-1]
	l.oneStretch = n == 1 && last.isStretch()
	// A lead that may come to take in a tie text needs room of its own from the start.
	l.InLine = l.oneStretch && !(len(l.open) > 0 && l.open[0].isTieBytes())
	l.Whole = l.InLine && last.whole
	l.oneNumber = isOneNumber(l.parts)
	l.oneTime = isOneTime(l.parts)
	l.oneCell = isOneCell(l.parts)
	l.Descending = l.InLine && last.Flags.Has(Reverse)

	switch {
	case last.method == byCollation:
		l.open = parts[n-1:]
		l.Tie = ByCompare
	case len(l.open) == 0:
		l.Tie = AreEqual
	case !l.open[0].isStretch():
		l.Tie = ByCompare
	case l.open[0].Flags.Has(Reverse):
		l.Tie = ByLineDescending
	default:
		l.Tie = ByLine
	}
	return l
}

// isStretch reports whether p's text is compared just as it stands in the line.
func (p *part) isStretch() bool { return p.method == byBytes && !p.filtered && !p.Flags.Has(MayMiss) }

// Shape returns the shape of the order.
func (c *Coder) Shape() Shape { return c.lead.Shape }

// Lengthen makes leads take in a last resort that is collated or that a format makes, which is the
// cheaper way if most lines tie without it. It reports whether that has changed them. They stay out of line.
func (c *Coder) Lengthen() bool {
	if c.lead.InLine || len(c.lead.parts) == len(c.parts) || !c.Exact(0) {
		return false
	}
	if c.Exact(1) && !c.stages[1][0].isTieBytes() {
		return false
	}
	c.lead = newLead(c.parts, len(c.parts))
	return true
}

// PrimaryKeyHasAllValues reports whether the lead takes in every key that has one of the Values.
func (c *Coder) PrimaryKeyHasAllValues() bool {
	return !slices.ContainsFunc(c.lead.open, func(p part) bool { return p.Flags.Has(Values) })
}

// CompareTied is Compare for lines whose leads are equal, and were not cut.
func (c *Coder) CompareTied(a, b []byte) int { return c.compareParts(c.lead.open, a, b) }
