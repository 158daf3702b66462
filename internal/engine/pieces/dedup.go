package pieces

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// In real text, many keys of a piece have the same symbol: the same
// indentation, directory or word. A heap would waste time ordering equal
// symbols, and would do so again at each depth. So a hash table finds the
// distinct symbols, and the heap sorts only one of each. This is for source
// code and paths. On random keys the attempt is abandoned almost at once.

// minDedupSize is the smallest piece for which finding the distinct symbols can
// pay off.
const minDedupSize = 64

// A dedupSorter sorts a piece whose distinct symbols are few enough for one
// heap.
type dedupSorter struct {
	slots    [4 * HeapLimit]uint16 // a hash table of indices into distinct; 0 is free
	distinct [HeapLimit + 1]uint64 // from index 1 on, in order of first appearance
	counts   [HeapLimit + 1]uint32

	ids     []uint16    // for each symbol, its index in distinct
	oldRefs []arena.Ref // the old order, while refs are rearranged
}

// findDistinct fills d.distinct and d.counts, sets ids to the index of each
// symbol in d.distinct, and returns the number of distinct symbols. It gives up
// and returns 0 once it seems that few symbols repeat.
func (d *dedupSorter) findDistinct(ids []uint16, symbols []uint64) (n int) {
	maxDistinct := min(len(symbols)*2/3, HeapLimit)
	width := bits.Len(uint(maxDistinct-1)) + 2
	clear(d.slots[:1<<width])
	ids = ids[:len(symbols)]
	for i, symbol := range symbols {
		const golden = 0x9E3779B97F4A7C15
		slot := symbol * golden >> ((64 - width) & 63)
		id := d.slots[slot%uint64(len(d.slots))]
		for id != 0 && d.distinct[id] != symbol {
			slot = (slot + 1) & (1<<width - 1)
			id = d.slots[slot%uint64(len(d.slots))]
		}
		if id == 0 {
			const trial = 16 // give up if this many leading symbols, and the next, are all distinct
			if n == maxDistinct || n == trial && i == trial {
				return 0
			}
			n++
			id = uint16(n)
			d.slots[slot%uint64(len(d.slots))] = id
			d.distinct[id] = symbol
			d.counts[id] = 0
		}
		d.counts[id]++
		ids[i] = id
	}
	return n
}

// sort orders refs by their symbols and reports true, or does nothing and
// reports false if too many symbols are distinct. For each symbol that occurs
// more than once, it calls repeated with the symbol's position in the new
// order.
func (d *dedupSorter) sort(refs []arena.Ref, symbols []uint64, heap *heapSorter, repeated func(equal subrange, symbol uint64)) bool {
	d.ids = mem.Resize(d.ids, len(symbols))
	n := d.findDistinct(d.ids, symbols)
	if n == 0 {
		return false
	}
	at := 0
	for _, i := range heap.order(d.distinct[1:n+1], nil) {
		count := int(d.counts[i+1])
		d.counts[i+1] = uint32(at) // the count becomes the cursor for Scatter
		if count > 1 {
			repeated(subrange{at, at + count}, d.distinct[i+1])
		}
		at += count
	}
	d.oldRefs = append(d.oldRefs[:0], refs...)
	mem.Scatter(refs, d.oldRefs, d.ids, d.counts[:])
	return true
}
