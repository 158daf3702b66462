package logs

import (
	"bytes"
	"encoding/binary"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// An entry becomes one keyed line (see package keyed), with its own line ends inside:
//
//	| key | label | lines | keyed.Delimiter |
//
// The key is a field that holds the time with seven bits in each byte, so that it needs no escapes.
// The label is the number of the entry's first line in a check, a field with the input's name under
// Config.WithName, and otherwise absent. With --group-by, other fields take the place of the key (see
// groups.go). If entries are compared by their text, a preamble has a keyed.Mark before and after it, so that it
// can be left out of the comparison.
const (
	secondsSize   = 6
	nanosSize     = 5
	keySize       = secondsSize + nanosSize
	keyField      = 1 + keySize  // the key and the byte that holds its size
	entryOverhead = keyField + 1 // the bytes added to an entry that has no label
)

// These offsets are added to the seconds in a key. Uptimes sort first, and start at 1 to leave
// lower keys free for flagRepeats and leastTime. All other times follow, with room for one that its
// zone's offset puts before the year 0.
const (
	firstUptime  = 1
	afterUptimes = 1 << 32
)

func keyOffset(k timeKind) int64 {
	if k == uptime {
		return firstUptime
	}
	return afterUptimes
}

// leastTime returns a time whose key is below those of all real times, and the same for every kind. It is
// still above the key of zeros that flagRepeats uses.
func leastTime(k timeKind) times.Instant { return times.Instant{Seconds: -keyOffset(k), Nanos: 1} }

// greatestTime returns a time whose key is above those of all real times, and the same for every kind.
func greatestTime(k timeKind) times.Instant {
	const greatestSeconds = 1<<(7*secondsSize) - 1
	return times.Instant{Seconds: greatestSeconds - keyOffset(k)}
}

// putKey appends the key field for t to dst, which must have 16 bytes of spare capacity.
func putKey(dst []byte, t times.Instant, k timeKind) []byte {
	t.Seconds += keyOffset(k)
	// The field is written as two 8-byte words, of which the second overlaps the first.
	used := len(dst)
	room := dst[used : used+16]
	binary.BigEndian.PutUint64(room, (keySize<<(8*secondsSize)|keyed.NumberWord(uint64(t.Seconds)))<<(8*(7-secondsSize)))
	binary.BigEndian.PutUint64(room[1+secondsSize:], keyed.NumberWord(uint64(t.Nanos))<<(8*(8-nanosSize)))
	return dst[:used+keyField]
}

func (f *Format) hasLabels() bool { return f.WithName || f.Checking }

// splitEntry returns the lines of the entry in a keyed line, and any preamble that is marked above them. Both
// are still escaped, and the entry is a suffix of the line.
func (f *Format) splitEntry(line []byte) (preamble, entry []byte) {
	if f.WithName {
		entry = line[keyed.SkipFields(line, 2):]
	} else {
		entry = line[keyField+f.lines.TagStart():]
	}
	if text, marked := bytes.CutPrefix(entry, []byte(keyed.Mark)); marked {
		preamble, entry, _ = bytes.Cut(text, []byte(keyed.Mark))
	}
	return preamble, entry
}

// Restore turns sorted lines back into entries.
func (f *Format) Restore(dst, lines []byte) []byte {
	if !f.WithName {
		return f.lines.Restore(dst, lines)
	}
	for line := range scan.Lines(lines, keyed.Delimiter) {
		dst, line = f.lines.AppendSeparatorAndCount(dst, line)
		payload := f.lines.Payload(line)
		start, end := keyed.FindField(payload, 0, 1)
		dst = appendLabelled(dst, payload[start:end], payload[end:])
	}
	return dst
}

// KeyedLines implements format.KeyedFormat. It returns nil if Restore has to add the input's name
// to each line.
func (f *Format) KeyedLines() *format.KeyedLines {
	if f.WithName {
		return nil
	}
	return f.lines
}

func appendLabelled(dst, label, entry []byte) []byte {
	lineEnd := entry[len(entry)-1]
	for len(entry) > 0 {
		end := bytes.IndexByte(entry, lineEnd) + 1
		dst = keyed.AppendUnescaped(dst, label)
		dst = keyed.AppendUnescaped(dst, entry[:end])
		entry = entry[end:]
	}
	return dst
}

// Locate returns the first line of an entry, and its line number.
func (f *Format) Locate(_ *format.Input, _ int64, line []byte) (number int64, first []byte) {
	number, entry := f.lines.CutLineNumber(line)
	first, _, _ = bytes.Cut(entry, entry[len(entry)-1:])
	return number, keyed.AppendUnescaped(nil, first)
}
