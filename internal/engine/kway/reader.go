package kway

import (
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A batchReader indexes sorted text a few lines at a time, so that a gallop can
// copy lines without ever indexing them.
type batchReader struct {
	index.Index
	rest      []byte // the text from the start of the current batch on
	batchSize int    // lines in the next batch; it doubles until a gallop resets it

	entries [maxBatch + 2]index.Entry
	keys    []byte
}

const (
	maxBatch      = 64
	keyBufferSize = 4 * order.PrimaryKeySpace
)

// start makes r read text from its beginning, and forgets all earlier lines.
func (r *batchReader) start(c *index.Comparer, text []byte) {
	if r.keys == nil && !c.Shape().InLine {
		r.keys = make([]byte, keyBufferSize)
	}
	r.Reset(c, r.entries[:], r.keys)
	r.rest = text
	r.batchSize = 2 // an input uses at least two lines before it gallops again
}

// readBatch indexes the next batch of c's reader, and moves c to its first
// entry. It reports false if c has no reader or no more entries. Any lines
// before the batch's first leader belong to the entry that was written last, so
// it writes them at once.
func (m *Merger) readBatch(out *emit.Buffer, c *cursor) bool {
	r := c.reader
	if r == nil {
		return false
	}
	for {
		r.rest = r.rest[r.Drop(r.Len()+1):]
		if len(r.rest) == 0 {
			return false
		}
		text := r.rest
		if len(r.rest) > lineio.MaxLine { // an index has offsets of 32 bits
			end := lineio.LineEnd(r.rest, lineio.MaxLine, m.comparer.Delimiter())
			text = text[:end+1]
		}
		r.SetText(text)
		r.Extend(m.comparer, r.batchSize)
		r.batchSize = min(2*r.batchSize, maxBatch)
		m.Resume(out, &r.Index)
		if r.Len() > 0 {
			c.reset(EntryRange{&r.Index, 1, r.Len() + 1})
			return true
		}
	}
}
