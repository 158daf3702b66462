package emit

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// Counted lines have the layout of uniq -c, in spills as in the output: the
// count, right-aligned in countWidth columns, a space, and the line.
const countWidth = 7

// CountSize is the length of a count below ten million, with its space.
const CountSize = countWidth + 1

// blankCount is eight spaces as a word, into which AppendCounted puts the
// digits.
const blankCount = ' ' * 0x0101010101010101

// AppendCounted adds the count n and then line, which must include its
// delimiter.
func (b *Buffer) AppendCounted(n int64, line []byte) {
	const tooLarge = 10_000_000
	if n >= tooLarge || CountSize+len(line) > len(b.Spare()) {
		// The count and the line must be written together, since writers rely
		// on whole lines.
		counted := fmt.Appendf(mem.Grow(nil, mem.Slack+len(line)), "%*d ", countWidth, n)
		b.Append(append(counted, line...))
		return
	}
	word := uint64(blankCount)
	for shift := 8; n > 0; shift += 8 {
		word |= uint64('0'+n%10) << (shift % 64) // a digit has all the bits of a space
		n /= 10
	}
	b.text = binary.BigEndian.AppendUint64(b.text, word)
	b.Append(line)
}

// CutCount splits a counted line into its count and the line proper.
func CutCount(counted []byte) (n int64, line []byte) {
	const lastDigit = 0xFF << 8
	if len(counted) >= CountSize && binary.BigEndian.Uint64(counted)&^lastDigit == blankCount&^lastDigit {
		return int64(counted[countWidth-1] - '0'), counted[CountSize:]
	}
	line = bytes.TrimLeft(counted, " ")
	for len(line) > 0 && '0' <= line[0] && line[0] <= '9' {
		n = n*10 + int64(line[0]-'0')
		line = line[1:]
	}
	return n, bytes.TrimPrefix(line, []byte{' '})
}
