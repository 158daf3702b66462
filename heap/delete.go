package heap

import "github.com/smoothsort/smoothsort/internal/engine/forest"

// Delete removes x's item in O(log n) amortized time, by any [DeleteMethod].
func (h *Heap[K, V]) Delete(x Handle[K, V]) error {
	if !h.Contains(x) {
		return ErrNotInHeap
	}
	n := x.node
	viaMin := h.config.delete == DeleteViaMin
	if viaMin || n.Value.buffered || n == h.roots {
		h.flushBuffer()
	}
	switch {
	case n == h.roots:
		h.deleteFirstRoot()
	case viaMin:
		// K has no minus infinity, so n just moves where that key would put it.
		if n.IsChild {
			h.cut(n)
			forest.Concat(n, h.roots)
		}
		h.roots = n
		h.deleteFirstRoot()
	default:
		h.replaceByChildren(n)
	}
	return nil
}

func (h *Heap[K, V]) replaceByChildren(n *forest.Node[K, item[V]]) {
	heirs := n.TakeChildren()
	if h.config.delete == EagerDelete {
		heirs = h.linker.Combine(heirs)
	}
	// Heirs that become roots are visited once here, and the link that each
	// loses in the next delete-min pays for it.
	for heir := heirs; heir != nil && heir.IsChild != n.IsChild; heir = heir.Right {
		heir.IsChild = n.IsChild
	}
	n.Replace(heirs)
	h.markRemoved(n)
}
