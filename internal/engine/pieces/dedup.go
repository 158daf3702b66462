package pieces

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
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

// The hash table has four times as many slots as it can have symbols.
const (
	slotBits  = 10
	slotCount = 1 << slotBits
)

// A dedupSorter sorts a piece whose distinct symbols are few enough for one
// heap.
type dedupSorter struct {
	slots     [slotCount + 1]uint16 // a hash table of indices into distinct, where 0 is free; and one spare slot
	distinct  [HeapLimit + 2]uint64 // from index 1 on, in order of first appearance
	counts    [HeapLimit + 2]uint32
	stretches [HeapLimit]stretch

	ids     []uint16    // for each symbol, its index in distinct
	oldRefs []arena.Ref // the old order, while refs are rearranged
}

// findDistinct fills d.distinct and d.counts, sets d.ids to the index of each
// symbol in d.distinct, and returns the number of distinct symbols. It gives up
// and returns 0 once it seems that few symbols repeat.
func (d *dedupSorter) findDistinct(symbols []uint64) (n uint32) {
	limit := uint32(min(len(symbols)*2/3, HeapLimit))
	clear(d.slots[:])
	clear(d.counts[:limit+2])
	// Each batch is twice as long as the one before, and shows how fast new symbols still appear. That rate usually
	// falls, so it is extrapolated cautiously: at three quarters, and over at most eight times the symbols so far.
	const firstBatch, fewestToExtrapolate = 17, 64
	for done, size := 0, firstBatch; done < len(symbols); size *= 2 {
		batch := symbols[done:min(done+size, len(symbols))]
		before := n
		n = d.addSymbols(d.ids[done:], batch, n, limit)
		done += len(batch)
		expected := int(n-before) * min(len(symbols)-done, 8*done) / len(batch) * 3 / 4
		noRepeats := int(n) == done
		if n > limit || noRepeats || done > fewestToExtrapolate && int(n)+expected > int(limit) {
			return 0
		}
	}
	return n
}

// addSymbols adds symbols to the n distinct ones so far, sets their ids, and returns the new number of distinct
// symbols. It stops as soon as that exceeds limit.
//
// Whether a symbol is new is unpredictable, so the same steps serve both cases. The symbol is first stored as the next
// distinct one, and a free slot is read as if it pointed there.
func (d *dedupSorter) addSymbols(ids []uint16, symbols []uint64, n, limit uint32) uint32 {
	const golden = 0x9E3779B97F4A7C15
	ids = ids[:len(symbols)]
	for i, symbol := range symbols {
		*unchecked.At(d.distinct[:], n+1) = symbol
		for slot := uint32(symbol * golden >> (64 - slotBits)); ; slot = (slot + 1) % slotCount {
			id := uint32(d.slots[slot%slotCount])
			isFree := (id - 1) >> 31
			id |= (n + 1) & -isFree
			if *unchecked.At(d.distinct[:], id) != symbol {
				continue
			}
			// A slot that is in use is not written again, because the next symbol is often the same and would have to
			// wait for that. The write goes to the spare slot instead.
			*unchecked.At(d.slots[:], slotCount^(slotCount^slot)&-isFree) = uint16(id)
			*unchecked.At(d.counts[:], id)++
			ids[i] = uint16(id)
			n += isFree
			break
		}
		if n > limit {
			break
		}
	}
	return n
}

// sort orders refs by their symbols, and returns their stretches, which are valid until the next call. If too many
// symbols are distinct, it does nothing and reports false.
func (d *dedupSorter) sort(refs []arena.Ref, symbols []uint64, heap *heapSorter) (_ []stretch, ok bool) {
	d.ids = mem.Resize(d.ids, len(symbols))
	n := d.findDistinct(symbols)
	if n == 0 {
		return nil, false
	}
	var at, repeated uint32
	for _, i := range heap.order(d.distinct[1:n+1], nil) {
		count := d.counts[i+1]
		d.counts[i+1] = at // the count becomes the cursor for Scatter
		d.stretches[repeated%HeapLimit] = stretch{at, at + count, d.distinct[i+1]}
		repeated += oneIf(count > 1)
		at += count
	}
	d.oldRefs = append(d.oldRefs[:0], refs...)
	mem.Scatter(refs, d.oldRefs, d.ids, d.counts[:])
	return d.stretches[:repeated], true
}
