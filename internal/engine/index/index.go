package index

import (
	"sort"
	"unsafe"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// An Entry is a group of lines. Its text ends where the next entry's starts.
type Entry struct {
	Code  Code   // of the leader, for the leader before as its base
	Start uint32 // in the Index's text

	size        uint32 // of the leader, without its count and delimiter
	keyStart    uint32 // where its key starts
	keySize     uint16
	countSize   uint8 // the length of its count
	HasDisorder bool  // some line in the group is less than the leader
}

// LeaderSize returns how much of the entry's text is its leader, with any count and the delimiter.
func (e *Entry) LeaderSize() int { return int(e.countSize) + int(e.size) + 1 }

const entrySize = int(unsafe.Sizeof(Entry{}))

// EntriesIn views some memory, which must be aligned for them, as entries.
func EntriesIn(memory []byte) []Entry {
	return unsafe.Slice((*Entry)(unsafe.Pointer(unsafe.SliceData(memory))), len(memory)/entrySize)
}

// An Index is the groups in the first lines of some text, as many as it has room for.
//
// The entries from 1 to Len have leaders, and one more marks the end. Entry 0 is mostly
// empty: it has any lines at the start that go with a leader which has been dropped.
type Index struct {
	Counted       bool  // each line starts with its count
	StopAtSuspect bool  // it halts before an unusual line; see order.Coder.AppendPrimaryKeys
	Lines         int64 // how many have been indexed, with those that were dropped, but for the copies in an outline

	text             []byte
	entries          []Entry
	keys             []byte // as far as the last leader's; nil if keys are in line
	keyText          []byte // what the entries' keys are offsets in: text or keys
	stoppedAtSuspect bool

	droppedLeader Line // the leader of entry 0; its Text is nil if there is none
	droppedKey    []byte
	density       density // as it was before the latest Drop
}

// Reset empties x, and gives it room for at least three entries, and unless keys are in
// line, for order.PrimaryKeySpace bytes of them.
func (x *Index) Reset(c *Comparer, entries []Entry, keys []byte) {
	*x = Index{entries: entries[:2], droppedKey: x.droppedKey}
	clear(x.entries)
	if !c.shape.InLine {
		x.keys = keys[:0]
		x.keyText = x.keys
	}
}

// SetText gives x whole lines, which start with all that it has entries for. They must
// be less than 4 GiB, and have mem.Slack bytes of spare capacity.
func (x *Index) SetText(text []byte) {
	x.text = text
	if x.keys == nil {
		x.keyText = text
	}
}

// Text returns what SetText was given, less what has been dropped since.
func (x *Index) Text() []byte { return x.text }

// Len returns the number of leaders.
func (x *Index) Len() int { return len(x.entries) - 2 }

// Entries returns all entries, from 0 to the mark of the end.
func (x *Index) Entries() []Entry { return x.entries }

// Offset returns where in the text an entry starts.
func (x *Index) Offset(entry int) int { return int(x.entries[entry].Start) }

// End returns how much of the text has been indexed.
func (x *Index) End() int { return x.Offset(x.Len() + 1) }

// EntryText returns the text of an entry.
func (x *Index) EntryText(entry int) []byte { return x.text[x.Offset(entry):x.Offset(entry+1)] }

// Leader sets l to the first line of one of x's entries, other than entry 0. (A Line that
// was returned would be copied in wider words than it was written in, which stalls.)
func (x *Index) Leader(l *Line, e *Entry) {
	start := e.Start + uint32(e.countSize)
	l.Text = x.text[start : start+e.size]
	l.Key = x.Key(e)
}

// Key returns that of an entry's leader.
func (x *Index) Key(e *Entry) []byte { return x.keyText[e.keyStart : e.keyStart+uint32(e.keySize)] }

// Greatest returns the greatest line so far. Its Text is nil if there is none.
func (x *Index) Greatest() Line {
	greatest := x.droppedLeader
	if x.Len() > 0 {
		x.Leader(&greatest, &x.entries[x.Len()])
	}
	return greatest
}

// Find returns the entry in which a byte of the text lies.
func (x *Index) Find(offset int) int {
	return sort.Search(x.Len()+1, func(i int) bool { return x.Offset(i+1) > offset })
}

// Search returns the first entry from lo on whose leader is above fence, or unless
// inclusive, equal to it. It returns hi if there is none before that.
func (x *Index) Search(c *Comparer, lo, hi int, bound *Line, inclusive bool) int {
	var probe Line
	first := c.InitialCode(bound)
	return lo + sort.Search(hi-lo, func(i int) bool {
		// The text is likely in another core's cache. A code for the first column does not depend on its base, and mostly tells.
		if code := x.entries[lo+i].Code; isKeyCode(code) && c.keyCodes.column(code) == 0 && !code.Equal(first) {
			return first.Below(code) == 1
		}
		x.Leader(&probe, &x.entries[lo+i])
		sign := c.Order(&probe, bound)
		return sign > 0 || sign == 0 && !inclusive
	})
}

// Prefetch starts to load some entries and their text into the cache. They may be in another
// core's, from where a merge would wait for them one by one.
func (x *Index) Prefetch(from, to int) {
	const (
		maxText   = 512 << 10 // more would not stay there
		longEntry = 512       // while it is copied, the processor loads the rest by itself
	)
	text := x.text[x.Offset(from):x.Offset(to)]
	if len(text) < longEntry*(to-from) {
		scan.Prefetch(text[:min(len(text), maxText)])
	}
	scan.Prefetch(unsafe.Slice((*byte)(unsafe.Pointer(&x.entries[from])), (to-from)*entrySize))
}
