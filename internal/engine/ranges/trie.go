package ranges

import (
	"math"
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
)

// A trie maps keys to ranges, in order, by arithmetic alone. Each node takes a
// symbol from the key, scales it to the index of a cell, and finds there either
// a range or a further node:
//
//	symbols    "ftp://a"    "git://x"    "https:/"    "ssh://k"
//	               ↓            ↓            ↓            ↓
//	cells    | range 0    | range 0    | node 1     | range 9    |
//
// A node that is reached by several symbols looks at the same symbol more
// closely. One that is reached by a single symbol looks at the next, or if the
// key ends there, at the first of the last resort.
type trie struct {
	nodes []node   // the root comes first
	cells []target // of all nodes, end to end
}

// A target is a range's number, or an index with one of these flags.
type target uint32

const (
	toNode   target = 1 << 31
	toSearch target = 1 << 30 // see guide.searches
	toTie    target = 1 << 29 // a node for the last resort, as the keys have ended
)

// A node has a cell for each 1<<shift symbols from least on. Two more follow, for
// the symbols above and below those.
type node struct {
	least uint64 // the smallest symbol of its first cell
	first uint32 // where its cells start in trie.cells
	cells uint32 // how many it has, not counting the last two
	depth uint16 // the offset in the key of the symbol that it looks at
	shift uint8
}

// cell returns the index of a symbol's cell, without a branch. It starts from the
// cell for symbols above the node's, steps back if the symbol is within them, and
// one on if it is below, where the first subtraction wraps.
func (n *node) cell(symbol uint64) uint64 {
	offset, below := bits.Sub64(symbol, n.least, 0)
	excess, within := bits.Sub64(offset>>(n.shift%64), uint64(n.cells), 0)
	return uint64(n.first+n.cells) + excess&-within + below
}

// batchSize is how many keys go down the trie together.
const batchSize = 64

// A activeKey is a key on its way down the trie.
type activeKey struct {
	key   arena.Ref
	at    target // the node that it has reached
	index uint32 // in its batch
}

// find sets each key's target. A single key would wait at every node for one load
// after another, and then mispredict where its path ends. So all keys take one
// step, without a branch, and those that are not done take another.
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

// A batch is the keys that go down the trie together. Indices are reduced modulo
// batchSize only to spare the bounds checks.
type batch struct {
	targets [batchSize]target    // where each key has got to
	active  [batchSize]activeKey // the keys that are still at a node, packed to the front
}

// firstStep takes all keys through node n, and returns how many walk on. Each is
// stored as a walker, but counted, and so kept, only if its target is a node.
func (b *batch) firstStep(n *node, cells []target, keys []arena.Ref, text []byte) (left uint) {
	for i, key := range keys {
		next := cells[n.cell(key.Symbol(text, int(n.depth)))]
		b.targets[uint(i)%batchSize] = next
		b.active[left%batchSize] = activeKey{key, next, uint32(i)}
		left += uint(next / toNode)
	}
	return left
}

// step is firstStep for the walkers, each at a node of its own.
func (b *batch) step(t *trie, numActive uint, text []byte) (left uint) {
	for i := range numActive {
		w := b.active[i%batchSize]
		n := &t.nodes[w.at-toNode]
		w.at = t.cells[n.cell(w.key.Symbol(text, int(n.depth)))]
		b.targets[w.index%batchSize] = w.at
		b.active[left%batchSize] = w
		left += uint(w.at / toNode)
	}
	return left
}

// commonPath goes as far as the least and the greatest symbol go together, and
// all others with them. On presorted input that is usually the whole way.
func (t *trie) commonPath(keys []arena.Ref, text []byte) target {
	var least, greatest uint64
	at := toNode
	depth := -1
	for at >= toNode {
		n := &t.nodes[at-toNode]
		if int(n.depth) != depth {
			depth = int(n.depth)
			first := keys[0].Symbol(text, depth)
			last := keys[len(keys)-1].Symbol(text, depth)
			if t.cells[n.cell(first)] != t.cells[n.cell(last)] {
				break
			}
			least, greatest = symbolBounds(keys, text, depth)
		}
		next := t.cells[n.cell(least)]
		if next != t.cells[n.cell(greatest)] {
			break
		}
		at = next
	}
	return at
}

// symbolBounds is not inlined, or its min and max would become branches: the
// compiler makes no conditional move whose result is used in an address.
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
