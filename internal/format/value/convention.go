package value

import (
	"bytes"
	"cmp"
	"strconv"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/order"
)

// A Convention is what is known of an input's decimal mark.
type Convention struct {
	mark        atomic.Uint32 // 0 until a cell shows it
	AssumePoint bool          // 1.234 is a fraction unless a cell has shown otherwise
	Likely      byte          // if not 0, the mark of a cell that could have either, whatever AssumePoint says
	Fixed       bool          // no cell may settle the mark any more, as cells are read again in any order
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
		c.SetMark(n.impliedMark())
	}
}

// Approximate returns the number or size in a cell, if it has one. It is for detection and advice.
func (c *Convention) Approximate(cell []byte) (_ float64, ok bool) {
	if plain, hasPoint := isPlain(cell); !plain || hasPoint && c.Mark() == ',' {
		number, kilos, kibis := cutSize(bytes.TrimSpace(cell), false)
		var n numeral
		if !n.parse(number) || !n.validWith('.') && !n.validWith(',') {
			return 0, false
		}
		n.exponent += 3 * kilos
		cell = n.appendPlain(nil, cmp.Or(n.impliedMark(), c.Mark(), '.'), kibis)
	}
	f, _ := strconv.ParseFloat(string(cell), 64) // what is too large is infinite
	return f, true
}

// LikelyMark returns the decimal mark on which the numbers of a table agree, or 0.
func LikelyMark(rows [][][]byte) (mark byte) {
	const maxRows = 50
	var columns [][][]byte
	for _, row := range rows[:min(len(rows), maxRows)] {
		for i, cell := range row {
			if i == len(columns) {
				columns = append(columns, nil)
			}
			columns[i] = append(columns[i], cell)
		}
	}
	for _, column := range columns {
		if kind := KindOfColumn(column); kind != Number && kind != Size {
			continue
		}
		var c Convention
		for _, cell := range column {
			c.Learn(cell, order.Human)
		}
		if mark != 0 && c.Mark() != 0 && c.Mark() != mark {
			return 0
		}
		mark = cmp.Or(mark, c.Mark())
	}
	return mark
}
