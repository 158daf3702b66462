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
			h.roots = n // the list is circular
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

// cut detaches the child n from its parent. Under Elmasry's method, n leaves its
// leftmost child behind in its place.
func (h *Heap[K, V]) cut(n *forest.Node[K, item[V]]) {
	var heir *forest.Node[K, item[V]]
	if h.config.decrease == BufferedDecrease && n.Child != nil {
		heir = n.Child
		heir.Replace(nil)
		heir.IsChild = true
	}
	n.Replace(heir)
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

// keepSmallestLast restores the buffer's order after n's key fell there. The
// search reads at most lg n adjacent pointers and compares no keys.
func (h *Heap[K, V]) keepSmallestLast(n *forest.Node[K, item[V]]) {
	last := len(h.buffer) - 1
	if h.linker.Less(n.Key, h.buffer[last].Key) {
		h.buffer[slices.Index(h.buffer, n)] = h.buffer[last]
		h.buffer[last] = n
	}
}

// flushBuffer chains the buffered roots, each the leftmost child of the next
// smaller, and adds the chain to the root list. The sort is stable so that the
// item that Min has promised stays on top.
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
