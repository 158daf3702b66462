package frontcode

import (
	"encoding/binary"
	"slices"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// An Encoder codes one text after another, for one goroutine. The zero value is ready.
type Encoder struct {
	finder  scan.Finder
	lines   [1 + scan.Batch]scan.Span // the line above, and a batch
	steps   [1 + scan.Batch]scan.Step
	records []byte
}

// Append appends the coded form of some lines to dst. They must end with a delimiter, be
// no more than MaxText bytes, and have mem.Slack bytes of spare capacity. It appends nothing,
// and reports false, if that would not shrink them, or the first of them suggest as much.
func (e *Encoder) Append(dst, text []byte, delimiter byte) (_ []byte, ok bool) {
	start := len(dst)
	dst = slices.Grow(dst, len(text)+mem.Slack)
	e.records = e.records[:0]
	var above scan.Span
	for at := 0; at < len(text); {
		n := len(e.finder.Find(e.lines[1:], text, at, delimiter))
		e.lines[0] = above
		lines, steps := e.lines[:1+n], e.steps[:1+n]
		scan.Steps(steps, text, lines)
		if at == 0 {
			steps[1].Rise = 1 // even an empty first line is no copy
		}
		dst = e.appendBatch(dst, text, lines[1:], steps[1:])
		above = lines[n]
		at = int(above.End) + 1
		if size := len(dst) - start + len(e.records) + trailerSize; size >= at {
			return dst[:start], false
		}
	}
	dst = append(dst, e.records...)
	dst = binary.LittleEndian.AppendUint32(dst, uint32(len(e.records)))
	return append(dst, delimiter), true
}

// appendBatch appends the tails of some lines to dst, which has room, and adds their records.
func (e *Encoder) appendBatch(dst, text []byte, lines []scan.Span, steps []scan.Step) []byte {
	records := e.records
	used := len(dst)
	steps = steps[:len(lines)]
	for i := 0; i < len(lines); i++ {
		if steps[i].Rise == 0 {
			first := i
			for i+1 < len(steps) && steps[i+1].Rise == 0 {
				i++
			}
			records = append(records, escape, byte(i+1-first))
			continue
		}
		shared := int(steps[i].Shared)
		tail := int(lines[i].Start) + shared
		size := int(lines[i].End) - tail
		if shared < escape && size <= 0xFF {
			records = append(records, byte(shared), byte(size))
		} else {
			records = append(records, escape, 0, byte(shared), byte(shared>>8), byte(size), byte(size>>8))
		}
		mem.CopyLoosely(dst, used, text, tail, size)
		used += size
	}
	e.records = records
	return dst[:used]
}

// A batch's copies fit one record.
const _ = uint(mostCopies - scan.Batch)
