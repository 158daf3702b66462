// Package kway merges sequences of lines with a heap. It serves both the merge
// of streams and the merge of the presorted blocks within a run.
//
// The heap has a node for each input. It compares offset-value codes (see package index), each of
// which says where a line's key first differs from a smaller key, called its base. The base of each
// node's code is its parent. So when the root's line is written, the root's children and the next
// line of the root's input all have the same base, the line just written, and their codes can be
// compared.
package kway

import (
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// An EntryRange is one input of a merge: the entries of Index in [From, To). It
// must not be empty.
type EntryRange struct {
	Index    *index.Index
	From, To int
}

// A Rule says which kind of heap to use. The zero Rule selects a slim heap.
type Rule struct {
	Stable  bool // a loser stays on its side of the winner, as in a smooth heap
	Pairing bool // two-pass pairing instead of locally maximum linking
}

// Counts is the work that a heap has done.
type Counts struct{ Links, Comparisons int64 }

// A Merger does one merge after another, reusing its memory. It is not safe for
// concurrent use.
type Merger struct {
	emit.Group // the latest group of equal lines, if repeats are dropped or counted

	comparer *index.Comparer
	rule     Rule
	counts   Counts

	cursors []cursor // one for each input, in order, from index 1
	nodes   []node   // the heap node for each cursor, at the same index
	root    nodeID
	readers []*batchReader

	gallopThreshold int // how many times in a row an input must win before a gallop
	gallopStepBytes int // the first step of a gallop through text, in bytes

	_ [64]byte // keeps the next worker's Merger off this cache line
}

// New returns a Merger with a heap that links by the given rule.
func New(comparer *index.Comparer, rule Rule) *Merger { return &Merger{comparer: comparer, rule: rule} }

// Counts returns the work done so far.
func (m *Merger) Counts() Counts { return m.counts }

// Merge writes the entries of the inputs in order. Of equal entries, the one
// from the earlier input comes first. If repeats are dropped or counted, the
// last group stays in m.Group, and the caller must Close it or carry it on.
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

// MergeSorted is like Merge, for texts that are known to be sorted and have no
// Index yet. Each text must consist of whole lines, and have mem.Slack bytes of
// spare capacity.
func (m *Merger) MergeSorted(out *emit.Buffer, texts [][]byte) {
	if len(texts) == 1 && !m.comparer.Groups().KeepsOnlyFirst() {
		out.Append(texts[0])
		return
	}
	if m.comparer.OftenTied() {
		m.comparer.ExtendPrimaryKey()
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

// Resume writes the lines of entry 0 of x, whose leader has been written
// already.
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
	// Reset the gallop's state, so that counts do not depend on which worker
	// merged which range.
	m.gallopThreshold = initialGallopThreshold
	m.gallopStepBytes = minGallopStepBytes

	m.buildHeap()
	if m.comparer.Groups().KeepsOnlyFirst() {
		m.mergeGroups(out)
	} else {
		m.mergeAllLines(out)
	}
}

// mergeAllLines is the merge loop that writes every line.
func (m *Merger) mergeAllLines(out *emit.Buffer) {
	for wins := 0; m.root != none; {
		if m.canMergeTwo() {
			wins = m.mergeTwo(out, wins)
		}
		winner := m.root
		c := unchecked.At(m.cursors, winner)
		if wins >= m.gallopThreshold {
			m.gallop(out)
			wins = 0
			continue
		}
		c.prefetch()
		out.Append(c.entryText())
		if c.at+1 < c.end { // the common case of advance, which is too large to inline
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
