package runs

import (
	"math"
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/order"
)

// A node of the fences' trie branches on up to eight bytes of the key. A prefix
// that all its fences share gets nodes of its own, so that branching starts at
// the first byte that matters.
type node struct {
	depth int
	mask  uint64
	words []uint64 // the fences' distinct words, then padding for the search
	edges []edge   // one for each word, and two for the padding

	// The top bits of a word, less base, index table, which tells where in words
	// to start a search of 2×step-1 places.
	table []uint16
	base  uint64
	shift uint
	step  int
}

type edge struct {
	first int   // the first fence with this word
	child *node // nil where no further bytes tell these fences apart
}

// newNode builds the trie of fences[from:to], which share depth bytes. The
// recursion is as deep as keys are long, which order.MaxKey bounds.
func newNode(fences []fence, from, to, depth int) *node {
	width := 8
	if to-from > 1 {
		if shared := order.SharedPrefix(fences[from].key, fences[to-1].key) - depth; shared > 0 {
			width = min(shared, 8)
		}
	}
	n := &node{depth: depth, mask: order.Prefix(width)}
	for first, end := from, from; first < to; first = end {
		word, longest := n.word(fences[first].key), 0
		for ; end < to && n.word(fences[end].key) == word; end++ {
			longest = max(longest, len(fences[end].key))
		}
		e := edge{first: first}
		if end-first > 1 && longest > depth+width {
			e.child = newNode(fences, first, end, depth+width)
		}
		n.words, n.edges = append(n.words, word), append(n.edges, e)
	}
	n.edges = append(n.edges, edge{first: to}, edge{first: to})
	n.tabulate()
	return n
}

func (n *node) tabulate() {
	cellBits, crowd := bits.Len(uint(len(n.words)))+3, 1
	if len(n.words) > 0 {
		n.base = n.words[0]
		n.shift = uint(max(bits.Len64(n.words[len(n.words)-1]-n.base)-cellBits, 0))
	}
	n.table = make([]uint16, 1<<cellBits)
	i := 0
	for cell := range n.table {
		n.table[cell] = uint16(i)
		for i < len(n.words) && n.cell(n.words[i]) == uint64(cell) {
			i++
		}
		crowd = max(crowd, i-int(n.table[cell]))
	}
	n.step = 1 << (bits.Len(uint(crowd)) - 1)
	for range 2 * n.step {
		n.words = append(n.words, math.MaxUint64)
	}
}

func (n *node) word(key []byte) uint64 { return order.Word(key, n.depth) & n.mask }

func (n *node) cell(word uint64) uint64 {
	return min((max(word, n.base)-n.base)>>(n.shift%64), uint64(len(n.table)-1))
}

// find returns the fences from to to that the trie cannot tell from key. Those
// before them are smaller and those after them larger.
func (n *node) find(key []byte) (from, to int) {
	for {
		word := n.word(key)
		i := int(n.table[n.cell(word)])
		// A fixed number of steps, and arithmetic in place of a branch that
		// would be mispredicted half the time.
		for step := n.step; step > 0; step >>= 1 {
			_, below := bits.Sub64(n.words[i+step-1], word, 0)
			i += step & -int(below)
		}
		e := &n.edges[i]
		switch {
		case n.words[i] != word:
			return e.first, e.first
		case e.child == nil:
			return e.first, n.edges[i+1].first
		}
		n = e.child
	}
}
