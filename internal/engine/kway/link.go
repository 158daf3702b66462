package kway

import (
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// This file implements the linking rules of package heap on codes instead of
// keys. It builds the same trees with the same comparisons, which link_test.go
// checks.
//
// Leftmost locally maximum linking keeps a stack of ascending roots. Each
// arriving root w pops the roots that are greater, and is then pushed. Every
// popped root ends up as a child of the root below it on the stack, except the
// last that w pops, which becomes a child of w:
//
//	stack  2 5 7 8,  w = 4             2 ── 4
//	                                        └── 5 ── 7 ── 8
//
// So combine links a root under the one below it as soon as it is pushed, and w
// then merely takes the place of the last root that it pops. The stack never
// needs unwinding, and the overall winner is the child of node 0. That leaves
// few branches for the processor to mispredict, and mispredictions would
// otherwise take most of a merge's time.

// combine links the root top and the list of roots that starts at w into one
// tree, which becomes the heap. The codes of all these roots must have the same
// base.
func (m *Merger) combine(top, w nodeID) {
	if m.rule.Pairing {
		m.pairTwice(top, w)
		return
	}
	nodes := m.nodes
	leftmost := unchecked.At(nodes, top)
	topCode := leftmost.code
	leftmost.stackCode = topCode
	leftmost.below, leftmost.ownChild = none, leftmost.first
	if m.rule.Stable && leftmost.first != none {
		leftmost.ownChild = leftmost.last
	}
	unchecked.At(nodes, none).first = top

	for second := none; w != none; {
		arriving := unchecked.At(nodes, w)
		code, children := arriving.code, arriving.first
		arriving.stackCode = code

		// Whether w pops the top of the stack is unpredictable, so it is
		// computed without a branch. It seldom pops more than one root, or
		// ties. The branch for those cases does not depend on pops, and so need
		// not wait for it.
		pops := nodeID(code.Below(topCode))
		popped := choose(pops, top, none)
		parent := choose(pops, second, top)
		arriving.first = choose(pops, top, children)
		if unchecked.At(nodes, second).stackCode.Below(code) == 0 || code.Equal(topCode) {
			for code.Below(unchecked.At(nodes, parent).stackCode) != 0 {
				popped, parent = parent, unchecked.At(nodes, parent).below
				m.counts.Comparisons++
			}
			if code.Equal(unchecked.At(nodes, parent).stackCode) {
				popped, parent = m.popTied(w, popped, parent)
			}
			if popped != none {
				arriving.first = popped
			}
		}
		unchecked.At(nodes, popped).next = children
		m.counts.Links++                                     // every root but one loses a link
		m.counts.Comparisons += int64(pops + min(parent, 1)) // reaching node 0 does not count as a comparison

		after := arriving.next
		arriving.below = parent
		under := unchecked.At(nodes, parent)
		if m.rule.Stable { // w becomes the last child
			last := choose(min(children, 1), arriving.last, popped)
			arriving.last, arriving.ownChild = last, last
			arriving.next = none
			unchecked.At(nodes, under.ownChild).next = w
			under.first = choose(min(under.ownChild, 1), under.first, w)
			under.last = w
		} else { // w becomes the first child
			arriving.ownChild = arriving.first
			arriving.next = under.ownChild
			under.first = w
		}
		second, top, w = parent, w, after
		topCode = code
	}
	m.root = unchecked.At(nodes, none).first
}

// choose returns a if the condition is 1, and b if it is 0, without a branch.
func choose(condition, a, b nodeID) nodeID { return b ^ (a^b)&-condition }

// popTied continues popping the stack for w, starting at a root v that has the
// same code as w. It returns the last root popped, and w's parent. The loser of
// a tie gets a new code with the winner as its base, whereas a loser whose code
// differs from the winner's keeps its code.
func (m *Merger) popTied(w, popped, v nodeID) (_, parent nodeID) {
	arriving := unchecked.At(m.nodes, w)
	tied := arriving.stackCode
	adopted := none // the last root that w beats, the only one that becomes its child
	var underW index.Code
	for unchecked.At(m.nodes, v).stackCode.Equal(tied) {
		wins, loser := m.winsTie(w, v, tied)
		if !wins {
			arriving.code = loser
			break
		}
		m.counts.Comparisons++
		adopted, underW = v, loser
		popped, v = v, unchecked.At(m.nodes, v).below
	}
	unchecked.At(m.nodes, adopted).code = underW
	return popped, v
}

// pairTwice is combine for a pairing heap. The first pass pushes its winners on
// a stack, so the second pass gets them from right to left.
func (m *Merger) pairTwice(v, list nodeID) {
	nodes := m.nodes
	nodes[v].next = list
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
	m.root = top
}

// pair links two roots and returns the winner.
func (m *Merger) pair(v, w nodeID) nodeID {
	m.counts.Links++
	m.counts.Comparisons++
	nodes := m.nodes
	code := nodes[w].code
	wins := code.Below(nodes[v].code) != 0
	tied := code == nodes[v].code
	if tied {
		wins, code = m.winsTie(w, v, code)
	}
	if wins {
		v, w = w, v
	}
	if tied {
		nodes[w].code = code
	}
	nodes[w].next = nodes[v].first
	nodes[v].first = w
	return v
}

// winsTie reports whether the line of input i comes before the line of input j,
// given that both have the code tied. It also returns the loser's code with the
// winner as its base.
func (m *Merger) winsTie(i, j nodeID, tied index.Code) (wins bool, loser index.Code) {
	c, d := unchecked.At(m.cursors, i), unchecked.At(m.cursors, j)
	sign, loser := m.comparer.BreakTieByKeys(c.key(), d.key(), tied)
	if sign != 0 {
		return sign < 0, loser
	}
	var a, b index.Line
	c.leader(&a)
	d.leader(&b)
	sign, loser = m.comparer.BreakTieByLines(&a, &b, tied)
	if sign == 0 {
		return i < j, loser
	}
	return sign < 0, loser
}
