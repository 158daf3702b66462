package heap

import (
	"cmp"
	"iter"
)

// Collect returns a new heap that holds the key-value pairs of seq, and orders keys with [cmp.Compare].
// For another order, call [NewFunc] and then [Heap.InsertAll].
func Collect[K cmp.Ordered, V any](seq iter.Seq2[K, V], options ...Option) *Heap[K, V] {
	h := New[K, V](options...)
	h.InsertAll(seq)
	return h
}

// InsertAll inserts each key-value pair of seq, in O(1) time per pair.
func (h *Heap[K, V]) InsertAll(seq iter.Seq2[K, V]) {
	for key, value := range seq {
		h.Insert(key, value)
	}
}

// Drain returns an iterator that removes the items from h, smallest key first, and yields their keys and values.
//
// Each step calls [Heap.DeleteMin], so a loop that ends early leaves the remaining items in h. The body of
// the loop may change h. For example, an item that it inserts is yielded once its key is the smallest.
func (h *Heap[K, V]) Drain() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for {
			key, value, ok := h.DeleteMin()
			if !ok || !yield(key, value) {
				return
			}
		}
	}
}
