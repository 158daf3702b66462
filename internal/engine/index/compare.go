package index

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Line is a line's text, without its delimiter, and its key. Both have mem.Slack
// bytes of spare capacity.
type Line struct{ Text, Key []byte }

// A Comparer compares lines by their keys, for one goroutine.
type Comparer struct {
	*order.Coder
	shape     order.Shape
	key, line scale
	cut       int  // keys are cut at this length
	byLine    bool // lines with equal keys get codes too

	// A scan.Step's rise times the direction is above zero if keys ascend. If it is at least
	// leastRise, it tells all that there is to know of their lines' order.
	direction, leastRise int32

	lines, asked int64 // how many it has indexed, and how often it has had to ask the Coder

	batch  Batch // for whichever Index it is extending
	loaded [order.PrimaryKeySpace]byte

	_ [64]byte // keeps the next worker's Comparer off this cache line
}

// NewComparer returns a Comparer that makes keys with coder.
func NewComparer(coder *order.Coder) *Comparer {
	shape := coder.Shape()
	c := &Comparer{Coder: coder, shape: shape, cut: order.MaxKey}
	c.key = newScale(keyColumn, shape.Descending)
	c.line = newScale(lineColumn, shape.Tie == order.ByLineDescending)
	c.byLine = shape.Tie == order.ByLine || shape.Tie == order.ByLineDescending
	if shape.InLine {
		c.cut = longest
	}
	c.direction, c.leastRise = 1, 1
	if shape.Descending {
		c.direction = -1
	}
	if shape.Tie == order.AreEqual {
		c.leastRise = 0
	}
	return c
}

// OftenTied reports whether ties have cost more than longer keys would have, so that it may
// pay to Lengthen them. Any Index must then Rewind.
func (c *Comparer) OftenTied() bool {
	const evidence = 1000
	return c.asked > max(c.lines, evidence)
}

// Load sets l to a line that is in no Index. Its key is valid until the next Load.
func (c *Comparer) Load(l *Line, text []byte) {
	var span [1]scan.Span
	line := []scan.Span{{End: uint32(len(text))}}
	keyText := text
	if c.shape.InLine {
		c.LocatePrimaryKeys(span[:], line, text)
	} else {
		keyText, _, _ = c.AppendPrimaryKeys(c.loaded[:0], span[:], line, text, false)
	}
	key := span[0].In(keyText)
	l.Text, l.Key = text, key[:min(len(key), longest)]
}

// First returns the code of a line for a base that is below all lines.
func (c *Comparer) First(l *Line) Code { return c.key.code(0, value(l.Key, 0, len(l.Key))) }

// Order returns the order of two lines, in the manner of cmp.Compare.
func (c *Comparer) Order(a, b *Line) int {
	if side := bytes.Compare(a.Key, b.Key); side != 0 {
		return side * int(c.direction)
	}
	side, _ := c.compareLines(a, b, 0)
	return side
}

// UntieKeys orders the keys of two lines that have the same code for the same base. If they
// differ, it also returns the code of the greater line for the lesser as its base. It settles
// most ties, and needs no Lines, which would take as long to set up.
func (c *Comparer) UntieKeys(a, b []byte, tied Code) (side int, greater Code) {
	if ofKey(tied) && c.key.goesOn(tied) {
		return c.key.compare(a, b, c.key.column(tied)+1)
	}
	return 0, tied
}

// UntieLines goes on from where UntieKeys has found no difference.
func (c *Comparer) UntieLines(a, b *Line, tied Code) (side int, greater Code) {
	switch {
	case ofKey(tied):
		return c.compareLines(a, b, 0)
	case tied != Same() && c.line.goesOn(tied):
		return c.compareLines(a, b, c.line.column(tied)+1)
	}
	return c.compareRest(a, b), Same()
}

// compare orders any two lines, and returns the code of the greater for the lesser as its base.
func (c *Comparer) compare(a, b *Line) (side int, greater Code) {
	if side, greater = c.key.compare(a.Key, b.Key, 0); side != 0 {
		return side, greater
	}
	return c.compareLines(a, b, 0)
}

// compareLines is compare for lines whose keys are equal, and whose texts are the same before a column.
func (c *Comparer) compareLines(a, b *Line, column int) (side int, greater Code) {
	if c.byLine && len(a.Key) < c.cut {
		s, t := a.Text[:min(len(a.Text), longest)], b.Text[:min(len(b.Text), longest)]
		if side, greater = c.line.compare(s, t, column); side != 0 {
			return side, greater
		}
	}
	return c.compareRest(a, b), Same()
}

// compareRest orders two lines that no column tells apart.
func (c *Comparer) compareRest(a, b *Line) int {
	switch {
	case len(a.Key) >= c.cut:
		return c.Compare(a.Text, b.Text)
	case c.Decides(a):
		return 0
	}
	c.asked++
	return c.CompareTied(a.Text, b.Text)
}

// Decides reports whether a line is sure to equal a base for which its code is Same.
func (c *Comparer) Decides(l *Line) bool {
	return len(l.Key) < c.cut && (c.shape.Tie == order.AreEqual || c.byLine && len(l.Text) < longest)
}

// compare orders two texts that are the same before a column. If they differ, it also
// returns the code of the greater for the lesser.
func (s scale) compare(a, b []byte, column int) (side int, greater Code) {
	const lastWord = columnSize - 8
	at := column * columnSize
	for ; at+columnSize <= min(len(a), len(b)); at += columnSize {
		first := unchecked.LoadLittle(a, at) ^ unchecked.LoadLittle(b, at)
		last := unchecked.LoadLittle(a, at+lastWord) ^ unchecked.LoadLittle(b, at+lastWord)
		if first|last != 0 {
			break
		}
		column++
	}
	x := s.code(column, value(a, at, len(a)-at))
	y := s.code(column, value(b, at, len(b)-at))
	// Which is the greater is a toss-up, so arithmetic picks it.
	less := x.Below(y)
	greater = Code{x.high ^ (x.high^y.high)&-less, x.low ^ (x.low^y.low)&-less}
	return int(y.Below(x) - less), greater
}
