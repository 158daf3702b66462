package frontcode

import (
	"encoding/binary"

	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// A Line describes one decoded line, together with any identical copies that directly follow it.
type Line struct {
	Size   uint16 // without the delimiter
	Shared uint16 // the length of the prefix that it shares with the previous line
	Stop   uint32 // the offset in the text just past its last copy
}

// An Outline lists the lines of a decoded text in order, so that a merge need not scan the text for them.
type Outline []Line

// Decode decodes coded into text, which has at most MaxText bytes, and appends the lines to outline. It
// reports whether coded is well-formed and decodes to exactly len(text) bytes. Both slices need mem.Slack
// bytes of spare capacity, and the spare capacity of text may be overwritten.
func Decode(text, coded []byte, outline Outline) (_ Outline, ok bool) {
	tails, records, delimiter, ok := splitCoded(coded)
	if !ok {
		return outline, false
	}
	at, tailsRead := 0, 0 // the write position in text, and the read position in tails
	above, size := 0, -1  // the offset and size of the previous line; -1 before the first line
	for i := 0; i+recordSize <= len(records); i += recordSize {
		shared, tail := int(records[i]), int(records[i+1])
		if shared == escape && tail > 0 {
			end := at + tail*(size+1)
			if size < 0 || end > len(text) {
				return outline, false
			}
			repeatFirstLine(text[above:end], size+1)
			above, at = end-size-1, end
			outline[len(outline)-1].Stop = uint32(at)
			continue
		}
		if shared == escape {
			if i+recordSize+longRecordExtra > len(records) {
				return outline, false
			}
			shared = int(binary.LittleEndian.Uint16(records[i+2:]))
			tail = int(binary.LittleEndian.Uint16(records[i+4:]))
			i += longRecordExtra
		}
		if shared > max(size, 0) || tailsRead+tail > len(tails) || at+shared+tail >= len(text) {
			return outline, false
		}

		copy(text[at:], text[above:above+shared])
		// Whatever is copied beyond the tail is overwritten by what comes next.
		unchecked.CopyWithSlack(text, at+shared, tails, tailsRead, tail)
		tailsRead += tail
		above, size = at, shared+tail
		text[at+size] = delimiter
		at += size + 1
		outline = append(outline, Line{uint16(size), uint16(shared), uint32(at)})
	}
	return outline, at == len(text) && tailsRead == len(tails)
}

// repeatFirstLine fills text with copies of its first line, whose size including the delimiter is given.
func repeatFirstLine(text []byte, size int) {
	for at := size; at < len(text); { // each step doubles the copies
		at += copy(text[at:], text[:at])
	}
}

// splitCoded splits coded into its tails, its records and its delimiter. ok is false if the trailer is
// invalid.
func splitCoded(coded []byte) (tails, records []byte, delimiter byte, ok bool) {
	end := len(coded) - trailerSize
	if end < 0 {
		return nil, nil, 0, false
	}
	size := binary.LittleEndian.Uint32(coded[end:])
	if int64(size) > int64(end) || size%recordSize != 0 {
		return nil, nil, 0, false
	}
	start := end - int(size)
	return coded[:start], coded[start:end], coded[len(coded)-1], true
}
