package heap

import (
	"cmp"
	"slices"
)

// A tree is a node of the naive model, which uses plain slices and follows the paper's rules literally.
type tree struct {
	key      uint64
	item     int
	children []*tree
}

func (t *tree) less(u *tree) bool {
	return cmp.Or(cmp.Compare(t.key, u.key), cmp.Compare(t.item, u.item)) < 0
}

type naive struct {
	kind  Kind
	links int64
}

// link links roots[i] with roots[i+1].
func (m *naive) link(roots []*tree, i int) []*tree {
	m.links++
	left, right := roots[i], roots[i+1]
	switch {
	case right.less(left):
		right.children = slices.Insert(right.children, 0, left)
		return slices.Delete(roots, i, i+1)
	case m.kind == Smooth:
		left.children = append(left.children, right)
	default:
		left.children = slices.Insert(left.children, 0, right)
	}
	return slices.Delete(roots, i+1, i+2)
}

func (m *naive) combine(roots []*tree) *tree {
	if m.kind == Pairing {
		for i := 0; i+1 < len(roots); i++ {
			roots = m.link(roots, i)
		}
		for len(roots) > 1 {
			roots = m.link(roots, len(roots)-2)
		}
	}
	for len(roots) > 1 {
		v := 0
		for v+1 < len(roots) && roots[v].less(roots[v+1]) {
			v++
		}
		if v == len(roots)-1 || v > 0 && roots[v+1].less(roots[v-1]) {
			v--
		}
		roots = m.link(roots, v)
	}
	return roots[0]
}

// naiveSort runs sorting mode and returns the items in order and the links made.
func naiveSort(kind Kind, keys []uint64) (order []uint32, links int64) {
	m := naive{kind: kind}
	var roots []*tree
	for i, key := range keys {
		roots = append(roots, &tree{key: key, item: i})
	}
	for len(roots) > 0 {
		root := m.combine(roots)
		order, roots = append(order, uint32(root.item)), root.children
	}
	return order, m.links
}
