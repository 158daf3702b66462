package kway

import (
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A cursor is the position of the merge in one input. It loads the next entry's
// code and offset in advance, so that the heap does not have to wait for
// memory.
type cursor struct {
	nextCode    index.Code
	start, stop uint32 // the bounds of the current entry's text
	at, end     uint32 // the current entry, and the entry after the input's last

	entries []index.Entry // index.Entries()
	text    []byte        // index.Text()
	index   *index.Index
	reader  *batchReader // nil unless the input is from MergeSorted
}

// reset moves c to the start of an input.
func (c *cursor) reset(s EntryRange) {
	c.entries, c.text, c.index = s.Index.Entries(), s.Index.Text(), s.Index
	c.end = uint32(s.To)
	c.seek(uint32(s.From))
}

// seek moves c to entry at, which must be less than c.end.
func (c *cursor) seek(at uint32) {
	c.at = at
	c.start = c.entries[at].Start
	c.stop, c.nextCode = c.entries[at+1].Start, c.entries[at+1].Code
}

// step moves c to its next entry, which must exist, and returns that entry's
// code.
func (c *cursor) step() index.Code {
	code := c.nextCode
	c.at++
	next := unchecked.At(c.entries, c.at+1)
	c.start, c.stop, c.nextCode = c.stop, next.Start, next.Code
	return code
}

// prefetch starts to load the entries and text ahead of c. With Index.Prefetch
// alone, a merge of short lines that were indexed on a distant core spends a
// tenth of its time waiting for them. A batchReader's entries are in this
// core's cache already.
func (c *cursor) prefetch() {
	if c.reader == nil {
		c.prefetchPast()
	}
}

// prefetchPast is a separate function so that prefetch is small enough to
// inline.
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
