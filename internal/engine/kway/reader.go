package kway

import (
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A batchReader indexes sorted text a batch at a time, so that a gallop can pass over some unseen.
type batchReader struct {
	index.Index
	rest      []byte // from the start of the batch on
	batchSize int    // for the next batch; it grows while all of each is used

	entries [maxBatch + 2]index.Entry
	keys    []byte
}

const (
	maxBatch      = 64
	keyBufferSize = 4 * order.PrimaryKeySpace
)

// start makes text the reader's, with no line before it.
func (r *batchReader) start(c *index.Comparer, text []byte) {
	if r.keys == nil && !c.Shape().InLine {
		r.keys = make([]byte, keyBufferSize)
	}
	r.Reset(c, r.entries[:], r.keys)
	r.rest = text
	r.batchSize = 2 // the least that a span uses before it gallops again
}

// readBatch moves c to the first entry of its reader's next batch, if there is one. It
// writes the lines before that, which go with the entry that was written last.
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
			end := lineio.End(r.rest, lineio.MaxLine, m.comparer.Delimiter())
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
