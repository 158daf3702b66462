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
	shape               order.Shape
	keyCodes, lineCodes codeMaker
	keyLimit            int  // keys are cut at this length
	byLine              bool // lines with equal keys get codes too

	// A scan.Step's rise times the direction is above zero if keys ascend. If it is at least
	// leastRise, it tells all that there is to know of their lines' order.
	direction, minRise int32

	linesIndexed, tieComparisons int64 // how many it has indexed, and how often it has had to ask the Coder

	batch     Batch // for whichever Index it is extending
	loadedKey [order.PrimaryKeySpace]byte

	_ [64]byte // keeps the next worker's Comparer off this cache line
}

// NewComparer returns a Comparer that makes keys with coder.
func NewComparer(coder *order.Coder) *Comparer {
	shape := coder.Shape()
	c := &Comparer{Coder: coder, shape: shape, keyLimit: order.MaxKey}
	c.keyCodes = newCodeMaker(firstKeyColumn, shape.Descending)
	c.lineCodes = newCodeMaker(firstLineColumn, shape.Tie == order.ByLineDescending)
	c.byLine = shape.Tie == order.ByLine || shape.Tie == order.ByLineDescending
	if shape.InLine {
		c.keyLimit = maxCodedSize
	}
	c.direction, c.minRise = 1, 1
	if shape.Descending {
		c.direction = -1
	}
	if shape.Tie == order.AreEqual {
		c.minRise = 0
	}
	return c
}

// OftenTied reports whether ties have cost more than longer keys would have, so that it may
// pay to Lengthen them. Any Index must then Rewind.
func (c *Comparer) OftenTied() bool {
	const minComparisons = 1000
	return c.tieComparisons > max(c.linesIndexed, minComparisons)
}

// Load sets l to a line that is in no Index. Its key is valid until the next Load.
func (c *Comparer) Load(l *Line, text []byte) {
	var keySpan [1]scan.Span
	line := []scan.Span{{End: uint32(len(text))}}
	keyText := text
	if c.shape.InLine {
		c.LocatePrimaryKeys(keySpan[:], line, text)
	} else {
		keyText, _, _ = c.AppendPrimaryKeys(c.loadedKey[:0], keySpan[:], line, text, false)
	}
	key := keySpan[0].In(keyText)
	l.Text, l.Key = text, key[:min(len(key), maxCodedSize)]
}

// InitialCode returns the code of a line for a base that is below all lines.
func (c *Comparer) InitialCode(l *Line) Code {
	return c.keyCodes.code(0, columnValue(l.Key, 0, len(l.Key)))
}

// Order returns the order of two lines, in the manner of cmp.Compare.
func (c *Comparer) Order(a, b *Line) int {
	if sign := bytes.Compare(a.Key, b.Key); sign != 0 {
		return sign * int(c.direction)
	}
	sign, _ := c.compareLines(a, b, 0)
	return sign
}

// BreakTieByKeys orders the keys of two lines that have the same code for the same base. If they
// differ, it also returns the code of the greater line for the lesser as its base. It settles
// most ties, and needs no Lines, which would take as long to set up.
func (c *Comparer) BreakTieByKeys(a, b []byte, tied Code) (sign int, greater Code) {
	if isKeyCode(tied) && c.keyCodes.isFullColumn(tied) {
		return c.keyCodes.compare(a, b, c.keyCodes.column(tied)+1)
	}
	return 0, tied
}

// BreakTieByLines goes on from where UntieKeys has found no difference.
func (c *Comparer) BreakTieByLines(a, b *Line, tied Code) (sign int, greater Code) {
	switch {
	case isKeyCode(tied):
		return c.compareLines(a, b, 0)
	case tied != SameAsBase() && c.lineCodes.isFullColumn(tied):
		return c.compareLines(a, b, c.lineCodes.column(tied)+1)
	}
	return c.compareRest(a, b), SameAsBase()
}

// compare orders any two lines, and returns the code of the greater for the lesser as its base.
func (c *Comparer) compare(a, b *Line) (sign int, greater Code) {
	if sign, greater = c.keyCodes.compare(a.Key, b.Key, 0); sign != 0 {
		return sign, greater
	}
	return c.compareLines(a, b, 0)
}

// compareLines is compare for lines whose keys are equal, and whose texts are the same before a column.
func (c *Comparer) compareLines(a, b *Line, column int) (sign int, greater Code) {
	if c.byLine && len(a.Key) < c.keyLimit {
		s, t := a.Text[:min(len(a.Text), maxCodedSize)], b.Text[:min(len(b.Text), maxCodedSize)]
		if sign, greater = c.lineCodes.compare(s, t, column); sign != 0 {
			return sign, greater
		}
	}
	return c.compareRest(a, b), SameAsBase()
}

// compareRest orders two lines that no column tells apart.
func (c *Comparer) compareRest(a, b *Line) int {
	switch {
	case len(a.Key) >= c.keyLimit:
		return c.Compare(a.Text, b.Text)
	case c.CodeProvesEqual(a):
		return 0
	}
	c.tieComparisons++
	return c.CompareTied(a.Text, b.Text)
}

// CodeProvesEqual reports whether a line is sure to equal a base for which its code is Same.
func (c *Comparer) CodeProvesEqual(l *Line) bool {
	return len(l.Key) < c.keyLimit && (c.shape.Tie == order.AreEqual || c.byLine && len(l.Text) < maxCodedSize)
}

// compare orders two texts that are the same before a column. If they differ, it also
// returns the code of the greater for the lesser.
func (s codeMaker) compare(a, b []byte, column int) (sign int, greater Code) {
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
	x := s.code(column, columnValue(a, at, len(a)-at))
	y := s.code(column, columnValue(b, at, len(b)-at))
	// Which is the greater is a toss-up, so arithmetic picks it.
	less := x.Below(y)
	greater = Code{x.high ^ (x.high^y.high)&-less, x.low ^ (x.low^y.low)&-less}
	return int(y.Below(x) - less), greater
}
