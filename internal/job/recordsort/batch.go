package recordsort

import (
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A batch holds records on their way from the caller to the sort, or back.
//
// The sort works on keyed lines (see package keyed). A batch has the same layout, except that nothing is
// escaped. A whole batch can therefore be converted in one call, which is much faster than record by record:
//
//	keyed line    | size of key | escaped key | escaped value | Delimiter |
//	in a batch    | unused      | key         | value         | unused    |
type batch struct {
	text    []byte
	records []bounds
}

// bounds holds the offsets of a record in a text. The value starts where the key ends.
type bounds struct{ keyStart, keyEnd, valueEnd uint32 }

// add appends a copy of a record.
func (b *batch) add(key, value []byte) {
	text := keyed.ReserveFieldSize(b.text, len(key))
	keyStart := len(text)
	text = append(text, key...)
	keyEnd := len(text)
	text = append(text, value...)
	b.records = append(b.records, bounds{uint32(keyStart), uint32(keyEnd), uint32(len(text))})
	b.text = append(text, 0)
}

// record returns the key and value within r. Their capacities are limited, so that appending to either
// cannot overwrite the text after it.
func (b *batch) record(r bounds) (key, value []byte) {
	return b.text[r.keyStart:r.keyEnd:r.keyEnd], b.text[r.keyEnd:r.valueEnd:r.valueEnd]
}

// dropLargeBuffer frees the buffer of an empty batch if a long record has made it grow.
func (b *batch) dropLargeBuffer() {
	if cap(b.text) > 4*batchSize {
		b.text = nil
	}
}

// toLines returns the keyed lines for the records of b. If escapes are needed, it writes the lines to buffer.
// Otherwise it makes them in b's own text, and gives buffer to b in its place. Afterwards b must only be released.
func (b *batch) toLines(buffer []byte, escaper *keyed.BulkEscaper) (lines []byte) {
	if keyed.NeedsEscapes(b.text) {
		lines = escaper.Escape(buffer, b.text)
		b.moveBounds(escaper, +1)
	} else {
		lines, b.text = b.text, buffer // swapping the buffers saves a copy
	}
	lineStart := uint32(0)
	for _, r := range b.records {
		keyed.SetFieldSize(lines[lineStart:r.keyStart], int(r.keyEnd-r.keyStart))
		lines[r.valueEnd] = keyed.Delimiter
		lineStart = r.valueEnd + 1
	}
	return lines
}

// fromLines fills an empty batch with copies of the records in the leading keyed lines. It takes as many lines
// as a batch should hold, but at least one, and returns their size.
func (b *batch) fromLines(lines []byte, escaper *keyed.BulkEscaper) (size int) {
	records := b.records
	for line := range scan.Lines(lines, keyed.Delimiter) {
		keyStart, keyEnd := 1, 1+int(line[0])
		if !keyed.IsShortField(line[0]) {
			keyStart, keyEnd = keyed.FindField(line, 0, 1)
		}
		records = append(records, bounds{uint32(size + keyStart), uint32(size + keyEnd), uint32(size + len(line))})
		size += len(line) + 1
		if isFull(size, len(records)) {
			break
		}
	}
	b.records = records

	lines = lines[:size]
	if keyed.HasEscapes(lines) {
		b.text = escaper.Unescape(b.text, lines)
		b.moveBounds(escaper, -1)
	} else {
		b.text = append(mem.Grow(b.text, size), lines...)
	}
	return size
}

// moveBounds updates b.records for the text that escaper has just returned. bytesPerEscape is 1 if it
// has added escapes, and -1 if it has removed them.
func (b *batch) moveBounds(escaper *keyed.BulkEscaper, bytesPerEscape int) {
	records, shift := b.records, 0
	for i := range records {
		r := &records[i]
		r.keyStart = uint32(int(r.keyStart) + shift) // there is no escape between the end of a value and the next key
		shift = bytesPerEscape * escaper.EscapesBefore(int(r.keyEnd))
		r.keyEnd = uint32(int(r.keyEnd) + shift)
		shift = bytesPerEscape * escaper.EscapesBefore(int(r.valueEnd))
		r.valueEnd = uint32(int(r.valueEnd) + shift)
	}
}
