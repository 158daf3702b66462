package index

import (
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/frontcode"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Batch holds a few consecutive lines of a text, and their keys. Finding the
// lines, finding their keys and comparing the keys each have a short loop over
// the whole batch. For a single line each of these depends on the one before,
// but within a loop the processor can overlap the work on several lines.
type Batch struct {
	Lines            []scan.Span       // without counts and delimiters
	Stops            []uint32          // where each line ends, after its delimiter and any copies that an outline lists with it
	Keys             []scan.Span       // offsets in the text if keys are in line, and otherwise in the key buffer
	Comparisons      []scan.Comparison // each key compared bytewise with the previous key; Comparisons[0] is not set
	StoppedAtSuspect bool              // the batch ends before a line that the reader must validate first

	finder      scan.Finder
	stops       [order.BatchSize]uint32
	lines, keys [order.BatchSize]scan.Span
	steps       [order.BatchSize]scan.Comparison
}

// FindLines fills b with the lines that start at text[from]: at least one, and
// at most limit. The text must meet the requirements of Index.SetText.
func (b *Batch) FindLines(text []byte, from, limit int, delimiter byte) {
	b.Lines = b.finder.Find(b.lines[:min(limit, len(b.lines))], text, from, delimiter)
	b.Stops = b.stops[:len(b.Lines)]
	for i, line := range b.Lines {
		b.Stops[i] = line.End + 1
	}
}

// linesFromOutline is like FindLines, but takes the lines' bounds from an
// outline instead of searching the text. The outline's offsets are relative to
// base, and its first line starts at from. A line and its copies count as one
// line.
func (b *Batch) linesFromOutline(outline frontcode.Outline, base, from int) {
	b.Lines, b.Stops = b.lines[:len(outline)], b.stops[:len(outline)]
	start := uint32(from)
	for i, line := range outline {
		b.Lines[i] = scan.Span{Start: start, End: start + uint32(line.Size)}
		start = uint32(base) + line.Stop
		b.Stops[i] = start
	}
}

// stepsFromOutline replaces FindKeys after linesFromOutline, if each key is the
// whole line. It takes the lengths of shared prefixes from the outline.
func (b *Batch) stepsFromOutline(outline frontcode.Outline, text []byte) {
	b.Keys, b.Comparisons = b.Lines, b.steps[:len(outline)]
	for i := 1; i < len(outline); i++ {
		shared := uint32(outline[i].Shared)
		b.Comparisons[i] = scan.Comparison{Shared: shared, Rise: byteAt(text, b.Lines[i], shared) - byteAt(text, b.Lines[i-1], shared)}
	}
}

// byteAt returns a line's byte at an offset, or -1 at its end.
func byteAt(text []byte, line scan.Span, offset uint32) int32 {
	at := line.Start + offset
	ended := ^(int32(at-line.End) >> 31)
	return int32(*unchecked.At(text, at)) | ended
}

// skipCounts moves the start of each line past its count.
func (b *Batch) skipCounts(text []byte) {
	for i, counted := range b.Lines {
		_, line := emit.CutCount(counted.In(text))
		b.Lines[i].Start = counted.End - uint32(len(line))
	}
}

// FindKeys sets b.Keys and b.Comparisons. Unless keys are in line, it appends them to
// keyBuffer, which it never reallocates, and returns the extended buffer. It
// shortens the batch if the buffer fills up or, if stopAtSuspect is set, at a
// suspect line.
func (b *Batch) FindKeys(c *order.Coder, text, keyBuffer []byte, stopAtSuspect bool) []byte {
	b.Keys = b.keys[:len(b.Lines)]
	b.StoppedAtSuspect = false
	if c.Shape().InLine {
		c.LocatePrimaryKeys(b.Keys, b.Lines, text)
	} else {
		var n int
		keyBuffer, n, b.StoppedAtSuspect = c.AppendPrimaryKeys(keyBuffer, b.Keys, b.Lines, text, stopAtSuspect)
		b.Lines, b.Keys = b.Lines[:n], b.Keys[:n]
		text = keyBuffer
	}
	b.Comparisons = b.steps[:len(b.Keys)]
	scan.CompareAdjacent(b.Comparisons, text, b.Keys)
	return keyBuffer
}
