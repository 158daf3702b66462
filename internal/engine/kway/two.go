package kway

import (
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// A heap of two nodes is a root and its child, and replaceMin makes one comparison and one link to keep it so. The
// merge of two inputs is common enough to have a loop that does the same work without storing the heap. The heap
// compares codes, which are short summaries of keys (see package index). It replaces a node's code only after two codes
// have tied. So until the next tie, the loop can read both codes straight from the inputs' entries.

// canMergeTwo reports whether mergeTwo may be called. There must be two inputs, which are the nodes 1 and 2. The root
// must not be at its last entry, and no tie may have replaced the child's code.
func (m *Merger) canMergeTwo() bool {
	if len(m.cursors) != 3 {
		return false
	}
	child := m.nodes[m.root].first
	return child != none && m.nodes[child].code.Equal(m.cursors[child].entry().Code) && m.cursors[m.root].at+1 < m.cursors[m.root].end
}

// mergeTwo writes entries until the general loop is needed: for a tie, for an input's last
// entry, or for a gallop. wins is how many times in a row the root has won, and the result is its new value.
func (m *Merger) mergeTwo(out *emit.Buffer, wins int) int {
	both := (*[2]cursor)(m.cursors[1:])
	at := [2]uint32{both[0].at, both[1].at}
	first, second := at[0], at[1] // the index of each input's current entry
	winner := m.root - 1          // an index into both
	for {
		c := &both[winner%2]
		least := choose(winner, second, first)
		text := c.text[unchecked.At(c.entries, least).Start:unchecked.At(c.entries, least+1).Start]
		nextFirst, nextSecond := first+1-winner, second+winner
		a, b := unchecked.At(both[0].entries, nextFirst).Code, unchecked.At(both[1].entries, nextSecond).Code
		if least+1 >= c.end || a.Equal(b) || wins >= m.gallopThreshold {
			break
		}
		first, second = nextFirst, nextSecond
		next := nodeID(b.Below(a))
		wins = (wins + 1) & (int(next^winner) - 1) // the mask is zero if the winner has changed, and otherwise all ones
		winner = next
		out.Append(text)
	}
	lines := int64(first - at[0] + second - at[1])
	m.counts.Links += lines
	m.counts.Comparisons += lines
	both[0].seek(first)
	both[1].seek(second)
	root, child := 1+winner, 2-winner
	m.root = root
	m.nodes[root] = node{first: child, last: child}
	m.nodes[child] = node{code: m.cursors[child].entry().Code}
	return wins
}
