package forest

// A Linker links roots by the rule of a smooth, slim or pairing heap, and
// counts the work. Between equal keys the node on the right wins, as in the
// paper. The documentation of package heap cites the paper and explains the
// rules.
type Linker[K, V any] struct {
	Compare            func(a, b K) int
	Stable             bool // a loser stays on its side of the winner
	Pairing            bool // two-pass pairing instead of locally maximum linking
	Links, Comparisons int64
}

// Less compares two keys and counts the comparison.
func (l *Linker[K, V]) Less(a, b K) bool {
	l.Comparisons++
	return l.Compare(a, b) < 0
}

// Combine links a list of roots into one tree, which it returns as a list.
func (l *Linker[K, V]) Combine(list *Node[K, V]) *Node[K, V] {
	if list == nil {
		return nil
	}
	// Both treapify and pairTwice follow Right until it is nil, and keep a
	// stack that is linked through Left.
	list.Left.Right, list.Left = nil, nil
	var root *Node[K, V]
	if l.Pairing {
		root = l.pairTwice(list)
	} else {
		root = l.treapify(list)
	}
	root.Left = root
	root.Right = root
	root.IsChild = false
	return root
}

// treapify links the roots from v on by the rule of smooth and slim heaps, and
// returns the remaining root.

func (l *Linker[K, V]) treapify(v *Node[K, V]) *Node[K, V] {
	for w := v.Right; w != nil; v, w = w, w.Right {
		if !l.Less(v.Key, w.Key) {
			u := v.Left
			for ; u != nil && !l.Less(u.Key, w.Key); v, u = u, u.Left {
				l.linkRight(u, v)
			}
			l.LinkLeft(w, v)
			v = u
		}
		w.Left = v
	}
	for u := v.Left; u != nil; v, u = u, u.Left {
		l.linkRight(u, v)
	}
	return v
}

// pairTwice links the roots from v on by the rule of pairing heaps, and returns
// the remaining root.

func (l *Linker[K, V]) pairTwice(v *Node[K, V]) *Node[K, V] {
	var top *Node[K, V]
	for v != nil {
		var after *Node[K, V]
		if w := v.Right; w != nil {
			after = w.Right
			v = l.pair(v, w)
		}
		v.Left = top
		top, v = v, after
	}
	for u := top.Left; u != nil; {
		below := u.Left
		top = l.pair(u, top)
		u = below
	}
	return top
}

func (l *Linker[K, V]) pair(left, right *Node[K, V]) (winner *Node[K, V]) {
	if l.Less(left.Key, right.Key) {
		l.LinkLeft(left, right)
		return left
	}
	l.LinkLeft(right, left)
	return right
}

// LinkLeft makes the root loser the leftmost child of winner.
func (l *Linker[K, V]) LinkLeft(winner, loser *Node[K, V]) {
	l.Links++
	loser.Left = loser
	loser.Right = loser
	loser.Parent = winner
	loser.IsChild = true
	winner.Child = Concat(loser, winner.TakeChildren())
}

// linkRight makes the root loser, which was to the right of winner, a child of
// winner. It becomes the rightmost child if l.Stable, and otherwise the
// leftmost.
func (l *Linker[K, V]) linkRight(winner, loser *Node[K, V]) {
	if !l.Stable || winner.Child == nil {
		l.LinkLeft(winner, loser)
		return
	}
	l.Links++
	loser.Left = loser
	loser.Right = loser
	loser.IsChild = true
	Concat(winner.Child, loser)
}
