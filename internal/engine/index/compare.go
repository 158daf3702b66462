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

// A Comparer compares lines by their keys. It is not safe for concurrent use.
type Comparer struct {
	*order.Coder
	shape               order.Shape
	keyCodes, lineCodes codeMaker
	keyLimit            int  // keys are cut at this length
	byLine              bool // ties are broken by the whole line, whose columns get codes too

	// direction is 1, or -1 if keys sort in reverse, so that a scan.Comparison's Rise
	// times direction is positive for keys that are in order. If that product
	// is at least minRise, the keys alone decide the order of the two lines.
	direction, minRise int32

	linesIndexed, tieComparisons int64 // the evidence for OftenTied; the second counts calls of CompareTied

	batch     Batch // scratch space for whichever Index is being extended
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

// OftenTied reports whether breaking ties has cost more than longer keys would
// have, so that it may pay to call ExtendPrimaryKey. After ExtendPrimaryKey, every Index that
// uses c must be rewound with Rewind.
func (c *Comparer) OftenTied() bool {
	const minComparisons = 1000
	return c.tieComparisons > max(c.linesIndexed, minComparisons)
}

// Load sets l to text and its key, for a line that is not in an Index. The key
// is valid until the next Load.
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

// InitialCode returns the code of l for an imaginary base that is less than
// every line.
func (c *Comparer) InitialCode(l *Line) Code {
	return c.keyCodes.code(0, columnValue(l.Key, 0, len(l.Key)))
}

// Order compares two lines. The result is negative, zero or positive, as for
// cmp.Compare.
func (c *Comparer) Order(a, b *Line) int {
	if sign := bytes.Compare(a.Key, b.Key); sign != 0 {
		return sign * int(c.direction)
	}
	sign, _ := c.compareLines(a, b, 0)
	return sign
}

// BreakTieByKeys compares the keys of two lines that have the same code, tied,
// for the same base. If the keys differ, it also returns the code of the
// greater line with the lesser as its base. It settles most ties, and takes
// only keys because setting up two Lines would take as long as the comparison.
func (c *Comparer) BreakTieByKeys(a, b []byte, tied Code) (sign int, greater Code) {
	if isKeyCode(tied) && c.keyCodes.isFullColumn(tied) {
		return c.keyCodes.compare(a, b, c.keyCodes.column(tied)+1)
	}
	return 0, tied
}

// BreakTieByLines finishes the comparison of two lines whose keys
// BreakTieByKeys has found equal. Its results have the same meaning.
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
	sign, greater = c.keyCodes.compare(a.Key, b.Key, 0)
	if sign != 0 {
		return sign, greater
	}
	return c.compareLines(a, b, 0)
}

// compareLines is like compare, for lines that are known to have equal keys,
// and equal text before the given column.
func (c *Comparer) compareLines(a, b *Line, column int) (sign int, greater Code) {
	if c.byLine && len(a.Key) < c.keyLimit {
		s, t := a.Text[:min(len(a.Text), maxCodedSize)], b.Text[:min(len(b.Text), maxCodedSize)]
		sign, greater = c.lineCodes.compare(s, t, column)
		if sign != 0 {
			return sign, greater
		}
	}
	return c.compareRest(a, b), SameAsBase()
}

// compareRest compares two lines that differ in no column.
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

// CodeProvesEqual reports whether the code SameAsBase proves that l compares
// equal to its base. It does not if the key or line is too long for codes to
// cover, or if ties are broken by something that codes do not represent.
func (c *Comparer) CodeProvesEqual(l *Line) bool {
	return len(l.Key) < c.keyLimit && (c.shape.Tie == order.AreEqual || c.byLine && len(l.Text) < maxCodedSize)
}

// compare compares two texts that are known to be equal before the given
// column. If they differ, it also returns the code of the greater with the
// lesser as its base.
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
	// A branch on which is greater would be unpredictable, so a mask selects
	// it.
	less := x.Below(y)
	greater = Code{x.high ^ (x.high^y.high)&-less, x.low ^ (x.low^y.low)&-less}
	return int(y.Below(x) - less), greater
}
