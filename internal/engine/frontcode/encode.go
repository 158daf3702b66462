package frontcode

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// An Encoder front-codes text, reusing its buffer from one call to the next. The zero value is ready to use.
// It is not safe for concurrent use.
type Encoder struct{ records []byte }

// recordsPerCheck is how many lines, or groups of copies, Append codes between checks that it is saving
// space.
const recordsPerCheck = 64

// Append appends the coded form of text to dst. The text must end with the delimiter, be at most MaxText
// bytes long, and have mem.Slack bytes of spare capacity. Append gives up as soon as a check finds that the
// lines so far have not shrunk. It then appends nothing and returns false.
func (e *Encoder) Append(dst, text []byte, delimiter byte) (_ []byte, ok bool) {
	start := len(dst)
	dst = slices.Grow(dst, len(text)+mem.Slack)
	size := bytes.IndexByte(text, delimiter)
	dst = append(dst, text[:size]...)
	e.records = appendRecord(e.records[:0], 0, size)
	for at := size + 1; ; {
		dst, at, size = e.appendLines(dst, text, at, size, delimiter)
		if len(dst)-start+len(e.records)+trailerSize >= at {
			return dst[:start], false
		}
		if at == len(text) {
			break
		}
	}
	dst = append(dst, e.records...)
	dst = binary.LittleEndian.AppendUint32(dst, uint32(len(e.records)))
	return append(dst, delimiter), true
}

// appendLines codes up to recordsPerCheck lines or groups of copies, starting at text[at]. previousSize is
// the size of the line before them. It appends their tails to dst, which must have enough capacity, and
// returns the offset at which it stopped and the size of the last line.
func (e *Encoder) appendLines(dst, text []byte, at, previousSize int, delimiter byte) (_ []byte, end, lastSize int) {
	records := e.records
	used := len(dst)
	for n := 0; n < recordsPerCheck && at < len(text); n++ {
		shared, size := scan.CompareWithEarlier(text, at-previousSize-1, at, delimiter)
		if shared > size {
			copies := countCopies(text[at-previousSize-1:], size+1)
			records = appendRepeats(records, copies)
			at += copies * (size + 1)
			continue
		}
		records = appendRecord(records, shared, size-shared)
		unchecked.CopyWithSlack(dst, used, text, at+shared, size-shared)
		used += size - shared
		at += size + 1
		previousSize = size
	}
	e.records = records
	return dst[:used], at, previousSize
}

func appendRecord(records []byte, shared, tail int) []byte {
	if shared < escape && tail <= 0xFF {
		return append(records, byte(shared), byte(tail))
	}
	return append(records, escape, 0, byte(shared), byte(shared>>8), byte(tail), byte(tail>>8))
}

func appendRepeats(records []byte, copies int) []byte {
	for ; copies > maxCopies; copies -= maxCopies {
		records = append(records, escape, maxCopies)
	}
	return append(records, escape, byte(copies))
}

// countCopies returns how many copies follow the first line of text, whose size including the delimiter is
// given. There must be at least one copy. The copies last as long as each byte equals the byte one line
// earlier, which is tested eight bytes at a time.
func countCopies(text []byte, size int) int {
	at := 2 * size
	for ; at < len(text); at += 8 {
		if differences := unchecked.LoadLittle(text, at) ^ unchecked.LoadLittle(text, at-size); differences != 0 {
			at += bits.TrailingZeros64(differences) / 8
			break
		}
	}
	return min(at, len(text))/size - 1
}
