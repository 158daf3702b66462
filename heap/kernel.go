package heap

import (
	"cmp"
	"slices"
)

// A Kernel is a heap over a numbered list of integer keys, built for sorting
// and for k-way merging. It reuses its memory from one list to the next and is
// not safe for concurrent use.
//
// Keys are often just the first bytes of longer values, so each list comes with
// a function tie(i, j) that orders two items with equal keys, in the manner of
// [cmp.Compare]. Where tie is nil or returns 0, the lower number comes first.
type Kernel struct {
	kind   Kind
	nodes  []node
	root   index
	tie    func(i, j int) int
	order  []uint32
	counts Counts
	small  smallHeap
}

// An index is an item's number, and its node's place in Kernel.nodes.
type index = uint32

const none = ^index(0)

// A node holds no pointers, so the garbage collector never reads the array.
type node struct {
	key         uint64
	next        index // right sibling; during a linking pass, the root below on the stack
	first, last index // children; only stable links keep last up to date
}

// NewKernel returns an empty Kernel of the given kind.
func NewKernel(kind Kind) *Kernel {
	return &Kernel{kind: cmp.Or(kind, Smooth), root: none}
}

// Counts returns the work done since NewKernel.
func (k *Kernel) Counts() Counts { return k.counts }

// Sort returns the items' numbers in ascending order of key, and leaves the
// heap empty. It is the paper's sorting mode: Load, then DeleteMin until nothing
// is left. That takes O(n log n) time, and O(n) on sorted or separable input.
// The result is valid until the next call of Sort.
func (k *Kernel) Sort(keys []uint64, tie func(i, j int) int) []uint32 {
	k.order = slices.Grow(k.order[:0], len(keys))[:len(keys)]
	if k.kind == Smooth && tie == nil && len(keys) <= smallHeapCapacity {
		k.root = none
		k.counts.Add(k.small.sort(k.order, keys))
		return k.order
	}
	k.Load(keys, tie)
	for i := range k.order {
		k.order[i] = k.root
		k.DeleteMin()
	}
	return k.order
}

// Load replaces the heap's items with 0 to len(keys)-1, taking them as the root
// list in that order and linking them into one tree in O(n) time. There must be
// fewer than 2³²-1 keys.
func (k *Kernel) Load(keys []uint64, tie func(i, j int) int) {
	k.tie, k.root = tie, none
	k.nodes = slices.Grow(k.nodes[:0], len(keys))[:len(keys)]
	if len(keys) == 0 {
		return
	}
	for i, key := range keys {
		k.nodes[i] = node{key: key, next: index(i + 1), first: none}
	}
	k.nodes[len(keys)-1].next = none
	k.combine(0)
}

// Min returns the number of the first item in O(1) time. It reports false if
// the heap is empty.
func (k *Kernel) Min() (item int, ok bool) { return int(k.root), !k.empty() }

// empty reports whether the heap has no items. It is written as a bounds check on k.root, so that it is also
// true for the zero Kernel, and so that the compiler can omit its own check.
func (k *Kernel) empty() bool { return uint(k.root) >= uint(len(k.nodes)) }

// DeleteMin removes the first item in O(log n) amortized time. The heap must
// not be empty.
func (k *Kernel) DeleteMin() {
	if k.empty() {
		panic("heap: DeleteMin of an empty Kernel")
	}
	k.root = k.nodes[k.root].first
	if k.root != none {
		k.combine(k.root)
	}
}

// ReplaceMin gives the first item a new key in O(log n) amortized time. It puts the item to the left of its
// former children and links them all into one tree. An item that stays first costs one link for each call.
// The heap must not be empty.
func (k *Kernel) ReplaceMin(key uint64) {
	if k.empty() {
		panic("heap: ReplaceMin of an empty Kernel")
	}
	n := &k.nodes[k.root]
	n.key = key
	n.next = n.first
	n.first = none
	k.combine(k.root)
}
