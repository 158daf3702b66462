// Package numbering makes a key of each line's position in a stream. The engine can then restore the
// order of the input, or shuffle it, by sorting lines as plain bytes.
//
// To restore the order, each line carries its number through the sorts that choose which lines to
// keep. The number is a suffix there, which their order ignores (see order.Spec.IgnoredSuffix). For the
// last sort it becomes a prefix:
//
//	line ─► AddSuffixes ─► line, number ─► SuffixesToPrefixes ─► number, line ─► sort ─► CutPrefixes ─► line
//
// To shuffle, each line gets a random prefix instead (see shuffle.go).
package numbering

import (
	"encoding/binary"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Size is the number of bytes that a line's number takes.
const Size = 8

// appendNumber appends the low 56 bits of n as Size bytes, which compare as the numbers do. Each byte
// holds seven bits. Its top bit is the opposite of the delimiter's, so it is never the delimiter.
func appendNumber(dst []byte, n uint64, delimiter byte) []byte {
	const topBit, everyByte = 0x80, 0x0101010101010101
	return binary.BigEndian.AppendUint64(dst, keyed.NumberWord(n)|uint64(^delimiter&topBit)*everyByte)
}

// AddSuffixes returns the Transform that puts each line's number at its end.
func AddSuffixes(delimiter byte) lineio.Transform {
	return func(dst, text []byte, first int64) []byte {
		number := uint64(first)
		for line := range scan.Lines(text, delimiter) {
			dst = mem.AppendFixed(mem.Grow(dst, len(line)+mem.Slack), line, mem.Slack)
			dst = append(appendNumber(dst, number, delimiter), delimiter)
			number++
		}
		return dst
	}
}

// SuffixesToPrefixes returns the Transform that moves the number at the end of each line to its start.
func SuffixesToPrefixes(delimiter byte) lineio.Transform {
	return func(dst, text []byte, _ int64) []byte {
		dst = mem.Grow(dst, len(text)+mem.Slack)
		for line := range scan.Lines(text, delimiter) {
			suffix := len(line) - Size
			dst = append(dst, line[suffix:]...)
			dst = append(mem.AppendFixed(dst, line[:suffix], mem.Slack), delimiter)
		}
		return dst
	}
}

// CutPrefixes appends the lines of text to dst, each without its first size bytes.
func CutPrefixes(dst, text []byte, size int, delimiter byte) []byte {
	for line := range scan.Lines(text, delimiter) {
		dst = mem.AppendFixed(dst, line[size:len(line)+1], mem.Slack)
	}
	return dst
}
