// Package index reads lines once for a merge or a check. It finds each line's end and
// key, and compares it with the lines above, which leaves the code that a heap needs.
//
// # Groups
//
// When a merge has written a line, any that follow it in its input and are no greater
// come before every other input's next line, and go out at once. So a line that is not
// above all before it simply travels with the greatest of those, its leader:
//
//	lines    b d c a d f e g
//	groups   b [d c a d] [f e] g
//
// The leaders always ascend, so a merge of groups can be cut into ranges whether or not
// its inputs are sorted, and gives what a merge of their lines would.
//
// # Offset-value codes
//
// Neighbours in sorted text share long prefixes, so a fixed word of each key would
// tie at nearly every comparison. Instead, a key is cut into columns of 13 bytes,
// and stands in the heap for where it first differs from a smaller key, its base,
// and for what it has there:
//
//	base   /usr/share/do c/gcc/README. Bugs
//	key    /usr/share/do c/git/changel og.gz      code: column 1, "c/git/changel"
//
// Of two keys with the same base, the one that differs later, or there by less, is
// the smaller, so their codes compare as they do. And if their codes differ, the
// loser's code is also right for the winner as its base. Only equal codes need a
// look at the text, from that column on.
//
// The key is what package order calls the lead. Where the line itself is the last resort,
// its columns are numbered after any key's, and are looked at only if keys are equal.
package index

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// A Code is a number of 128 bits. From the top, it has two bytes that count down with the
// column, the column's bytes padded with zeros, and a byte for how many of them there are.
// In a descending order all but the first two are inverted. The zero Code is below all
// that lines have.
type Code struct{ high, low uint64 }

// SameAsBase returns the code of a line that no column tells from its base.
func SameAsBase() Code { return Code{low: 1} }

// Below returns 1 if c is less than d, and otherwise 0, without a branch.
func (c Code) Below(d Code) uint64 {
	_, borrow := bits.Sub64(c.low, d.low, 0)
	_, borrow = bits.Sub64(c.high, d.high, borrow)
	return borrow
}

// Equal is ==, which would branch on each half.
func (c Code) Equal(d Code) bool { return (c.high^d.high)|(c.low^d.low) == 0 }

const (
	highSize   = 6 // the bytes of a column that are in a code's upper half
	columnSize = highSize + 7
	columnUnit = 1 << (8 * highSize)

	// A key has the upper half of the column numbers, and its line the lower but for 0.
	firstKeyColumn  = 1<<12 - 1
	firstLineColumn = firstKeyColumn / 2

	// maxCodedSize is where a key or line is cut. Lines that agree so far are compared whole.
	maxCodedSize = (firstLineColumn - 1) * columnSize
)

// A codeMaker makes the codes of keys, or those of lines. It is the code of an empty text.
type codeMaker Code

func newCodeMaker(firstColumn uint64, descending bool) codeMaker {
	if descending {
		return codeMaker{firstColumn*columnUnit | (columnUnit - 1), 1<<64 - 1}
	}
	return codeMaker{high: firstColumn * columnUnit}
}

// columnMasks keep the bytes that a column has, for each size, and end with that size.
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

// columnValue returns the part of a code that comes from the column at text[at], from where a key
// has so many bytes left.
func columnValue(text []byte, at, left int) Code {
	mask := &columnMasks[min(left, columnSize)&15]
	return Code{unchecked.Load(text, at) >> 16 & mask.high, (unchecked.Load(text, at+highSize) | 0xFF) & mask.low}
}

// code returns the code for a column's value.
func (s codeMaker) code(column int, value Code) Code {
	return Code{(s.high - uint64(column)*columnUnit) ^ value.high, s.low ^ value.low}
}

// isFullColumn reports whether texts with this code may differ after its column. One that
// ends with a full column has an empty one after it.
func (s codeMaker) isFullColumn(c Code) bool { return byte(c.low^s.low) == columnSize }

// column returns the number of a code's column.
func (s codeMaker) column(c Code) int { return int(s.high/columnUnit - c.high/columnUnit) }

// columnOf returns the column that an offset is in.
func columnOf(offset int) int { return int(uint32(offset) / columnSize) }

// isKeyCode reports whether a code is for a column of the key.
func isKeyCode(c Code) bool { return c.high/columnUnit > firstLineColumn }
