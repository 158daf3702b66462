package index

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// NeedsExtend reports whether Extend could add much after Drop(n).
func (x *Index) NeedsExtend(n int) bool {
	keys := len(x.keys) - x.keyOffset(n)
	return x.End() < len(x.text) && x.Len()-n < cap(x.entries)/2 && keys <= cap(x.keys)/2
}

// keyOffset returns how much of x.keys belongs to the entries before entry n.
func (x *Index) keyOffset(n int) int {
	if x.keys == nil || n > x.Len() {
		return len(x.keys)
	}
	return int(x.entries[n].keyStart)
}

// Drop forgets the entries before entry n, which is at least 1, cuts their lines off the
// text, and returns the size of those. If no leader remains, the last one's line must
// stay where it is, unless Keep or Forget is called.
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

// Rewind forgets all entries, but not their text, as c now makes other keys. Entry 0 must be empty.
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

// SaveDroppedLeader moves the line of the leader that was dropped last to a buffer, which it returns.
func (x *Index) SaveDroppedLeader(buffer []byte) []byte {
	x.droppedLeader.Text = copyWithSlack(buffer, x.droppedLeader.Text)
	return x.droppedLeader.Text
}

// ForgetDroppedLeader lets the next line lead, whatever was dropped before it.
func (x *Index) ForgetDroppedLeader() { x.droppedLeader = Line{} }

func copyWithSlack(buffer, text []byte) []byte {
	return append(mem.Grow(buffer[:0], len(text)+mem.Slack), text...)
}
