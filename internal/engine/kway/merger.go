// Package kway merges spans of lines with a heap. It serves both the merge of streams
// and the merge of the presorted blocks within a run.
//
// The heap compares the offset-value codes of package index. Every node has its parent
// as its base. When the root is written, its children and the next line of its span thus
// all have the same base: that root.
package kway

import (
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// A EntryRange is the entries of an Index from From up to To. It is not empty.
type EntryRange struct {
	Index    *index.Index
	From, To int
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

	comparer *index.Comparer
	rule     Rule
	counts   Counts

	cursors []cursor // in the order of their spans, after one for node 0
	nodes   []node   // likewise
	root    nodeID
	readers []*batchReader

	gallopThreshold int // how often a span must win in a row before it gallops
	gallopStep      int // the first step of a gallop, in bytes

	_ [64]byte // keeps the next worker's Merger off this cache line
}

// New returns a Merger with a heap that links by the given rule.
func New(comparer *index.Comparer, rule Rule) *Merger { return &Merger{comparer: comparer, rule: rule} }

// Counts returns the work done so far.
func (m *Merger) Counts() Counts { return m.counts }

// Merge writes the groups of the spans in order, those of the earlier first where
// they are equal. If repeats are dropped or counted, the Group is left open.
func (m *Merger) Merge(out *emit.Buffer, inputs []EntryRange) {
	if len(inputs) == 1 && !m.comparer.Groups().KeepsOnlyFirst() {
		x := inputs[0].Index
		out.Append(x.Text()[x.Offset(inputs[0].From):x.Offset(inputs[0].To)])
		return
	}
	m.setInputs(inputs)
	m.run(out)
}

func (m *Merger) setInputs(inputs []EntryRange) {
	m.cursors = append(m.cursors[:0], cursor{})
	for _, s := range inputs {
		var c cursor
		c.reset(s)
		m.cursors = append(m.cursors, c)
		s.Index.Prefetch(s.From, s.To)
	}
}

// MergeSorted is Merge for texts that have no Index, as they are known to be in order.
// Each is some whole lines, with mem.Slack bytes of spare capacity.
func (m *Merger) MergeSorted(out *emit.Buffer, texts [][]byte) {
	if len(texts) == 1 && !m.comparer.Groups().KeepsOnlyFirst() {
		out.Append(texts[0])
		return
	}
	if m.comparer.OftenTied() {
		m.comparer.Lengthen()
	}
	m.cursors = append(m.cursors[:0], cursor{})
	for i, text := range texts {
		if i == len(m.readers) {
			m.readers = append(m.readers, new(batchReader))
		}
		r := m.readers[i]
		r.start(m.comparer, text)
		c := cursor{reader: r}
		if m.readBatch(out, &c) {
			m.cursors = append(m.cursors, c)
		}
	}
	m.run(out)
}

// Resume writes the lines of x that go with a leader which has been written already.
func (m *Merger) Resume(out *emit.Buffer, x *index.Index) {
	if m.comparer.Groups().KeepsOnlyFirst() {
		m.resumeGroups(out, x)
	} else {
		out.Append(x.EntryText(0))
	}
}

func (m *Merger) run(out *emit.Buffer) {
	if len(m.cursors) == 1 {
		return
	}
	// Each merge starts afresh, so that counts do not depend on who got which range.
	m.gallopThreshold = initialGallopThreshold
	m.gallopStep = minGallopStep

	m.buildHeap()
	if m.comparer.Groups().KeepsOnlyFirst() {
		m.mergeGroups(out)
	} else {
		m.mergeAllLines(out)
	}
}

// mergeAllLines is the merge that writes every line.
func (m *Merger) mergeAllLines(out *emit.Buffer) {
	for wins := 0; m.root != none; {
		winner := m.root
		c := unchecked.At(m.cursors, winner)
		if wins >= m.gallopThreshold {
			m.gallop(out)
			wins = 0
			continue
		}
		c.prefetch()
		out.Append(c.entryText())
		if c.at+1 < c.end { // advance would do, but is too large to inline
			m.replaceMin(c.step())
		} else {
			m.advance(out, c)
		}
		wins++
		if m.root != winner {
			wins = 0
		}
	}
}
