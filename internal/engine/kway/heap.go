package kway

import (
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// An nodeID is the number of a span, from 1, and of its cursor and its node.
type nodeID = uint32

// Node 0 stands for no node. Its stacked code is below all others, so it can be the bottom of
// a stack, and the rest of it may be written, which spares a branch on whether there is a node.
const none nodeID = 0

type node struct {
	code        index.Code // for its parent as base; for a root, the line written last
	next        nodeID     // right sibling
	first, last nodeID     // children; only stable links keep last up to date

	// These hold while it is on the stack of a linking pass.
	stackCode index.Code // for the base that all the roots share, which a tie's code is not
	below     nodeID
	ownChild  nodeID // its first child, or if links are stable its last, not counting the root above it

	_ [8]byte // with a size that is a power of two, a node's address takes one shift
}

// buildHeap makes a heap of the cursors, of which there must be some.
func (m *Merger) buildHeap() {
	m.nodes = append(m.nodes[:0], node{})
	for i := nodeID(1); int(i) < len(m.cursors); i++ {
		m.nodes = append(m.nodes, node{code: m.initialCode(i), next: i + 1})
	}
	m.nodes[len(m.nodes)-1].next = none
	m.combine(1, m.nodes[1].next)
}

// initialCode returns the code of a span's line for a base that is below all lines.
func (m *Merger) initialCode(i nodeID) index.Code {
	var line index.Line
	m.cursors[i].leader(&line)
	return m.comparer.InitialCode(&line)
}

// replaceMin gives the root the code of its span's next line, and links it with its
// former children. It goes second in their list: at either end it would have one
// neighbour, and a merge of twelve spans would take 8% more links.
func (m *Merger) replaceMin(code index.Code) {
	root := unchecked.At(m.nodes, m.root)
	root.code = code
	first := root.first
	if first == none {
		return
	}
	child := unchecked.At(m.nodes, first)
	if child.next != none || code.Equal(child.code) {
		root.first = none
		root.next = child.next
		m.combine(first, m.root)
		return
	}

	// The rest is combine for two roots whose codes differ, which is all the work while two
	// spans take turns. If the root wins, they are linked already and nothing changes.
	m.counts.Links++
	m.counts.Comparisons++
	loses := nodeID(child.code.Below(code))
	root.first = choose(loses, none, first)
	if m.rule.Stable && child.first != none {
		root.next = none
		unchecked.At(m.nodes, child.last).next = choose(loses, m.root, none)
	} else {
		root.next = child.first
		child.first = choose(loses, m.root, child.first)
	}
	child.last = choose(loses, m.root, child.last)
	m.root = choose(loses, first, m.root)
}

func (m *Merger) deleteMin() {
	m.root = m.nodes[m.root].first
	if m.root != none {
		m.combine(m.root, m.nodes[m.root].next)
	}
}

// insert adds a node that is not in the heap, which must not be empty. It has no base
// in common with the root, so both start from none.
func (m *Merger) insert(i nodeID) {
	m.nodes[i] = node{code: m.initialCode(i)}
	root := &m.nodes[m.root]
	root.code = m.initialCode(m.root)
	root.next = none
	m.combine(i, m.root)
}
