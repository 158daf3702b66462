package index

import (
	"sort"
	"unsafe"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// An Entry is a leader and the lines that follow it up to the next leader. Its
// text ends where the next entry's starts.
type Entry struct {
	Code  Code   // the leader's code, with the previous leader as its base
	Start uint32 // offset in the Index's text

	size        uint32 // length of the leader, without its count and delimiter
	keyStart    uint32 // offset of the leader's key in Index.keyText
	keySize     uint16
	countSize   uint8 // length of the count in front of the leader, if any
	HasDisorder bool  // some line in the entry is less than the leader
}

// LeaderSize returns the length of the leader, including any count and the
// delimiter.
func (e *Entry) LeaderSize() int { return int(e.countSize) + int(e.size) + 1 }

const entrySize = int(unsafe.Sizeof(Entry{}))

// EntriesIn returns memory as a slice of entries, without copying. The memory
// must be aligned for Entry.
func EntriesIn(memory []byte) []Entry {
	return unsafe.Slice((*Entry)(unsafe.Pointer(unsafe.SliceData(memory))), len(memory)/entrySize)
}

// An Index holds the entries for the first lines of a text, as many as fit in
// its buffers.
//
// Entries 1 to Len have leaders. Entry Len+1 is a sentinel that marks the end
// of the indexed text. Entry 0 is usually empty: it holds any lines at the
// start of the text whose leader Drop has removed.
type Index struct {
	Counted       bool  // each line starts with its count
	StopAtSuspect bool  // stop before a line that the reader must validate first (see lineio.DeferredValidator)
	Lines         int64 // lines indexed so far, including dropped ones, but not the copies that an outline skips

	text             []byte
	entries          []Entry
	keys             []byte // the built keys, up to the last leader's; nil if keys are in line
	keyText          []byte // text or keys, whichever Entry.keyStart is an offset in
	stoppedAtSuspect bool

	droppedLeader Line    // the leader of entry 0; its Text is nil if there is none
	droppedKey    []byte  // holds a copy of droppedLeader's key
	density       density // measured just before the latest Drop
}

// Reset empties x and gives it new buffers. entries must have capacity for at
// least three entries. Unless keys are in line, keys must have capacity for at
// least order.PrimaryKeySpace bytes.
func (x *Index) Reset(c *Comparer, entries []Entry, keys []byte) {
	*x = Index{entries: entries[:2], droppedKey: x.droppedKey}
	clear(x.entries)
	if !c.shape.InLine {
		x.keys = keys[:0]
		x.keyText = x.keys
	}
}

// SetText sets the text to index. It must consist of whole lines and start with
// the lines that x has indexed already. It must be shorter than 4 GiB, and have
// mem.Slack bytes of spare capacity.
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

// Entries returns all entries, including entry 0 and the sentinel.
func (x *Index) Entries() []Entry { return x.entries }

// Offset returns where in the text an entry starts.
func (x *Index) Offset(entry int) int { return int(x.entries[entry].Start) }

// End returns how much of the text has been indexed.
func (x *Index) End() int { return x.Offset(x.Len() + 1) }

// EntryText returns the text of an entry.
func (x *Index) EntryText(entry int) []byte { return x.text[x.Offset(entry):x.Offset(entry+1)] }

// Leader sets l to the first line of e, which must be an entry of x other than
// entry 0. It does not return the Line, because the result would be copied in
// wider words than it was written in, which stalls the processor.
func (x *Index) Leader(l *Line, e *Entry) {
	start := e.Start + uint32(e.countSize)
	l.Text = x.text[start : start+e.size]
	l.Key = x.Key(e)
}

// Key returns the key of e's leader.
func (x *Index) Key(e *Entry) []byte { return x.keyText[e.keyStart : e.keyStart+uint32(e.keySize)] }

// Greatest returns the greatest line indexed so far. Its Text is nil if there
// is none.
func (x *Index) Greatest() Line {
	greatest := x.droppedLeader
	if x.Len() > 0 {
		x.Leader(&greatest, &x.entries[x.Len()])
	}
	return greatest
}

// Find returns the number of the entry that contains an offset of the text.
func (x *Index) Find(offset int) int {
	return sort.Search(x.Len()+1, func(i int) bool { return x.Offset(i+1) > offset })
}

// Search returns the first entry in [lo, hi) whose leader is greater than bound
// or, if inclusive is false, equal to it. It returns hi if there is none.
func (x *Index) Search(c *Comparer, lo, hi int, bound *Line, inclusive bool) int {
	var probe Line
	first := c.InitialCode(bound)
	return lo + sort.Search(hi-lo, func(i int) bool {
		// Avoid reading the text, which is probably in another core's cache. A
		// code for the key's first column does not depend on its base, and
		// usually decides the comparison.
		if code := x.entries[lo+i].Code; isKeyCode(code) && c.keyCodes.column(code) == 0 && !code.Equal(first) {
			return first.Below(code) == 1
		}
		x.Leader(&probe, &x.entries[lo+i])
		sign := c.Order(&probe, bound)
		return sign > 0 || sign == 0 && !inclusive
	})
}

// Prefetch starts to load the entries in [from, to) and their text into the
// cache. They may be in another core's cache, from where a merge would
// otherwise wait for them one by one.
func (x *Index) Prefetch(from, to int) {
	const (
		maxText   = 512 << 10 // more would not stay in the cache
		longEntry = 512       // while an entry this long is copied, the processor prefetches by itself
	)
	text := x.text[x.Offset(from):x.Offset(to)]
	if len(text) < longEntry*(to-from) {
		scan.Prefetch(text[:min(len(text), maxText)])
	}
	scan.Prefetch(unsafe.Slice((*byte)(unsafe.Pointer(&x.entries[from])), (to-from)*entrySize))
}
