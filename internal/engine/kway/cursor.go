package kway

import (
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A cursor is at one entry of a span. It has loaded what it needs of the next one already,
// as the heap would otherwise wait for that to come from memory.
type cursor struct {
	nextCode    index.Code
	start, stop uint32 // of the entry's text
	at, end     uint32

	entries []index.Entry // those of the index
	text    []byte        // likewise
	index   *index.Index
	reader  *batchReader // nil if the span came with its index
}

// reset moves c to the start of a span.
func (c *cursor) reset(s EntryRange) {
	c.entries, c.text, c.index = s.Index.Entries(), s.Index.Text(), s.Index
	c.end = uint32(s.To)
	c.seek(uint32(s.From))
}

// seek moves c to an entry before its end.
func (c *cursor) seek(at uint32) {
	c.at = at
	c.start = c.entries[at].Start
	c.stop, c.nextCode = c.entries[at+1].Start, c.entries[at+1].Code
}

// step moves c to its next entry, which is before its end, and returns that one's code.
func (c *cursor) step() index.Code {
	code := c.nextCode
	c.at++
	next := unchecked.At(c.entries, c.at+1)
	c.start, c.stop, c.nextCode = c.stop, next.Start, next.Code
	return code
}

// prefetch keeps the next entries and their text coming. For short lines that were indexed on
// a distant core, Index.Prefetch alone leaves a tenth of the time in waiting.
// A reader's are in this core's cache already.
func (c *cursor) prefetch() {
	if c.reader == nil {
		c.prefetchPast()
	}
}

// prefetchPast is apart so that prefetch is small enough to inline.
func (c *cursor) prefetchPast() { scan.PrefetchPast(c.entry(), unchecked.At(c.text, c.start)) }

func (c *cursor) entry() *index.Entry { return unchecked.At(c.entries, c.at) }

func (c *cursor) entryText() []byte { return c.text[c.start:c.stop] }

func (c *cursor) key() []byte { return c.index.Key(c.entry()) }

func (c *cursor) leader(l *index.Line) { c.index.Leader(l, c.entry()) }

// advance moves the root's cursor, c, to its next entry, and restores the heap.
func (m *Merger) advance(out *emit.Buffer, c *cursor) {
	switch {
	case c.at+1 < c.end:
		m.replaceMin(c.step())
	case m.readBatch(out, c):
		m.replaceMin(c.entry().Code)
	default:
		m.deleteMin()
	}
}
