package logs

import (
	"bytes"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// An entry is one prepared line (see format.PreparedSpec), with its own line ends inside:
//
//	key ␁ [label ␁] lines ␀
//
// The key is the time in bytes of seven bits, each with its top bit set, so that none is taken
// for framing. The label is the input's name, or in a check the number of the first line.
const (
	secondsSize = 6
	nanosSize   = 5
	keySize     = secondsSize + nanosSize
	framing     = keySize + 2 // what an entry without a label grows by
)

// Uptimes come first. Other times start here, which leaves room for an offset before the year 0.
const afterUptimes = 1 << 32

// putKey appends a key and the end of its field to dst, which has room for two words.
func putKey(dst []byte, t times.Instant, k kind) []byte {
	if k != uptime {
		t.Seconds += afterUptimes
	}
	// Each word is written whole, and the next starts within it.
	used := len(dst)
	mem.Store(dst, used, spread(uint64(t.Seconds))<<(8*(8-secondsSize)))
	mem.Store(dst, used+secondsSize, (spread(uint64(t.Nanos))<<8|format.EndOfField)<<(8*(7-nanosSize)))
	return dst[:used+keySize+1]
}

// spread puts each seven bits of a number into a byte, below a set bit.
func spread(n uint64) uint64 {
	n = n&0x0000_0000_0FFF_FFFF | n&0x00FF_FFFF_F000_0000<<4
	n = n&0x0000_3FFF_0000_3FFF | n&0x0FFF_C000_0FFF_C000<<2
	n = n&0x007F_007F_007F_007F | n&0x3F80_3F80_3F80_3F80<<1
	return n | 0x8080_8080_8080_8080
}

func (f *Format) labels() bool { return f.WithName || f.Checking }

// split returns the parts of a prepared line, still escaped.
func (f *Format) split(line []byte) (label, entry []byte) {
	entry = line[keySize+1:]
	if f.labels() {
		label, entry, _ = bytes.Cut(entry, []byte{format.EndOfField})
	}
	return label, entry
}

// Restore turns sorted lines back into entries.
func (f *Format) Restore(dst, lines []byte) []byte {
	if !f.WithName && !format.HasEscapes(lines) {
		return appendEntries(dst, lines)
	}
	for line := range scan.Lines(lines, format.EndOfLine) {
		if label, entry := f.split(line); f.WithName {
			dst = appendLabelled(dst, label, entry)
		} else {
			dst = format.AppendUnescaped(dst, entry)
		}
	}
	return dst
}

// appendEntries is Restore for lines that need only their framing taken off. It looks for ends and copies
// in wide steps, and so leaves the last few lines to plainer means.
func appendEntries(dst, lines []byte) []byte {
	dst = mem.Grow(dst, len(lines)+mem.Slack)
	early := lines[:scan.LastIndex(lines[:max(len(lines)-mem.Slack, 0)], format.EndOfLine)+1]
	var finder scan.Finder
	var batch [scan.Batch]scan.Span
	for done := 0; done < len(early); {
		for _, line := range finder.Find(batch[:], early, done, format.EndOfLine) {
			start := int(line.Start) + keySize + 1
			size := int(line.End) - start
			mem.CopyLoosely(dst, len(dst), early, start, size)
			dst = dst[:len(dst)+size]
			done = int(line.End) + 1
		}
	}
	for line := range scan.Lines(lines[len(early):], format.EndOfLine) {
		dst = append(dst, line[keySize+1:]...)
	}
	return dst
}

func appendLabelled(dst, label, entry []byte) []byte {
	lineEnd := entry[len(entry)-1]
	for len(entry) > 0 {
		end := bytes.IndexByte(entry, lineEnd) + 1
		dst = format.AppendUnescaped(dst, label)
		dst = format.AppendUnescaped(dst, entry[:end])
		entry = entry[end:]
	}
	return dst
}

// Locate returns the first line of an entry, and its number.
func (f *Format) Locate(_ *format.Input, _ int64, line []byte) (number int64, first []byte) {
	label, entry := f.split(line)
	number, _ = strconv.ParseInt(string(label), 10, 64) // our own digits
	first, _, _ = bytes.Cut(entry, entry[len(entry)-1:])
	return number, format.AppendUnescaped(nil, first)
}
