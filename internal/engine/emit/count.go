package emit

import (
	"bytes"
	"encoding/binary"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// Counted lines have the layout of uniq -c, in spills as in the output: the
// count, right-aligned in countWidth columns, a space, and the line.
const countWidth = 7

// CountSize is the length of a count below ten million, with its space.
const CountSize = countWidth + 1

// blankCount is eight spaces as a word, into which AppendCount puts the digits.
const blankCount = ' ' * 0x0101010101010101

// wideCount is the least count that takes more than CountSize bytes.
const wideCount = 10_000_000

// AppendCount appends the count n and the space after it.
func AppendCount(dst []byte, n int64) []byte {
	if n >= wideCount {
		return append(strconv.AppendInt(dst, n, 10), ' ')
	}
	return binary.BigEndian.AppendUint64(dst, countWord(n))
}

// countWord returns the CountSize bytes of a count below wideCount.
func countWord(n int64) uint64 {
	word := uint64(blankCount)
	for shift := 8; n > 0; shift += 8 {
		word |= uint64('0'+n%10) << (shift % 64) // a digit has all the bits of a space
		n /= 10
	}
	return word
}

// AppendCounted adds the count n and then line, which must include its
// delimiter.
func (b *Buffer) AppendCounted(n int64, line []byte) {
	if n >= wideCount || CountSize+len(line) > len(b.Spare()) {
		// The count and the line must be written together, since writers rely
		// on whole lines.
		counted := AppendCount(mem.Grow(nil, mem.Slack+len(line)), n)
		b.Append(append(counted, line...))
		return
	}
	b.text = binary.BigEndian.AppendUint64(b.text, countWord(n))
	b.Append(line)
}

// CutCountText is like CutCount, but returns the digits of the count.
func CutCountText(counted []byte) (digits, line []byte) {
	digits, line, _ = bytes.Cut(bytes.TrimLeft(counted, " "), []byte{' '})
	return digits, line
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
