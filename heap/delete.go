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
		// K has no minus infinity, so n is moved directly to where that key would put it: first in the root list.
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
	children := n.TakeChildren()
	if h.config.delete == EagerDelete {
		children = h.linker.Combine(children)
	}
	// Children that become roots must be marked as roots, which takes a visit to each. In the amortized
	// analysis, the link that each of them loses in the next delete-min pays for that visit.
	for child := children; child != nil && child.IsChild != n.IsChild; child = child.Right {
		child.IsChild = n.IsChild
	}
	n.Replace(children)
	h.markRemoved(n)
}
