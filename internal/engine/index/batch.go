package index

import (
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Batch is some lines that follow each other in a text, and their keys. It is read in one
// short loop for each step: a step for one line waits for the step before, but the processor
// overlaps the same step for several lines.
type Batch struct {
	Lines   []scan.Span // without counts and delimiters
	Keys    []scan.Span // in the text if keys are in line, and otherwise where they were made
	Steps   []scan.Step // from the key before, in the order of bytes; the first line has none
	Unusual bool        // the batch ends before such a line; see order.Coder.AppendLeads

	finder      scan.Finder
	lines, keys [order.Batch]scan.Span
	steps       [order.Batch]scan.Step
}

// FindLines makes b the next few lines from an offset on: at least one, and at most most.
// The text must be as for Index.SetText.
func (b *Batch) FindLines(text []byte, from, most int, delimiter byte) {
	b.Lines = b.finder.Find(b.lines[:min(most, len(b.lines))], text, from, delimiter)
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
func (b *Batch) FindKeys(c *order.Coder, text, made []byte, wary bool) []byte {
	b.Keys = b.keys[:len(b.Lines)]
	b.Unusual = false
	if c.Shape().InLine {
		c.LocateLeads(b.Keys, b.Lines, text)
	} else {
		var n int
		made, n, b.Unusual = c.AppendLeads(made, b.Keys, b.Lines, text, wary)
		b.Lines, b.Keys = b.Lines[:n], b.Keys[:n]
		text = made
	}
	b.Steps = b.steps[:len(b.Keys)]
	scan.Steps(b.Steps, text, b.Keys)
	return made
}
