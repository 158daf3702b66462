package value

import (
	"bytes"
	"cmp"
	"strconv"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/order"
)

// A Convention records what is known about an input's decimal mark.
type Convention struct {
	mark        atomic.Uint32 // 0 until it is set or inferred from a cell
	AssumePoint bool          // while the mark is unknown, read the point in 1.234 as a decimal point
	Likely      byte          // if not 0, the mark to assume for an ambiguous cell; overrides AssumePoint
	Fixed       bool          // cells may no longer set the mark, because they are read again in any order
}

// Mark returns the decimal mark, or 0.
func (c *Convention) Mark() byte { return byte(c.mark.Load()) }

// SetMark sets the decimal mark.
func (c *Convention) SetMark(mark byte) { c.mark.Store(uint32(mark)) }

// Learn sets the decimal mark if it is still unknown and cell is valid with
// only one of the two marks. flags are those of the cell's key.
func (c *Convention) Learn(cell []byte, flags order.Flags) {
	var n numeral
	if flags.Has(order.Human) {
		cell, _, _ = cutSize(bytes.TrimSpace(cell), flags.Has(order.FoldCase))
	}
	if c.Mark() == 0 && n.parse(cell) {
		c.SetMark(n.impliedMark())
	}
}

// Approximate returns the number or size in a cell as a float64, if it has one.
// It is for layout detection and warnings, not for sorting.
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
	f, _ := strconv.ParseFloat(string(cell), 64) // overflow gives an infinity
	return f, true
}

// LikelyMark returns the decimal mark that the numeric columns of a table
// imply. It returns 0 if they imply none or disagree.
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
