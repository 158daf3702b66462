// Package forest implements the pointer-linked trees of heap.Heap, and the
// rules that link them. It is separate from package heap so that the paper's
// experiments can arrange root lists in ways that the public API does not
// offer.
package forest

// A Node is the root of a tree and a member of a circular list of siblings. A
// list is represented by its leftmost node, and the empty list by nil.
type Node[K, V any] struct {
	Key         K
	Left, Right *Node[K, V]
	Child       *Node[K, V] // the list of children
	Parent      *Node[K, V] // set on a leftmost child only, so that moving a list is O(1)
	IsChild     bool
	Value       V
}

// New returns a list of one childless node.
func New[K, V any](key K, value V) *Node[K, V] {
	n := &Node[K, V]{Key: key, Value: value}
	n.Left, n.Right = n, n
	return n
}

// Concat returns the list a followed by the list b.
func Concat[K, V any](a, b *Node[K, V]) *Node[K, V] {
	if a == nil {
		return b
	}
	if b != nil {
		lastA, lastB := a.Left, b.Left
		lastA.Right, b.Left = b, lastA
		lastB.Right, a.Left = a, lastB
	}
	return a
}

// TakeChildren detaches and returns n's list of children.
func (n *Node[K, V]) TakeChildren() *Node[K, V] {
	list := n.Child
	if list != nil {
		n.Child, list.Parent = nil, nil
	}
	return list
}

// Replace cuts n and its subtree out of its list, and puts the given list,
// which may be empty, in its place. It returns the node that now follows n's
// left neighbour, or nil if nothing remains.
func (n *Node[K, V]) Replace(list *Node[K, V]) *Node[K, V] {
	var rest *Node[K, V]
	if n.Right != n {
		rest = n.Right
		n.Left.Right = rest
		rest.Left = n.Left
	}
	list = Concat(list, rest)
	if n.Parent != nil {
		n.Parent.Child = list
		if list != nil {
			list.Parent = n.Parent
		}
	}
	n.Left = n
	n.Right = n
	n.Parent = nil
	n.IsChild = false
	return list
}
