package kway

import (
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A reader indexes sorted text a batch at a time, so that a gallop can pass over some unseen.
type reader struct {
	index.Index
	rest      []byte // from the start of the batch on
	batchSize int    // for the next batch; it grows while all of each is used

	entries [largestBatch + 2]index.Entry
	keys    []byte
}

const (
	largestBatch = 64
	keyRoom      = 4 * order.PrimaryKeySpace
)

// start makes text the reader's, with no line before it.
func (r *reader) start(c *index.Comparer, text []byte) {
	if r.keys == nil && !c.Shape().InLine {
		r.keys = make([]byte, keyRoom)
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
		r.batchSize = min(2*r.batchSize, largestBatch)
		m.Resume(out, &r.Index)
		if r.Len() > 0 {
			c.point(Span{&r.Index, 1, r.Len() + 1})
			return true
		}
	}
}
