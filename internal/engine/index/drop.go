package index

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// NeedsExtend reports whether there is text left to index, and Drop(n) would
// leave the buffers for entries and keys at least about half empty.
func (x *Index) NeedsExtend(n int) bool {
	keys := len(x.keys) - x.keyOffset(n)
	return x.End() < len(x.text) && x.Len()-n < cap(x.entries)/2 && keys <= cap(x.keys)/2
}

// keyOffset returns how many bytes of x.keys belong to the entries before entry
// n.
func (x *Index) keyOffset(n int) int {
	if x.keys == nil || n > x.Len() {
		return len(x.keys)
	}
	return int(x.entries[n].keyStart)
}

// Drop removes the entries before entry n, which must be at least 1, and cuts
// their lines off the front of the text. It returns the number of bytes cut
// off.
//
// If no leader remains, x goes on comparing new lines with the last leader that
// it dropped. That line must stay unchanged in memory, unless SaveDroppedLeader
// or ForgetDroppedLeader is called.
func (x *Index) Drop(n int) (size int) {
	x.density = density{x.End(), x.Len(), len(x.keys)}
	if n > x.Len() && x.Len() > 0 {
		x.droppedLeader = x.Greatest()
		x.copyDroppedKey()
	}
	size = x.Offset(n)
	keyShift := size
	if x.keys != nil {
		keyShift = x.keyOffset(n)
		x.keys = x.keys[:copy(x.keys, x.keys[keyShift:])]
	}
	x.entries[0] = Entry{}
	x.entries = x.entries[:1+copy(x.entries[1:], x.entries[n:])]
	for i := range x.entries[1:] {
		e := &x.entries[1+i]
		e.Start -= uint32(size)
		e.keyStart -= uint32(keyShift)
	}
	x.SetText(x.text[size:])
	return size
}

// Rewind removes all entries but keeps the text, so that it can be indexed
// again after c has changed how it makes keys. Entry 0 must be empty.
func (x *Index) Rewind(c *Comparer) {
	x.Lines -= int64(bytes.Count(x.text[:x.End()], []byte{c.Delimiter()}))
	if x.Len() > 0 || x.droppedLeader.Text == nil {
		x.ForgetDroppedLeader()
	} else {
		c.Load(&x.droppedLeader, x.droppedLeader.Text)
		x.copyDroppedKey()
	}
	x.setEnd(0, 0)
}

func (x *Index) copyDroppedKey() {
	x.droppedKey = copyWithSlack(x.droppedKey, x.droppedLeader.Key)
	x.droppedLeader.Key = x.droppedKey
}

// SaveDroppedLeader copies the last dropped leader to buffer, so that the
// memory it was in can be reused. It returns the buffer, which may have grown.
func (x *Index) SaveDroppedLeader(buffer []byte) []byte {
	x.droppedLeader.Text = copyWithSlack(buffer, x.droppedLeader.Text)
	return x.droppedLeader.Text
}

// ForgetDroppedLeader makes the next line a leader, whatever was dropped before
// it.
func (x *Index) ForgetDroppedLeader() { x.droppedLeader = Line{} }

func copyWithSlack(buffer, text []byte) []byte {
	return append(mem.Grow(buffer[:0], len(text)+mem.Slack), text...)
}
