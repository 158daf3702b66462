package heap

import (
	"math"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/forest"
)

// DecreaseKey lowers the key of x's item. With SimpleDecrease that takes O(1)
// time now and O(log n) amortized; with BufferedDecrease, O(log log n) amortized.
func (h *Heap[K, V]) DecreaseKey(x Handle[K, V], key K) error {
	if !h.Contains(x) {
		return ErrNotInHeap
	}
	n := x.node
	if h.linker.Less(n.Key, key) {
		return ErrKeyIncreased
	}
	n.Key = key
	switch {
	case n.Value.buffered:
		h.keepSmallestLast(n)
	case !n.IsChild:
		if h.linker.Less(key, h.roots.Key) {
			h.roots = n // the list is circular, so this makes n the first root
		}
	case h.config.decrease == BufferedDecrease:
		h.cut(n)
		h.addToBuffer(n)
	default:
		h.cut(n)
		h.addRoot(n)
	}
	return nil
}

// cut detaches the child n from its parent. With BufferedDecrease (Elmasry's method), n's leftmost child
// stays behind and takes n's place.
func (h *Heap[K, V]) cut(n *forest.Node[K, item[V]]) {
	var replacement *forest.Node[K, item[V]]
	if h.config.decrease == BufferedDecrease && n.Child != nil {
		replacement = n.Child
		replacement.Replace(nil)
		replacement.IsChild = true
	}
	n.Replace(replacement)
}

func (h *Heap[K, V]) addToBuffer(n *forest.Node[K, item[V]]) {
	n.Value.buffered = true
	h.buffer = append(h.buffer, n)
	last := len(h.buffer) - 1
	if last > 0 && h.linker.Less(h.buffer[last-1].Key, n.Key) {
		h.buffer[last-1], h.buffer[last] = n, h.buffer[last-1]
	}
	if float64(len(h.buffer)) >= math.Log2(float64(h.len)) {
		h.flushBuffer()
	}
}

// keepSmallestLast moves the buffered node n to the end of the buffer if its decreased key is now the
// smallest there. The search for n reads at most lg Len() adjacent pointers and compares no keys.
func (h *Heap[K, V]) keepSmallestLast(n *forest.Node[K, item[V]]) {
	last := len(h.buffer) - 1
	if h.linker.Less(n.Key, h.buffer[last].Key) {
		h.buffer[slices.Index(h.buffer, n)] = h.buffer[last]
		h.buffer[last] = n
	}
}

// flushBuffer links the buffered roots into a chain, in which each is the leftmost child of the next smaller
// one, and adds the chain to the root list. The sort is stable so that, among equal keys, the item that Min
// has returned is still the one that DeleteMin removes.
func (h *Heap[K, V]) flushBuffer() {
	if len(h.buffer) == 0 {
		return
	}
	slices.SortStableFunc(h.buffer, func(a, b *forest.Node[K, item[V]]) int {
		h.linker.Comparisons++
		return h.linker.Compare(b.Key, a.Key)
	})
	for i, n := range h.buffer {
		n.Value.buffered = false
		if i > 0 {
			h.linker.LinkLeft(n, h.buffer[i-1])
		}
	}
	h.addRoot(h.buffer[len(h.buffer)-1])
	clear(h.buffer)
	h.buffer = h.buffer[:0]
}
