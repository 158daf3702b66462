package ranges

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Real text repeats itself, mostly within a short distance: blank lines,
// closing braces, common words. Before a stripe is distributed, repeated lines
// are folded: their refs are removed and counted as copies in the ref of the
// first occurrence. No later step then has to make their keys, fetch them or
// sort them. This is for source code and word lists, above all where keys are
// costly, as in a locale.

// A folder folds repeated lines in three short loops, so that the processor mispredicts few
// branches. The first pairs lines by their hashes, and does not branch on whether they match. The
// second verifies and folds the pairs, nearly all of which prove to be identical. The third removes
// the folded refs.
type folder struct {
	table [1 << foldBits]hashSlot
	pairs [foldBatch]struct{ first, copy uint32 }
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

	// foldedRef replaces a ref that has been folded into another.
	foldedRef = ^arena.Ref(0)
)

// fold folds the repeated lines of refs. It moves the remaining refs to the
// front, in order, and returns their number.
func (f *folder) fold(refs []arena.Ref, l *arena.Lines, coder *order.Coder) (kept int) {
	clear(f.table[:])
	folded := 0
	for at := 0; at < len(refs); at += foldBatch {
		lines := refInterval{at, min(at+foldBatch, len(refs))}
		if coder.Foldable(l.TextOf(refs[lines.lo:lines.hi])) {
			n := f.foldPairs(f.findPairs(refs, lines, l.Text), refs, l)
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
		if r != foldedRef {
			kept++
		}
	}
	return kept
}

// findPairs fills f.pairs with each line of the interval whose hash matches an
// earlier line that can take another copy. It returns the number of pairs.
func (f *folder) findPairs(refs []arena.Ref, lines refInterval, text []byte) (n uint) {
	const onePaired, tagShift = 1 << 32, 32 + arena.CopyBits
	for i, r := range refs[lines.lo:lines.hi] {
		index := uint64(lines.lo + i)

		// The hash covers the line's length and its first, middle and last
		// eight bytes. For a line shorter than eight bytes it covers only the
		// first word, with the bytes past the line's end masked off.
		const odd1, odd2 = 0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F
		at, last := r.Offset(), r.Length()-8
		short := uint64(last >> 63)
		last &^= last >> 63
		first := unchecked.LoadLittle(text, at) &^ (short << (8 * r.Length() & 63))
		rest := bits.RotateLeft64(unchecked.LoadLittle(text, at+last>>1)*odd2+unchecked.LoadLittle(text, at+last), 29)
		hash := (first + rest&^short + uint64(r.Length())) * odd1

		slot := &f.table[hash>>(64-foldBits)]
		fresh := (hash<<foldBits|1<<63)>>tagShift<<tagShift | index // the tag is never zero, unlike an empty slot's
		counted := *slot + onePaired                                // if the count overflows, the tag no longer matches

		f.pairs[n%foldBatch].first = uint32(counted)
		f.pairs[n%foldBatch].copy = uint32(index)
		match := uint64(int64((counted^fresh)>>tagShift-1) >> 63) // all ones if the tags agree
		*slot = counted&match | fresh&^match
		n += uint(match & 1)
	}
	return n
}

// foldPairs folds the pairs whose lines really are identical, and returns their
// number.
func (f *folder) foldPairs(pairs uint, refs []arena.Ref, l *arena.Lines) (n int) {
	for _, p := range f.pairs[:pairs] {
		first, line := refs[p.first], refs[p.copy]
		shared, length := scan.CompareWithEarlier(l.Text, first.Offset(), line.Offset(), l.Delimiter)
		// The lines are identical if their shared prefix includes the delimiter, which length omits.
		if shared > length && first.Copies() < arena.MaxCopies {
			refs[p.first] = first + arena.OneCopy
			refs[p.copy] = foldedRef
			n++
		}
	}
	return n
}
