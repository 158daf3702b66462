package kway

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// A repeat is a line that equals the one before it in the output, even if the input was
// not sorted. Among leaders the codes show that. Only the lines of mixed groups, and the
// leader after each, have to be compared.

// mergeGroups is the merge that drops or counts repeats.
func (m *Merger) mergeGroups(out *emit.Buffer) {
	policy := m.comparer.Groups()
	baseInGroup := false // the root's base is the open Group's line, or equal to it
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

// isRepeat reports whether line belongs to the open Group.
func (m *Merger) isRepeat(line []byte) bool {
	return m.Count > 0 && m.comparer.Compare(m.First, line) == 0
}

// resumeGroups is Resume where repeats are dropped or counted.
func (m *Merger) resumeGroups(out *emit.Buffer, x *index.Index) {
	text := x.EntryText(0)
	if len(text) > 0 && !x.Entries()[0].HasDisorder {
		// They all equal their leader, but the line written last may not.
		first, rest := lineio.Cut(text, m.comparer.Delimiter())
		m.groupLines(out, text[:len(first)+1], x.Counted)
		m.Count += m.countLines(rest, x.Counted)
		return
	}
	m.groupLines(out, text, x.Counted)
}

// groupLines compares each line of text with the one before.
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

// countLines returns how many lines some text stands for.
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
