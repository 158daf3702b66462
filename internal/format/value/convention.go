package value

import (
	"bytes"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/order"
)

// A Convention is what is known of an input's decimal mark.
type Convention struct {
	mark        atomic.Uint32 // 0 until a cell shows it
	AssumePoint bool          // 1.234 is a fraction unless a cell has shown otherwise
}

// Mark returns the decimal mark, or 0.
func (c *Convention) Mark() byte { return byte(c.mark.Load()) }

// SetMark settles the decimal mark.
func (c *Convention) SetMark(mark byte) { c.mark.Store(uint32(mark)) }

// Learn settles the mark if a cell of a key with these flags can be read with only one.
func (c *Convention) Learn(cell []byte, flags order.Flags) {
	var n numeral
	if flags.Has(order.Human) {
		cell, _, _ = cutSize(bytes.TrimSpace(cell), flags.Has(order.Fold))
	}
	if c.Mark() == 0 && n.parse(cell) {
		c.SetMark(n.shownMark())
	}
}
