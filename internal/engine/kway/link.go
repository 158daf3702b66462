package kway

import (
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// This file is the linking of package heap's Kernel, on codes instead of keys. It
// differs in one thing: a comparison also yields the loser's code for the winner as
// its base, which becomes its code if the two are linked.

// An index is the number of a span, its cursor and its node.
type index = uint32

const none = ^index(0)

type node struct {
	code        code  // for its parent as base; for a root, the line written last
	stacked     code  // during a linking pass, for the root below it on the stack
	next        index // right sibling; during a linking pass, the root below on the stack
	first, last index // children; only stable links keep last up to date
}

// replaceMin gives the root the code of its span's next line, and links it with its
// former children. It goes second in their list: at either end it would have one
// neighbour, and a merge of twelve spans would take 8% more links.
func (m *Merger) replaceMin(c code) {
	root := mem.At(m.nodes, m.root)
	root.code = c
	list := root.first
	if list == none {
		return
	}
	first := mem.At(m.nodes, list)
	if first.next == none && c != first.code {
		m.linkPair(root, first, list)
		return
	}
	root.first = none
	root.next = first.next
	first.next = m.root
	m.combine(list)
}

// linkPair is combine for the root and its only child, whose codes differ. That is
// all the work while one span keeps winning, or while two take turns.
func (m *Merger) linkPair(root, child *node, childIndex index) {
	m.counts.Links++
	m.counts.Comparisons++
	if root.code < child.code {
		return
	}
	root.first = none
	root.stacked = root.code
	linkRight(m.nodes, childIndex, m.root, m.rule.Stable)
	m.root = childIndex
}

func (m *Merger) deleteMin() {
	m.root = m.nodes[m.root].first
	if m.root != none {
		m.combine(m.root)
	}
}

// insert adds a node that is not in the heap, which must not be empty. It has no base
// in common with the root, so both start from none.
func (m *Merger) insert(i index) {
	m.nodes[i] = node{code: newCode(m.cursors[i].key(), 0), next: m.root, first: none}
	root := &m.nodes[m.root]
	root.code = newCode(m.cursors[m.root].key(), 0)
	root.next = none
	m.combine(i)
}

// combine links a list of roots with one base into one tree, and makes that the heap.
func (m *Merger) combine(list index) {
	if m.rule.Pairing {
		m.root = m.pairTwice(list)
	} else {
		m.root = m.treapify(list)
	}
}

// treapify does leftmost locally maximum linking. The stack of ascending roots has
// v on top.
func (m *Merger) treapify(v index) index {
	nodes := m.nodes
	stable := m.rule.Stable
	w := mem.At(nodes, v).next
	mem.At(nodes, v).next = none
	for w != none {
		arriving := mem.At(nodes, w)
		m.counts.Links++ // every root but one loses a link

		// w pops the roots that it precedes. Each is a local maximum, and becomes the
		// child of the next one popped, or if it is the last, of w.
		popped := none
		var underW code
		for v != none {
			m.counts.Comparisons++
			top := mem.At(nodes, v)
			wins, loser := m.before(w, v, arriving.code, top.code)
			if !wins {
				arriving.stacked = loser
				break
			}
			if popped != none {
				linkRight(nodes, v, popped, stable)
			}
			popped, underW = v, loser
			v = top.next
		}
		if popped != none {
			linkLeft(nodes, w, popped, underW)
		}
		after := arriving.next
		arriving.next = v
		v, w = w, after
	}
	for u := mem.At(nodes, v).next; u != none; v, u = u, mem.At(nodes, u).next {
		linkRight(nodes, u, v, stable)
	}
	return v
}

// pairTwice does two-pass pairing. The first pass stacks its winners, which hands
// them to the second from right to left.
func (m *Merger) pairTwice(v index) index {
	nodes := m.nodes
	top := none
	for v != none {
		after := none
		if w := nodes[v].next; w != none {
			after = nodes[w].next
			v = m.pair(v, w)
		}
		nodes[v].next = top
		top, v = v, after
	}
	for u := nodes[top].next; u != none; {
		below := nodes[u].next
		top = m.pair(u, top)
		u = below
	}
	return top
}

// pair links two roots and returns the winner.
func (m *Merger) pair(v, w index) index {
	m.counts.Links++
	m.counts.Comparisons++
	wins, loser := m.before(w, v, m.nodes[w].code, m.nodes[v].code)
	if wins {
		v, w = w, v
	}
	linkLeft(m.nodes, v, w, loser)
	return v
}

// linkLeft makes loser the first child of winner, with the given code.
func linkLeft(nodes []node, winner, loser index, c code) {
	w, l := mem.At(nodes, winner), mem.At(nodes, loser)
	if w.first == none {
		w.last = loser
	}
	l.code = c
	l.next = w.first
	w.first = loser
}

// linkRight adopts the root above winner on the stack: as the last child if links
// are stable, and otherwise as the first.
func linkRight(nodes []node, winner, loser index, stable bool) {
	w, l := mem.At(nodes, winner), mem.At(nodes, loser)
	l.code = l.stacked
	if !stable || w.first == none {
		l.next = w.first
		w.first = loser
	} else {
		l.next = none
		mem.At(nodes, w.last).next = loser
	}
	w.last = loser
}

// before reports whether the line of span i, with code a, precedes that of span j,
// with code b, and returns the loser's new code. It is kept small enough to inline.
func (m *Merger) before(i, j index, a, b code) (wins bool, loser code) {
	wins, loser = a < b, max(a, b)
	if a == b {
		wins, loser = m.winsTie(i, j, a)
	}
	return
}

// winsTie is before for lines that have the same code.
func (m *Merger) winsTie(i, j index, tied code) (wins bool, loser code) {
	a, b := mem.At(m.cursors, i).key(), mem.At(m.cursors, j).key()
	if goesOn(tied) {
		shared := sharedPrefix(a, b, columnEnd(tied))
		switch {
		case shared == len(a) && shared == len(b):
		case shared == len(a) || shared < len(b) && a[shared] < b[shared]:
			return true, newCode(b, shared)
		default:
			return false, newCode(a, shared)
		}
	}
	if !m.decides(a) {
		if side := m.coder.Compare(m.cursors[i].line(), m.cursors[j].line()); side != 0 {
			return side < 0, sameKey
		}
	}
	return i < j, sameKey
}

// decides reports whether all lines with this key are equal.
func (m *Merger) decides(key []byte) bool { return len(key) < m.decisive }
