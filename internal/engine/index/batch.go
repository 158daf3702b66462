package index

import (
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/frontcode"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Batch is some lines that follow each other in a text, and their keys. It is read in one
// short loop for each step: a step for one line waits for the step before, but the processor
// overlaps the same step for several lines.
type Batch struct {
	Lines            []scan.Span // without counts and delimiters
	Stops            []uint32    // where the text of each ends, with its delimiter and any copies that go with it
	Keys             []scan.Span // in the text if keys are in line, and otherwise where they were made
	Steps            []scan.Step // from the key before, in the order of bytes; the first line has none
	StoppedAtSuspect bool        // the batch ends before such a line; see order.Coder.AppendPrimaryKeys

	finder      scan.Finder
	stops       [order.Batch]uint32
	lines, keys [order.Batch]scan.Span
	steps       [order.Batch]scan.Step
}

// FindLines makes b the next few lines from an offset on: at least one, and at most most.
// The text must be as for Index.SetText.
func (b *Batch) FindLines(text []byte, from, limit int, delimiter byte) {
	b.Lines = b.finder.Find(b.lines[:min(limit, len(b.lines))], text, from, delimiter)
	b.Stops = b.stops[:len(b.Lines)]
	for i, line := range b.Lines {
		b.Stops[i] = line.End + 1
	}
}

// linesFromOutline is FindLines for some lines of an outline, whose text starts at base. The copies
// of a line go with it.
func (b *Batch) linesFromOutline(outline frontcode.Outline, base, from int) {
	b.Lines, b.Stops = b.lines[:len(outline)], b.stops[:len(outline)]
	start := uint32(from)
	for i, line := range outline {
		b.Lines[i] = scan.Span{Start: start, End: start + uint32(line.Size)}
		start = uint32(base) + line.Stop
		b.Stops[i] = start
	}
}

// stepsFromOutline is FindKeys for lines from takeLines that are their own keys.
func (b *Batch) stepsFromOutline(outline frontcode.Outline, text []byte) {
	b.Keys, b.Steps = b.Lines, b.steps[:len(outline)]
	for i := 1; i < len(outline); i++ {
		shared := uint32(outline[i].Shared)
		b.Steps[i] = scan.Step{Shared: shared, Rise: byteAt(text, b.Lines[i], shared) - byteAt(text, b.Lines[i-1], shared)}
	}
}

// byteAt returns a line's byte at an offset, or -1 at its end.
func byteAt(text []byte, line scan.Span, offset uint32) int32 {
	at := line.Start + offset
	ended := ^(int32(at-line.End) >> 31)
	return int32(*unchecked.At(text, at)) | ended
}

// skipCounts takes the counts off the lines.
func (b *Batch) skipCounts(text []byte) {
	for i, counted := range b.Lines {
		_, line := emit.CutCount(counted.In(text))
		b.Lines[i].Start = counted.End - uint32(len(line))
	}
}

// FindKeys sets the Keys and Steps. Those that are not in line it appends to made, which it returns
// and never moves, so the batch may end sooner for lack of room, as it may if wary.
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
	b.Steps = b.steps[:len(b.Keys)]
	scan.Steps(b.Steps, text, b.Keys)
	return keyBuffer
}
