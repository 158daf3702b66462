package ranges

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/order"
)

// Real text repeats itself, mostly within a short distance: blank lines,
// closing braces, common words. Before a stripe is distributed, repeated lines
// are folded: their refs are removed and counted as copies in the ref of the
// first occurrence. No later step then has to make their keys, fetch them or
// sort them. This is for source code and word lists, above all where keys are
// costly, as in a locale.

// A folder folds repeated lines in four short loops, so that the processor mispredicts few
// branches. The first hashes the lines. The second pairs lines by their hashes, and does not branch on
// whether they match. The third verifies and folds the pairs, nearly all of which prove to be identical.
// The fourth removes the folded refs.
type folder struct {
	table  [1 << foldBits]hashSlot
	hashes [foldBatch]uint64
	pairs  [foldBatch]arena.Pair
}

// A hashSlot is an entry of the folder's hash table. It stands for one line, with which later lines
// that have the same tag are paired. A new line replaces that line if its tag differs, or if the
// count of copies is full. From the highest bit down, the slot has:
//
//	28 bits  a tag, made from more bits of the line's hash
//	 4 bits  the number of copies that have been paired with the line
//	32 bits  the line's index in the stripe
type hashSlot = uint64

const (
	foldBits = 13

	// Lines are folded in batches of foldBatch. If fewer than one in
	// minFoldRatio lines of a batch are folded, the next foldSkipBatches
	// batches are skipped, so that input without repeats costs little.
	foldBatch       = 1024
	minFoldRatio    = 8
	foldSkipBatches = 16
)

// fold folds the repeated lines of refs. It moves the remaining refs to the
// front, in order, and returns their number.
func (f *folder) fold(refs []arena.Ref, l *arena.Lines, coder *order.Coder) (kept int) {
	clear(f.table[:])
	folded := 0
	for at := 0; at < len(refs); at += foldBatch {
		lines := refInterval{at, min(at+foldBatch, len(refs))}
		if coder.Foldable(l.TextOf(refs[lines.lo:lines.hi])) {
			hashes := f.hashes[:lines.len()]
			hashLines(hashes, refs[lines.lo:lines.hi], l.Text)
			pairs := f.pairs[:f.findPairs(hashes, uint64(lines.lo))]
			n := l.Fold(refs, pairs)
			folded += n
			if n >= foldBatch/minFoldRatio {
				continue
			}
			at += foldSkipBatches * foldBatch
		}
		// If even an empty text is not foldable, the order itself rules out folding in any batch.
		if !coder.Foldable(nil) {
			break
		}
		clear(f.table[:]) // folding must not move a line past the skipped lines
	}
	if folded == 0 {
		return len(refs)
	}
	for _, r := range refs {
		refs[kept] = r
		if r != arena.Folded {
			kept++
		}
	}
	return kept
}

// hashLines sets hashes to a hash of each line. The hash covers the line's length and its first, middle and last
// eight bytes, counting the delimiter.
func hashLines(hashes []uint64, refs []arena.Ref, text []byte) {
	const odd1, odd2 = 0x9E3779B97F4A7C15, 0x2545F491
	hashes = hashes[:len(refs)]
	for i, r := range refs {
		last := r.Length() - 7 // the offset of the last eight bytes
		excess := -last & (last >> 63)
		last += excess
		at := r.Offset()
		sum := (unchecked.LoadLittle(text, at)*odd2+unchecked.LoadLittle(text, at+last>>1))*odd2 + unchecked.LoadLittle(text, at+last)
		// If the line is short, all three words end with excess bytes from beyond it. Those affect only as many high
		// bytes of the sum, which the shift removes.
		hashes[i] = (sum<<(8*excess&63) + uint64(last)) * odd1
	}
}

// findPairs fills f.pairs with each line whose hash matches an earlier line that can take another copy. The lines
// are given by their hashes, and the first has the given index. It returns the number of pairs.
func (f *folder) findPairs(hashes []uint64, index uint64) (n uint) {
	const onePaired, tagShift = 1 << 32, 32 + arena.CopyBits
	for _, hash := range hashes {
		slot := &f.table[hash>>(64-foldBits)]
		fresh := (hash<<foldBits|1<<63)>>tagShift<<tagShift | index // the tag is never zero, unlike an empty slot's
		counted := *slot + onePaired                                // if the count overflows, the tag no longer matches

		f.pairs[n%foldBatch] = arena.Pair{First: uint32(counted), Copy: uint32(index)}
		match := uint64(int64((counted^fresh)>>tagShift-1) >> 63) // all ones if the tags agree
		*slot = fresh ^ (fresh^counted)&match
		n -= uint(match)
		index++
	}
	return n
}
