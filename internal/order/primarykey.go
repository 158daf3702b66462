package order

import "slices"

// A line's primary key is its key for the first stage. A merge or a check
// compares each line with only a few neighbours, and seldom needs the last
// resort, so it makes only primary keys. A primary key that is a substring of
// the line is located there and not copied.

// A Shape says how to get the primary keys of an order, and how to compare
// lines by them.
type Shape struct {
	InLine     bool // keys are found by LocatePrimaryKeys, not made by AppendPrimaryKeys
	Whole      bool // each key is the whole line
	Descending bool // keys sort in reverse; only set with InLine, since other keys are inverted instead
	Tie        Tie
}

// A Tie says how to order lines whose primary keys are equal and not truncated.
type Tie uint8

// The ways to settle a tie.
const (
	AreEqual Tie = iota
	ByLine       // the bytes of the whole line
	ByLineDescending
	ByCompare // only CompareTied can tell
)

// A primaryKey describes the primary keys of an order.
type primaryKey struct {
	Shape
	parts        []part // the parts that the key is made of
	remaining    []part // the parts that are still to be compared if two keys are equal
	oneSubstring bool   // the key is a substring of the line, though it may be copied
	oneNumber    bool   // the key is a single plain -n number
	oneTime      bool   // the key is a single unfiltered time
	oneCell      bool   // the key is a single number that is read as a table's cell (AsCell)
}

// newPrimaryKey describes the primary key that consists of the first n parts.
func newPrimaryKey(parts []part, n int) (l primaryKey) {
	l.parts = slices.Clone(parts[:n])
	l.remaining = parts[n:]
	for i := range l.parts[:n-1] {
		l.parts[i].unterminated = false
	}
	last := &l.parts[n-1]
	l.oneSubstring = n == 1 && last.isSubstring()
	// ExtendPrimaryKey may later add the tie text to the key, so a key that is
	// followed by a tie text is copied from the start.
	l.InLine = l.oneSubstring && !(len(l.remaining) > 0 && l.remaining[0].isTieBytes())
	l.Whole = l.InLine && last.wholeLine
	l.oneNumber = isOneNumber(l.parts)
	l.oneTime = isOneTime(l.parts)
	l.oneCell = isOneCell(l.parts)
	l.Descending = l.InLine && last.Flags.Has(Reverse)

	switch {
	case last.method == byCollation:
		l.remaining = parts[n-1:]
		l.Tie = ByCompare
	case len(l.remaining) == 0:
		l.Tie = AreEqual
	case !l.remaining[0].isSubstring():
		l.Tie = ByCompare
	case l.remaining[0].Flags.Has(Reverse):
		l.Tie = ByLineDescending
	default:
		l.Tie = ByLine
	}
	return l
}

// isSubstring reports whether p's text is compared exactly as it appears in the
// line.
func (p *part) isSubstring() bool {
	return p.method == byBytes && !p.filtered && !p.Flags.Has(MayBeMissing)
}

// Shape returns the shape of the order.
func (c *Coder) Shape() Shape { return c.primaryKey.Shape }

// ExtendPrimaryKey adds the last resort to the primary key, if the last resort is
// collated or is a tie text that a format makes. That is cheaper when most
// lines would otherwise tie. It reports whether the primary key changed.
// Shape.InLine is false both before and after a change.
func (c *Coder) ExtendPrimaryKey() bool {
	if c.primaryKey.InLine || len(c.primaryKey.parts) == len(c.parts) || !c.Exact(0) {
		return false
	}
	if c.Exact(1) && !c.stages[1][0].isTieBytes() {
		return false
	}
	c.primaryKey = newPrimaryKey(c.parts, len(c.parts))
	return true
}

// PrimaryKeyHasAllValues reports whether the primary key includes every key
// that has one of the ValueOrderings.
func (c *Coder) PrimaryKeyHasAllValues() bool {
	return !slices.ContainsFunc(c.primaryKey.remaining, func(p part) bool { return p.Flags.Has(ValueOrderings) })
}

// CompareTied is like Compare, for lines whose primary keys are equal and not
// truncated.
func (c *Coder) CompareTied(a, b []byte) int { return c.compareParts(c.primaryKey.remaining, a, b) }
