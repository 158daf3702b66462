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
	rotate bool // delete-min moves the last child to the front; see Options.AsPublished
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

// decrease lowers n's key, and moves n to the end of the root list unless it is a root already.
func (q *queue) decrease(n *node, key int) {
	n.Key = key
	if n.IsChild {
		n.Replace(nil)
		q.roots = forest.Concat(q.roots, n)
	}
}

// deleteMin removes and returns the node with the smallest key, or returns nil if the queue is empty.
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

// A task performs the operations for one input on a queue. It can be run any number of times.
type task func(*queue)

// sortingTask returns the paper's sorting mode as a task: insert all the keys, and then delete them all.
func sortingTask(keys []int) task {
	return func(q *queue) {
		for _, key := range keys {
			q.insert(key, 0)
		}
		for q.deleteMin() != nil {
		}
	}
}
