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

// AppendCounted adds a line, which has its delimiter, after its count.
func (b *Buffer) AppendCounted(n int64, line []byte) {
	var field [mem.Slack]byte
	for i := range countWidth {
		field[i] = ' '
	}
	count := append(strconv.AppendInt(field[:countWidth], n, 10), ' ')
	count = count[min(countWidth, len(count)-CountSize):]
	if size := len(count) + len(line); size > len(b.Spare()) {
		// The two must be written together, since writers rely on whole lines.
		b.Append(append(append(mem.Grow(nil, size), count...), line...))
		return
	}
	b.Append(count)
	b.Append(line)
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
