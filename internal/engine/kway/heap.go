package kway

import (
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// A nodeID is the number of an input, from 1. It indexes Merger.cursors and
// Merger.nodes.
type nodeID = uint32

// none, or node 0, stands for no node. Its stackCode is less than all others,
// so it can be the bottom of the linking stack. Its other fields may be
// overwritten freely, which saves a branch on whether a node exists.
const none nodeID = 0

type node struct {
	code        index.Code // the base is the parent or, for a root, the line written last
	next        nodeID     // right sibling
	first, last nodeID     // children; only stable links keep last up to date

	// These fields are valid while the node is on the stack in combine.
	stackCode index.Code // the code for the base that all roots share; a tie changes code, but not this
	below     nodeID     // the next node down the stack
	ownChild  nodeID     // the first child (with stable links, the last), not counting the next node up the stack

	_ [8]byte // pads the size to a power of two, so that indexing takes one shift
}

// buildHeap makes a heap of the cursors. There must be at least one input.
func (m *Merger) buildHeap() {
	m.nodes = append(m.nodes[:0], node{})
	for i := nodeID(1); int(i) < len(m.cursors); i++ {
		m.nodes = append(m.nodes, node{code: m.initialCode(i), next: i + 1})
	}
	m.nodes[len(m.nodes)-1].next = none
	m.combine(1, m.nodes[1].next)
}

// initialCode returns the code of input i's current line for a base that is
// less than every line.
func (m *Merger) initialCode(i nodeID) index.Code {
	var line index.Line
	m.cursors[i].leader(&line)
	return m.comparer.InitialCode(&line)
}

// replaceMin gives the root the code of its input's next line, and links it
// with its former children. It goes second in their list: at either end it
// would have only one neighbour, and a merge of twelve inputs would take 8%
// more links.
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

	// What follows is combine specialised for two roots with different codes,
	// which is all the work while two inputs take turns. If the root wins, the
	// two are linked already and nothing changes.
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

// insert adds node i to the heap, which must not be empty. The node and the
// root have no base in common, so both get their initial codes.
func (m *Merger) insert(i nodeID) {
	m.nodes[i] = node{code: m.initialCode(i)}
	root := &m.nodes[m.root]
	root.code = m.initialCode(m.root)
	root.next = none
	m.combine(i, m.root)
}
