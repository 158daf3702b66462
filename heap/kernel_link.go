package heap

// combine links a list of roots into one tree and makes that the heap.
func (k *Kernel) combine(list index) {
	if k.kind == Pairing {
		k.root = k.twoPassPairing(list)
	} else {
		k.root = k.treapify(list)
	}
}

// treapify links the list of roots that starts at v into one tree, by the leftmost locally maximum linking
// that the package comment describes, and returns the tree's root. During the pass, v is the top of the stack
// of ascending roots. The stack is linked through the field next, which a root no longer needs for the list
// once the pass has reached it.
func (k *Kernel) treapify(v index) index {
	nodes := k.nodes
	stable := k.kind == Smooth
	var links, comparisons int64

	w := nodes[v].next
	nodes[v].next = none
	for w != none {
		key, after := nodes[w].key, nodes[w].next
		links++ // every root but one loses a link
		comparisons++
		if k.before(key, nodes[v].key, w, v) {
			// v is a local maximum. So, in turn, is each root u under it on the stack that is larger than w.
			u := nodes[v].next
			for ; u != none; v, u = u, nodes[u].next {
				comparisons++
				if !k.before(key, nodes[u].key, w, u) {
					break
				}
				linkRight(nodes, u, v, stable)
			}
			linkLeft(nodes, w, v)
			v = u
		}
		nodes[w].next = v
		v, w = w, after
	}
	for u := nodes[v].next; u != none; v, u = u, nodes[u].next {
		linkRight(nodes, u, v, stable)
	}
	k.counts.Add(Counts{links, comparisons})
	return v
}

// twoPassPairing links the list of roots that starts at v into one tree as a pairing heap does, and returns
// the tree's root. The first pass pushes its winners on a stack, so the second gets them from right to left.
func (k *Kernel) twoPassPairing(v index) index {
	nodes := k.nodes
	top := none
	for v != none {
		after := none
		if w := nodes[v].next; w != none {
			after = nodes[w].next
			v = k.linkPair(v, w)
		}
		nodes[v].next = top
		top, v = v, after
	}
	for u := nodes[top].next; u != none; {
		below := nodes[u].next
		top = k.linkPair(u, top)
		u = below
	}
	return top
}

// linkPair links two roots and returns the winner.
func (k *Kernel) linkPair(v, w index) index {
	k.counts.Add(Counts{1, 1})
	if k.before(k.nodes[w].key, k.nodes[v].key, w, v) {
		v, w = w, v
	}
	linkLeft(k.nodes, v, w)
	return v
}

// linkLeft makes loser the first child of winner.
func linkLeft(nodes []node, winner, loser index) {
	w := &nodes[winner]
	if w.first == none {
		w.last = loser
	}
	nodes[loser].next = w.first
	w.first = loser
}

// linkRight makes loser, which was to the right of winner, a child of winner: the last child if links are
// stable, and otherwise the first.
func linkRight(nodes []node, winner, loser index, stable bool) {
	w := &nodes[winner]
	if !stable || w.first == none {
		nodes[loser].next = w.first
		w.first = loser
	} else {
		nodes[loser].next = none
		nodes[w.last].next = loser
	}
	w.last = loser
}

// before reports whether item i, with key a, precedes item j, with key b. It is
// kept small enough to inline.
func (k *Kernel) before(a, b uint64, i, j index) bool {
	return a < b || a == b && k.winsTie(i, j)
}

func (k *Kernel) winsTie(i, j index) bool {
	if k.tie != nil {
		if c := k.tie(int(i), int(j)); c != 0 {
			return c < 0
		}
	}
	return i < j
}
