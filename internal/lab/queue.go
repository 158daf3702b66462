package lab

import (
	"cmp"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/forest"
)

type node = forest.Node[int, int]

// A queue is a heap as the experiments use it. Insertions and decreases only
// append to the root list, so all links and comparisons belong to delete-min.
type queue struct {
	linker forest.Linker[int, int]
	roots  *node
	rotate bool
}

func newQueue(kind heap.Kind, asPublished bool) *queue {
	return &queue{
		linker: forest.Linker[int, int]{Compare: cmp.Compare[int], Stable: kind == heap.Smooth, Pairing: kind == heap.Pairing},
		rotate: asPublished && kind != heap.Pairing,
	}
}

func (q *queue) insert(key, value int) *node {
	n := forest.New(key, value)
	q.roots = forest.Concat(q.roots, n)
	return n
}

// decrease cuts n from its parent. A root stays where it is.
func (q *queue) decrease(n *node, key int) {
	n.Key = key
	if n.IsChild {
		n.Replace(nil)
		q.roots = forest.Concat(q.roots, n)
	}
}

// deleteMin returns nil if the queue is empty.
func (q *queue) deleteMin() *node {
	n := q.linker.Combine(q.roots)
	if n == nil {
		return nil
	}
	q.roots = n.TakeChildren()
	for root := q.roots; root != nil && root.IsChild; root = root.Right {
		root.IsChild = false
	}
	if q.rotate && q.roots != nil {
		q.roots = q.roots.Left // the last child comes first
	}
	return n
}

// A task gives a queue work to do. It can be run any number of times.
type task func(*queue)

// sortingTask is the paper's sorting mode.
func sortingTask(keys []int) task {
	return func(q *queue) {
		for _, key := range keys {
			q.insert(key, 0)
		}
		for q.deleteMin() != nil {
		}
	}
}
