package emit

import (
	"bytes"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// Counted lines have the layout of uniq -c, in spills as in the output: the
// count, right-aligned in countWidth columns, a space, and the line.
const countWidth = 7

// CountSize is the length of a count below ten million, with its space.
const CountSize = countWidth + 1

// AppendCount adds the count that goes before a line.
func (b *Buffer) AppendCount(n int64) {
	var field [mem.Slack]byte
	for i := range countWidth {
		field[i] = ' '
	}
	text := append(strconv.AppendInt(field[:countWidth], n, 10), ' ')
	b.Append(text[min(countWidth, len(text)-CountSize):])
}

// CutCount splits a counted line into its count and the line proper.
func CutCount(counted []byte) (n int64, line []byte) {
	line = bytes.TrimLeft(counted, " ")
	for len(line) > 0 && line[0] != ' ' {
		n = n*10 + int64(line[0]-'0')
		line = line[1:]
	}
	return n, line[min(1, len(line)):]
}
