package kway

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// This file drops or counts repeats. A repeat is a line that compares equal to
// the previous line of the output, even if the input was not sorted. For a
// leader, its code usually shows whether it is a repeat. In an entry with
// HasDisorder set, every line has to be compared, and so has the leader that is
// written next.

// mergeGroups is the merge loop that drops or counts repeats.
func (m *Merger) mergeGroups(out *emit.Buffer) {
	policy := m.comparer.Groups()
	baseInGroup := false // the base of the root's code compares equal to m.Group.First
	var leader index.Line
	for m.root != none {
		c := unchecked.At(m.cursors, m.root)
		c.prefetch()
		e := c.entry()
		c.leader(&leader)
		repeat := false
		if !baseInGroup {
			repeat = m.isRepeat(leader.Text)
		} else if m.nodes[m.root].code == index.SameAsBase() {
			repeat = m.comparer.CodeProvesEqual(&leader) || m.isRepeat(leader.Text)
		}
		if !repeat {
			m.Close(out, policy)
			m.First = leader.Text
		}
		baseInGroup = !e.HasDisorder
		text := c.entryText()
		switch {
		case e.HasDisorder:
			m.groupLines(out, text, c.index.Counted)
		case policy.Counted() && len(text) > e.LeaderSize():
			m.Count += m.countLines(text, c.index.Counted)
		case c.index.Counted:
			count, _ := emit.CutCount(text)
			m.Count += count
		default:
			m.Count++
		}
		m.advance(out, c)
	}
}

// isRepeat reports whether line belongs to m.Group.
func (m *Merger) isRepeat(line []byte) bool {
	return m.Count > 0 && m.comparer.Compare(m.First, line) == 0
}

// resumeGroups does the work of Resume when repeats are dropped or counted: it writes the lines of
// entry 0 of x as a continuation of the latest group.
func (m *Merger) resumeGroups(out *emit.Buffer, x *index.Index) {
	text := x.EntryText(0)
	if len(text) > 0 && !x.Entries()[0].HasDisorder {
		// These lines all equal their leader, so only the first needs comparing
		// with the line written last, which may be different.
		first, rest := lineio.Cut(text, m.comparer.Delimiter())
		m.groupLines(out, text[:len(first)+1], x.Counted)
		m.Count += m.countLines(rest, x.Counted)
		return
	}
	m.groupLines(out, text, x.Counted)
}

// groupLines compares each line of text with m.Group. It adds a repeat to the
// group, and for any other line writes the group and starts a new one.
func (m *Merger) groupLines(out *emit.Buffer, text []byte, counted bool) {
	for len(text) > 0 {
		var line []byte
		line, text = lineio.Cut(text, m.comparer.Delimiter())
		count := int64(1)
		if counted {
			count, line = emit.CutCount(line)
		}
		if !m.isRepeat(line) {
			m.Close(out, m.comparer.Groups())
			m.First = line
		}
		m.Count += count
	}
}

// countLines returns the number of lines in text or, if they are counted, the
// sum of their counts.
func (m *Merger) countLines(text []byte, counted bool) (total int64) {
	delimiter := m.comparer.Delimiter()
	if !counted {
		return int64(bytes.Count(text, []byte{delimiter}))
	}
	for len(text) > 0 {
		count, line := emit.CutCount(text)
		_, text = lineio.Cut(line, delimiter)
		total += count
	}
	return total
}
