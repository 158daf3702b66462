package aligned

import (
	"bytes"
	"math/bits"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A span is a range of positions in a line, counted from 0. It does not include end.
type span struct{ start, end int }

func (s span) overlaps(other span) bool { return s.start < other.end && other.start < s.end }

// sharesEdge reports whether two spans start or end at the same position.
func (s span) sharesEdge(other span) bool { return s.start == other.start || s.end == other.end }

// A word is a run of characters other than spaces and tabs.
type word struct {
	span
	startByte, endByte int
}

// appendWords appends the words of a line, with positions that count bytes. If there are more than limit, the last
// one holds the rest of the line.
func appendWords(dst []word, line []byte, limit int) []word {
	line = trimEnd(line)
	start := 0
	inWord := uint64(0) // 1 if the byte before the current block is in a word
	for at := 0; at < len(line) && len(dst) < limit; at += scan.Width {
		// A word starts or ends at each byte that is blank while the byte before it is not, or the reverse.
		// Bits beyond the end of the line count as text, so that the last word stays open.
		text := ^scan.MaskEither(line[at:], ' ', '\t')
		for edges := text ^ (text<<1 | inWord); edges != 0; edges &= edges - 1 {
			offset := at + bits.TrailingZeros64(edges)
			if inWord == 0 {
				start = offset
			} else {
				dst = append(dst, word{span{start, offset}, start, offset})
			}
			inWord ^= 1
		}
	}
	if len(dst) >= limit {
		start = dst[limit-1].startByte
		dst = dst[:limit-1]
	}
	if len(line) > 0 {
		dst = append(dst, word{span{start, len(line)}, start, len(line)})
	}
	return dst
}

// trimEnd returns text without the blanks and the CR at its end.
func trimEnd(text []byte) []byte {
	end := len(text)
	for end > 0 && (text[end-1] == ' ' || text[end-1] == '\t' || text[end-1] == '\r') {
		end--
	}
	return text[:end]
}

// gapBefore returns the number of blanks between words[i] and the word before it.
func gapBefore(words []word, i int) int { return words[i].startByte - words[i-1].endByte }

// hasWideGap reports whether two of the words are more than one blank apart.
func hasWideGap(words []word) bool {
	for i := 1; i < len(words); i++ {
		if gapBefore(words, i) > 1 {
			return true
		}
	}
	return false
}

// isPadded reports whether a line with these words is indented or has a wide gap.
func isPadded(words []word) bool {
	return len(words) > 0 && words[0].startByte > 0 || hasWideGap(words)
}

// endsWithSpace reports whether a line has padding after its last word.
func endsWithSpace(line []byte) bool {
	return bytes.HasSuffix(bytes.TrimSuffix(line, []byte{'\r'}), []byte{' '})
}

// A measure is a way to count the positions in a line. Programs differ in that once text goes beyond ASCII.
type measure uint8

const (
	inCharacters   measure = iota // as Go's text/tabwriter and Python's str.ljust count
	inDisplayWidth                // as a terminal and column(1) count: an East Asian character takes two positions
	inBytes                       // as C's printf counts
	numMeasures
)

func (m measure) width(text []byte) int {
	switch {
	case m == inBytes || isASCII(text):
		return len(text)
	case m == inCharacters:
		return utf8.RuneCount(text)
	}
	return uniseg.StringWidth(string(text))
}

// setPositions sets the positions of a line's words in this measure.
func (m measure) setPositions(line []byte, words []word) {
	excess := 0 // how many more bytes than positions the line has had so far
	for i := range words {
		w := &words[i]
		w.start = w.startByte - excess
		w.end = w.start + m.width(line[w.startByte:w.endByte])
		excess = w.endByte - w.end
	}
}

func isASCII(text []byte) bool { return scan.ASCIIPrefix(text) == len(text) }
