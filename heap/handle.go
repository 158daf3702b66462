package heap

import "github.com/smoothsort/smoothsort/internal/engine/forest"

// A Handle refers to one item, for [Heap.DecreaseKey] and [Heap.Delete].
// Handles are comparable. The zero Handle refers to nothing.
type Handle[K, V any] struct{ node *forest.Node[K, item[V]] }

// Key returns the item's key, also after its removal, or the zero K for the
// zero Handle.
func (x Handle[K, V]) Key() (key K) {
	if x.node != nil {
		key = x.node.Key
	}
	return key
}

// Value returns the item's value, also after its removal, or the zero V for the
// zero Handle.
func (x Handle[K, V]) Value() (value V) {
	if x.node != nil {
		value = x.node.Value.value
	}
	return value
}

// Contains reports whether x's item is in h. It takes constant time, apart from an inverse Ackermann factor
// in the number of melds.
func (h *Heap[K, V]) Contains(x Handle[K, V]) bool {
	return x.node != nil && x.node.Value.owner != nil && x.node.Value.owner.find() == h.owner
}

type item[V any] struct {
	value    V
	owner    *owner // nil once removed
	buffered bool
}

// An owner identifies the heap that an item is in. Meld has no time to update each item that it moves, so
// owners form a union-find forest: an item is in the heap whose owner is the root of its own owner's tree.
type owner struct {
	parent *owner
	rank   int
}

func (o *owner) find() *owner {
	for ; o.parent != nil; o = o.parent {
		if next := o.parent.parent; next != nil {
			o.parent = next
		}
	}
	return o
}

func union(a, b *owner) *owner {
	if a.rank < b.rank {
		a, b = b, a
	}
	b.parent = a
	a.rank = max(a.rank, b.rank+1)
	return a
}
