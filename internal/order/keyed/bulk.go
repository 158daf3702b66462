package keyed

import (
	"encoding/binary"
	"iter"
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A BulkEscaper escapes or unescapes a text of many records in one call. Escaping writes the byte 0xC0 as
// 0xC0 1, and the Delimiter as 0xC0 2. In random data, one byte in 128 is one of those two. The processor cannot
// predict where they are, so a search through each record mispredicts a branch about once per escape. A
// BulkEscaper does not branch on individual bytes.
//
// It first lists the offsets at which copying must stop and resume. These stops are the bytes that change,
// and also the first byte of each block of 64 bytes, so that no two stops are more than 64 bytes apart. At each
// stop it writes that byte, escaped if necessary, and copies the 64 bytes after it. The next stop overwrites whatever
// was too much. With blocks of four bytes, and * for a byte that is escaped as "^ 1", the result grows like this:
//
//	text              a b * c d e f g h
//	after stop 0      a b * c d
//	after stop 2      a b ^ 1 c d e f
//	after stop 4      a b ^ 1 c d e f g h
//
// A version of the copying in AVX-512 made a whole sort at most 3% faster, so there is none.
//
// The zero value is ready to use. A text must be shorter than 4 GiB.
type BulkEscaper struct {
	masks        []uint64 // for each block of the latest text, a bit for each byte that changes
	countsBefore []uint32 // for each block, how many bits are set in the masks before it
	stops        []uint32
}

const (
	// blocksPerGroup is how many blocks are handled at a time, which keeps the list of stops in the cache.
	blocksPerGroup = 64

	// A window is the part of a text that the work at one stop may touch. It includes the spare capacity that
	// mem.AppendFixed wants, after an escape of two bytes.
	windowSize = 2 + mem.Slack
)

type window = [windowSize]byte

// Escape returns what AppendEscaped would append for text. It overwrites buffer if that is large enough.
func (e *BulkEscaper) Escape(buffer, text []byte) []byte {
	size := len(text)
	text = mem.Grow(text, windowSize)
	e.findBytes(text, escape, Delimiter)
	size += e.EscapesBefore(size)
	buffer = mem.Grow(buffer[:0], size+windowSize)

	added := 0 // how many bytes the escapes so far have added
	for stops := range e.groupsOfStops(false) {
		for _, stop := range stops {
			from := windowAt(text, int(stop))
			to := windowAt(buffer, int(stop)+added)

			// pair is the first two bytes to write, as a little-endian number. The compiler turns the
			// if statement into conditional moves.
			first := uint32(from[0])
			escaped := escape | (first-escape+1)<<8
			pair, growth := uint32(binary.LittleEndian.Uint16(from[:])), 0
			if first|1 == Delimiter { // also true for escape, which is Delimiter-1
				pair, growth = escaped, 1
			}
			mem.AppendFixed(to[:1+growth], from[1:1+scan.Width], scan.Width)
			binary.LittleEndian.PutUint16(to[:], uint16(pair))
			added += growth
		}
	}
	return buffer[:size]
}

// Unescape is the reverse of Escape. It copies any Delimiter in text as it is. The text must not contain a Mark.
func (e *BulkEscaper) Unescape(buffer, text []byte) []byte {
	size := len(text)
	text = mem.Grow(text, windowSize)
	e.findBytes(text, escape, escape)
	size -= e.EscapesBefore(size)
	buffer = mem.Grow(buffer[:0], size+windowSize)

	removed := 0 // how many bytes the escapes so far have lost
	for stops := range e.groupsOfStops(true) {
		for _, stop := range stops {
			from := windowAt(text, int(stop))
			to := windowAt(buffer, int(stop)-removed)

			// The compiler turns the if statement into conditional moves.
			unescaped := escape + uint32(from[1]) - 1
			first, loss := uint32(from[0]), 0
			if first == escape {
				first, loss = unescaped, 1
			}
			mem.AppendFixed(to[:1], from[1+loss:][:scan.Width], scan.Width)
			to[0] = byte(first)
			removed += loss
		}
	}
	return buffer[:size]
}

// EscapesBefore returns how many escapes the latest call of Escape added, or of Unescape removed, before an
// offset of its text. Callers use it to find where a record has moved to. The offset may be the length of the text.
func (e *BulkEscaper) EscapesBefore(offset int) int {
	block, within := uint(offset)/scan.Width, uint(offset)%scan.Width
	return int(e.countsBefore[block]) + bits.OnesCount64(e.masks[block]&(1<<within-1))
}

func windowAt(text []byte, offset int) *window { return (*window)(text[offset : offset+windowSize]) }

// findBytes sets e.masks and e.countsBefore for the bytes of text that are c or d.
func (e *BulkEscaper) findBytes(text []byte, c, d byte) {
	last := len(text) / scan.Width // this block may be empty
	e.masks = mem.Resize(e.masks, last+1)
	e.countsBefore = mem.Resize(e.countsBefore, last+1)

	var blocks [blocksPerGroup]scan.Span
	for i := range blocks {
		blocks[i].Start = uint32(i * scan.Width)
	}
	for first := 0; first < last; first += blocksPerGroup {
		scan.MasksAt(e.masks[first:], text[first*scan.Width:], blocks[:min(blocksPerGroup, last-first)], c, d)
	}
	e.masks[last] = scan.MaskEither(text[last*scan.Width:], c, d)

	count := 0
	for i, mask := range e.masks {
		e.countsBefore[i] = uint32(count)
		count += bits.OnesCount64(mask)
	}
}

// groupsOfStops yields the stops of the latest text in order. If the text is escaped, an escape may straddle
// two blocks. The second block then has no stop at its first byte, since the copy at the escape covers the block.
func (e *BulkEscaper) groupsOfStops(isEscaped bool) iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		var group [blocksPerGroup]uint64
		var straddles uint64 // 1 if the previous block ends with the first byte of an escape
		for first := 0; first < len(e.masks); first += blocksPerGroup {
			masks := group[:copy(group[:], e.masks[first:])]
			for i, mask := range masks {
				masks[i] |= 1 &^ straddles // add a stop at the first byte, unless an escape ends there
				if isEscaped {
					straddles = mask >> (scan.Width - 1)
				}
			}
			e.stops = scan.AppendPositions(e.stops[:0], masks, uint32(first*scan.Width))
			if !yield(e.stops) {
				return
			}
		}
	}
}
