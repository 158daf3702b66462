package ranges

import (
	"math"
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
)

// A trie maps keys to ranges, preserving their order, by arithmetic alone. Each
// node takes a symbol from the key and scales it to the index of a cell. The
// cell holds either a range or a child node:
//
//	symbols    "ftp://a"    "git://x"    "https:/"    "ssh://k"
//	               ↓            ↓            ↓            ↓
//	cells    | range 0    | range 0    | node 1     | range 9    |
//
// If a cell covers several symbols, its child examines the same symbol at a
// finer scale. If it covers a single symbol, its child examines the key's next
// symbol, or, if the key ends there, the first symbol of the last resort.
type trie struct {
	nodes []node   // the root comes first
	cells []target // the cells of all nodes, concatenated
}

// A target is the content of a cell. It is either the number of a range, or an
// index combined with one of the flags below.
type target uint32

const (
	toNode   target = 1 << 31 // an index into trie.nodes
	toSearch target = 1 << 30 // an index into rangeMap.searches
	toTie    target = 1 << 29 // an index into trie.nodes, to be followed with the key for the last resort
)

// A node has one cell for every 1<<shift symbol values, from the symbol node.least on. Two more
// cells follow: one for the symbols above that interval, and one for the symbols below it.
type node struct {
	least uint64 // the smallest symbol of its first cell
	first uint32 // where its cells start in trie.cells
	cells uint32 // how many it has, not counting the last two
	depth uint16 // the offset in the key of the symbol that it looks at
	shift uint8
}

// cell returns the index of a symbol's cell, without a branch. It starts from
// the cell for symbols above the node's interval. It steps back to the right
// cell if the symbol is within the interval, and forward by one if the symbol
// is below it, in which case the first subtraction wraps around.
func (n *node) cell(symbol uint64) uint64 {
	offset, below := bits.Sub64(symbol, n.least, 0)
	excess, within := bits.Sub64(offset>>(n.shift%64), uint64(n.cells), 0)
	return uint64(n.first+n.cells) + excess&-within + below
}

// batchSize is how many keys go down the trie together.
const batchSize = 64

// An activeKey is a key that has not yet reached the end of its path in the
// trie.
type activeKey struct {
	key   arena.Ref
	at    target // the node that it has reached
	index uint32 // its index in the batch
}

// find sets b.targets to the target of each key. A single key would wait at
// every node for dependent loads, and the end of its path would be
// mispredicted. So all keys take one step together, without a branch, and then
// the keys that are still at a node take another.
func (t *trie) find(b *batch, keys []arena.Ref, text []byte) {
	start := t.commonPath(keys, text)
	if start < toNode {
		for i := range b.targets {
			b.targets[i] = start
		}
		return
	}
	n := &t.nodes[start-toNode]
	for left := b.firstStep(n, t.cells, keys, text); left > 0; {
		left = b.step(t, left, text)
	}
}

// A batch holds the keys that go down the trie together. Indices are reduced
// modulo batchSize only to eliminate bounds checks.
type batch struct {
	targets [batchSize]target    // the latest target of each key
	active  [batchSize]activeKey // the keys that are still at a node, packed to the front
}

// firstStep takes all keys through node n, and returns how many are still
// active. To avoid a branch, every key is stored in b.active, but the count
// advances only if its target is a node.
func (b *batch) firstStep(n *node, cells []target, keys []arena.Ref, text []byte) (left uint) {
	for i, key := range keys {
		next := cells[n.cell(key.Symbol(text, int(n.depth)))]
		b.targets[uint(i)%batchSize] = next
		b.active[left%batchSize] = activeKey{key, next, uint32(i)}
		left += uint(next / toNode)
	}
	return left
}

// step takes each active key through the node that it has reached, and returns
// how many are still active.
func (b *batch) step(t *trie, numActive uint, text []byte) (left uint) {
	nodes, cells := t.nodes, t.cells
	for i := range numActive {
		w := &b.active[i%batchSize]
		n := unchecked.At(nodes, uint32(w.at-toNode))
		next := *unchecked.At(cells, uint32(n.cell(w.key.Symbol(text, int(n.depth)))))
		b.targets[w.index%batchSize] = next
		b.active[left%batchSize] = activeKey{w.key, next, w.index}
		left += uint(next / toNode)
	}
	return left
}

// commonPath follows the trie for as long as the least and the greatest symbol
// of keys have the same target, which all other keys then have too. It returns
// the target where it stops. On presorted input that is usually a range.
func (t *trie) commonPath(keys []arena.Ref, text []byte) target {
	var least, greatest uint64
	at := toNode
	depth, shared := -1, -1
	for at >= toNode {
		n := &t.nodes[at-toNode]
		if int(n.depth) != depth {
			depth = int(n.depth)
			first := keys[0].Symbol(text, depth)
			last := keys[len(keys)-1].Symbol(text, depth)
			if t.cells[n.cell(first)] != t.cells[n.cell(last)] {
				break
			}
			if shared < 0 && first == last {
				shared = arena.CommonPrefix(keys, text, 0)
			}
			least, greatest = first, first
			if shared <= depth+arena.SymbolSize {
				least, greatest = symbolBounds(keys, text, depth)
			}
		}
		next := t.cells[n.cell(least)]
		if next != t.cells[n.cell(greatest)] {
			break
		}
		at = next
	}
	return at
}

// symbolBounds returns the least and the greatest symbol of keys at depth.
//
// If it were inlined, its min and max would become branches, because the
// compiler emits no conditional move whose result is used in an address.
//
//go:noinline
func symbolBounds(keys []arena.Ref, text []byte, depth int) (least, greatest uint64) {
	least = math.MaxUint64
	for _, r := range keys {
		symbol := r.Symbol(text, depth)
		least = min(least, symbol)
		greatest = max(greatest, symbol)
	}
	return least, greatest
}
