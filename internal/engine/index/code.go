// Package index prepares lines for a merge or a check, reading each only once. It finds each line's
// end and key, and compares the line with the lines before it. That comparison yields a code, a
// short summary of the key that the merge's heap compares in its place.
//
// "Key" here means what package order calls the primary key. Depending on the
// order, keys are either in line (each is a substring of its line) or built in
// a separate buffer.
//
// # Entries and leaders
//
// When a merge has written a line, any lines that follow it in its input and
// are no greater come before every other input's next line, so they are written
// at once. The index therefore keeps them in one entry. An entry starts with a
// leader, which is a line greater than all before it in its input, and takes in
// every line up to the next leader:
//
//	lines     b d c a d f e g
//	entries   b [d c a d] [f e] g
//
// The leaders always ascend, so a merge of entries can be cut into key ranges
// whether or not its inputs are sorted, and gives the same output as a merge of
// their lines.
//
// # Offset-value codes
//
// Neighbours in sorted text share long prefixes, so a fixed word of each key
// would tie at nearly every comparison. Instead, a key is cut into columns of
// 13 bytes. The heap represents it by a code, which says in which column it
// first differs from a smaller key, its base, and what bytes it has in that
// column:
//
//	base   /usr/share/do c/gcc/README. Bugs
//	key    /usr/share/do c/git/changel og.gz      code: column 1, "c/git/changel"
//
// Of two keys with the same base, the smaller is the one that differs from the
// base in a later column or, in the same column, has the smaller bytes. So
// their codes compare as the keys do. And if their codes differ, the loser's
// code is also correct with the winner as its base. Only equal codes need a
// look at the text, from that column on.
//
// If the order breaks ties by comparing whole lines, the line's columns are
// numbered after those of any key, and are looked at only if the keys are
// equal.
package index

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// A Code is an offset-value code, compared as a 128-bit number. From the most
// significant end, it has two bytes that decrease as the column number grows,
// the column's 13 bytes padded with zeros, and one byte for the column's
// length. In a descending order all but the first two bytes are inverted. The
// zero Code is less than the code of any line.
type Code struct{ high, low uint64 }

// SameAsBase returns the code of a line that differs from its base in no
// column.
func SameAsBase() Code { return Code{low: 1} }

// Below returns 1 if c is less than d, and otherwise 0, without a branch.
func (c Code) Below(d Code) uint64 {
	_, borrow := bits.Sub64(c.low, d.low, 0)
	_, borrow = bits.Sub64(c.high, d.high, borrow)
	return borrow
}

// Equal reports whether c == d, without the branch on each half that == has.
func (c Code) Equal(d Code) bool { return (c.high^d.high)|(c.low^d.low) == 0 }

const (
	highSize   = 6 // the bytes of a column that are in a code's upper half
	columnSize = highSize + 7
	columnUnit = 1 << (8 * highSize)

	// The top two bytes of a code count down from these values. Columns of the
	// key use the upper half of the range. Columns of the whole line use the
	// lower half, except for 0.
	firstKeyColumn  = 1<<12 - 1
	firstLineColumn = firstKeyColumn / 2

	// maxCodedSize is the length of the prefix of a key or line that codes
	// cover. Lines that agree that far are compared in full by the order.Coder.
	maxCodedSize = (firstLineColumn - 1) * columnSize
)

// A codeMaker makes either the codes of keys or the codes of whole lines. Its
// value is the code of an empty text.
type codeMaker Code

func newCodeMaker(firstColumn uint64, descending bool) codeMaker {
	if descending {
		return codeMaker{firstColumn*columnUnit | (columnUnit - 1), 1<<64 - 1}
	}
	return codeMaker{high: firstColumn * columnUnit}
}

// columnMasks has a mask for each length of a column. The mask keeps that many
// bytes of the column, and its lowest byte is the length itself.
var columnMasks = func() (masks [16]Code) {
	for size := 1; size <= columnSize; size++ {
		masks[size] = masks[size-1]
		masks[size].low++
		if size <= highSize {
			masks[size].high |= 0xFF << (8 * (highSize - size))
		} else {
			masks[size].low |= 0xFF << (8 * (columnSize + 1 - size))
		}
	}
	return masks
}()

// columnValue returns the bytes and length of the column that starts at
// text[at], laid out as in a Code. left is the number of bytes from there to
// the end of the key.
func columnValue(text []byte, at, left int) Code {
	mask := &columnMasks[min(left, columnSize)&15]
	return Code{unchecked.Load(text, at) >> 16 & mask.high, (unchecked.Load(text, at+highSize) | 0xFF) & mask.low}
}

// code returns the code for a column number and that column's columnValue.
func (s codeMaker) code(column int, value Code) Code {
	return Code{(s.high - uint64(column)*columnUnit) ^ value.high, s.low ^ value.low}
}

// isFullColumn reports whether the column of c has all 13 bytes, so that two
// texts with this code may still differ in later columns. A text that ends with
// a full column counts as having an empty column after it.
func (s codeMaker) isFullColumn(c Code) bool { return byte(c.low^s.low) == columnSize }

// column returns the number of a code's column.
func (s codeMaker) column(c Code) int { return int(s.high/columnUnit - c.high/columnUnit) }

// columnOf returns the column that an offset is in.
func columnOf(offset int) int { return int(uint32(offset) / columnSize) }

// isKeyCode reports whether c is for a column of the key, and not of the whole
// line.
func isKeyCode(c Code) bool { return c.high/columnUnit > firstLineColumn }
