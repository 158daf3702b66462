package value

import (
	"bytes"
	"sync"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A Kind is what a cell seems to hold.
type Kind uint8

// The kinds. A cell is Missing if it is empty or holds a marker such as NA.
const (
	Empty Kind = iota
	Text
	Number
	Size
	Time
)

// KindOf guesses the kind of a cell, for layout detection and warnings. The
// guess never decides how cells compare.
func KindOf(cell []byte) Kind {
	cell = bytes.TrimSpace(cell)
	if isMissing(cell) {
		return Empty
	}
	if !bytes.ContainsAny(cell, "0123456789") {
		return Text
	}
	var n numeral
	isNumber := func(text []byte) bool { return n.parse(text) && (n.validWith('.') || n.validWith(',')) }
	if isNumber(cell) {
		return Number
	}
	if v, ok := anyTimeParser().Parse(cell); ok && v.Length == len(cell) {
		return Time
	}
	if number, _, _ := cutSize(cell, false); len(number) < len(cell) && isNumber(number) {
		return Size
	}
	return Text
}

// anyTimeParser returns a Parser that never learns a date order, and so accepts
// day, month and year in any order.
var anyTimeParser = sync.OnceValue(func() *times.Parser {
	p, _ := times.NewParser("", "") // the defaults are valid
	return p
})

// Typed reports whether k is Number, Size or Time.
func (k Kind) Typed() bool { return k >= Number }

func (k Kind) letter() string { return map[Kind]string{Number: "n", Size: "h", Time: "t"}[k] }
func (k Kind) plural() string {
	return map[Kind]string{Number: "numbers", Size: "sizes", Time: "times"}[k]
}

// KindOfColumn returns the kind of at least three quarters of the cells that
// are not Missing, or Text if there is no such kind.
func KindOfColumn(cells [][]byte) Kind {
	var counts [Time + 1]int
	for _, cell := range cells {
		counts[KindOf(cell)]++
	}
	if counts[Size] > 0 { // the smallest sizes have no unit
		counts[Size] += counts[Number]
		counts[Number] = 0
	}
	filled := len(cells) - counts[Empty]
	for kind := Number; kind <= Time; kind++ {
		if counts[kind] > 0 && 4*counts[kind] >= 3*filled {
			return kind
		}
	}
	return Text
}
