package kway

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Span is whole lines in order. Its text has mem.Slack bytes of spare capacity.
type Span struct {
	Text    []byte
	Counted bool // each line starts with its count
}

// A Rule says which heap to use. The zero Rule is the slim heap's.
type Rule struct {
	Stable  bool // a loser stays on its side of the winner, as in a smooth heap
	Pairing bool // two-pass pairing instead of locally maximum linking
}

// Counts is the work that a heap has done.
type Counts struct{ Links, Comparisons int64 }

// A Merger merges one set of spans after another, for one goroutine.
type Merger struct {
	emit.Group // the equal lines seen last, if they are dropped or counted

	coder    *order.Coder
	rule     Rule
	decisive int // lines with equal keys that are shorter than this are equal
	counts   Counts

	cursors   []cursor // in the order of their spans
	nodes     []node   // likewise
	root      index
	batchSize uint // the most entries that a cursor reads ahead

	patience int // how often a span must win in a row before it gallops
	stride   int // the first step of a gallop, in bytes
	rival    order.Keyed
	probe    order.Keyed
}

// New returns a Merger with a heap that links by the given rule.
func New(coder *order.Coder, rule Rule) *Merger {
	m := &Merger{coder: coder, rule: rule}
	if coder.Plain() {
		m.decisive = longestKey
	} else if coder.Exact(0) {
		m.decisive = order.MaxKey
	}
	return m
}

// Counts returns the work done so far.
func (m *Merger) Counts() Counts { return m.counts }

// Merge writes the lines of the spans in order, those of the earlier first where
// they are equal. If repeats are dropped or counted, the Group is left open.
func (m *Merger) Merge(out *emit.Buffer, spans []Span) {
	if m.coder.Repeats() != order.Keep {
		m.load(spans)
		m.combineAll(out)
	} else if len(spans) == 1 {
		out.Append(spans[0].Text)
	} else {
		m.load(spans)
		m.keepAll(out)
	}
}

func (m *Merger) load(spans []Span) {
	// All batches together should stay within the first-level cache.
	const entries, smallestBatch = 512, 4
	m.batchSize = uint(max(min(entries/max(len(spans), 1), largestBatch), smallestBatch))
	// Each merge starts afresh, so that counts do not depend on who got which range.
	m.patience = usualPatience
	m.stride = leastStride

	m.cursors = slices.Grow(m.cursors[:0], len(spans))[:len(spans)] // with the buffers of old ones
	m.nodes = m.nodes[:0]
	m.root = none
	for i, span := range spans {
		c := &m.cursors[i]
		c.Span = span
		c.seek(0)
		m.advance(c)
		m.nodes = append(m.nodes, node{code: c.entry(c.at).code, next: index(i + 1), first: none})
	}
	if len(spans) > 0 {
		m.nodes[len(spans)-1].next = none
		m.combine(0)
	}
}

// keepAll is the merge that writes every line.
func (m *Merger) keepAll(out *emit.Buffer) {
	for wins := 0; m.root != none; {
		winner := m.root
		c := mem.At(m.cursors, winner)
		if wins >= m.patience {
			m.gallop(out)
			wins = 0
			continue
		}
		out.Append(c.Text[c.entry(c.at).start:c.entry(c.at+1).start])
		if m.advance(c) {
			m.replaceMin(c.entry(c.at).code)
		} else {
			m.deleteMin()
		}
		wins++
		if m.root != winner {
			wins = 0
		}
	}
}

// combineAll is the merge that drops or counts repeats. A line's code tells whether
// it has the key of the one before.
func (m *Merger) combineAll(out *emit.Buffer) {
	counting := m.coder.Repeats() == order.Count
	for first := true; m.root != none; first = false {
		c := &m.cursors[m.root]
		repeat := false
		if first {
			repeat = m.Count > 0 && m.coder.Compare(m.Line, c.line()) == 0
		} else if m.nodes[m.root].code == sameKey {
			repeat = m.decides(c.key()) || m.coder.Compare(m.Line, c.line()) == 0
		}
		if !repeat {
			m.Close(out, counting)
			m.Line = c.line()
		}
		m.Count += max(c.counts[c.at%batchLimit], 1)
		if m.advance(c) {
			m.replaceMin(c.entry(c.at).code)
		} else {
			m.deleteMin()
		}
	}
}
