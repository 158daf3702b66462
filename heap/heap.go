package heap

import (
	"cmp"
	"errors"

	"github.com/smoothsort/smoothsort/internal/engine/forest"
)

// These errors report the misuse of a Heap. An operation that returns one has changed nothing.
var (
	ErrNotInHeap    = errors.New("heap: item is not in this heap")
	ErrKeyIncreased = errors.New("heap: new key is greater than the old one")
	ErrSelfMeld     = errors.New("heap: cannot meld a heap with itself")
)

// A Heap is a min-priority queue of values of type V under keys of type K. Keys
// may repeat, and equal keys leave in no particular order. Make one with [New]
// or [NewFunc]. A Heap is not safe for concurrent use.
//
// The bounds given below are those proved for smooth and slim heaps of n items.
type Heap[K, V any] struct {
	config config
	linker forest.Linker[K, item[V]]
	roots  *forest.Node[K, item[V]]   // a circular list that starts with the smallest root
	buffer []*forest.Node[K, item[V]] // the nodes that BufferedDecrease has cut, with the smallest last
	len    int
	owner  *owner
}

// New returns an empty heap that orders keys with [cmp.Compare].
func New[K cmp.Ordered, V any](options ...Option) *Heap[K, V] {
	return NewFunc[K, V](cmp.Compare[K], options...)
}

// NewFunc returns an empty heap that orders keys with compare, which must be a
// strict weak ordering in the manner of [cmp.Compare]. If compare panics, the heap must not be used again.
func NewFunc[K, V any](compare func(a, b K) int, options ...Option) *Heap[K, V] {
	h := &Heap[K, V]{owner: new(owner)}
	for _, o := range options {
		o.apply(&h.config)
	}
	kind := cmp.Or(h.config.kind, Smooth)
	h.linker = forest.Linker[K, item[V]]{Compare: compare, Stable: kind == Smooth, Pairing: kind == Pairing}
	return h
}

// Len returns the number of items, in O(1) time.
func (h *Heap[K, V]) Len() int { return h.len }

// Counts returns the work that operations on h have done.
func (h *Heap[K, V]) Counts() Counts { return Counts{h.linker.Links, h.linker.Comparisons} }

// Insert adds an item in O(1) time, without linking, and returns its handle.
func (h *Heap[K, V]) Insert(key K, value V) Handle[K, V] {
	n := forest.New(key, item[V]{value: value, owner: h.owner})
	h.addRoot(n)
	h.len++
	return Handle[K, V]{n}
}

// Min returns the item that DeleteMin would remove, in O(1) time. It reports
// false if the heap is empty.
func (h *Heap[K, V]) Min() (Handle[K, V], bool) {
	n := h.roots
	if last := len(h.buffer) - 1; last >= 0 && h.linker.Less(h.buffer[last].Key, n.Key) {
		n = h.buffer[last]
	}
	return Handle[K, V]{n}, n != nil
}

// DeleteMin removes an item with the smallest key and returns it, in O(log n)
// amortized time. Items that are never deleted do not count towards n. It
// reports false if the heap is empty.
func (h *Heap[K, V]) DeleteMin() (key K, value V, ok bool) {
	if h.len == 0 {
		return key, value, false
	}
	h.flushBuffer()
	n := h.roots
	h.deleteFirstRoot()
	return n.Key, n.Value.value, true
}

// Meld moves every item of other into h in O(1) amortized time. Their handles
// now belong to h, and other is left empty and usable. The heaps must order keys
// alike, but their options may differ.
func (h *Heap[K, V]) Meld(other *Heap[K, V]) error {
	if other == h {
		return ErrSelfMeld
	}
	if other == nil || other.len == 0 {
		return nil
	}
	// Only one buffer can be kept. The amortized bound allows for flushing the buffer of the smaller heap.
	if h.len < other.len {
		h.flushBuffer()
		h.buffer = other.buffer
	} else {
		other.flushBuffer()
	}
	first := h.roots
	if first == nil || h.linker.Less(other.roots.Key, first.Key) {
		first = other.roots
	}
	forest.Concat(h.roots, other.roots)
	h.roots = first
	h.len += other.len
	h.owner = union(h.owner, other.owner)
	other.roots = nil
	other.buffer = nil
	other.len = 0
	other.owner = new(owner)
	return nil
}

// addRoot puts n first in the root list if it is the smallest, or else second.
func (h *Heap[K, V]) addRoot(n *forest.Node[K, item[V]]) {
	if h.roots == nil || h.linker.Less(n.Key, h.roots.Key) {
		h.roots = forest.Concat(n, h.roots)
	} else {
		forest.Concat(n, h.roots.Right)
	}
}

func (h *Heap[K, V]) deleteFirstRoot() {
	n := h.roots
	h.roots = h.linker.Combine(n.Replace(n.TakeChildren()))
	h.markRemoved(n)
}

func (h *Heap[K, V]) markRemoved(n *forest.Node[K, item[V]]) {
	n.Value.owner = nil
	h.len--
}
