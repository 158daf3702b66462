package ranges

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Real text repeats itself, mostly within a short distance: blank lines, closing
// braces, common words. Before a stripe is dealt, such lines are folded into the ref
// of the first, so that no later step has to make their keys, fetch or sort them.
// That is for source code and lists of words, above all where keys cost much, as in a locale.

// A folder finds such lines in three short loops without a branch on the outcome:
// it pairs lines by their hashes, checks the pairs, and closes the gaps.
type folder struct {
	table [1 << foldBits]hashSlot
	pairs [foldBatch]struct{ first, copy uint32 }
}

// A hashSlot is, from the top: 28 more bits of a line's hash, 4 for the copies that
// have been paired with it, and its index in the stripe.
type hashSlot = uint64

const (
	foldBits = 13

	// A stretch of lines must lose one in foldYield, or the next foldPause stretches
	// are passed over, so that input without repeats hardly pays.
	foldBatch       = 1024
	minFoldRatio    = 8
	foldSkipBatches = 16

	// foldedRef marks a ref that has been folded into another.
	foldedRef = ^arena.Ref(0)
)

// fold moves the refs that it keeps to the front, in order, and returns their number.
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
		if !coder.Foldable(nil) {
			break
		}
		clear(f.table[:]) // no line may move past those that were not looked at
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

// findPairs lists the lines of a stretch that have the hash of an earlier one with room
// for a copy, and returns their number.
func (f *folder) findPairs(refs []arena.Ref, lines refInterval, text []byte) (n uint) {
	const onePaired, tagShift = 1 << 32, 32 + arena.CopyBits
	for i, r := range refs[lines.lo:lines.hi] {
		index := uint64(lines.lo + i)

		// The hash is of the line's length and three of its words. A line shorter than a
		// word has only the first, without what follows it.
		const odd1, odd2 = 0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F
		at, last := r.Offset(), r.Length()-8
		short := uint64(last >> 63)
		last &^= last >> 63
		first := unchecked.LoadLittle(text, at) &^ (short << (8 * r.Length() & 63))
		rest := bits.RotateLeft64(unchecked.LoadLittle(text, at+last>>1)*odd2+unchecked.LoadLittle(text, at+last), 29)
		hash := (first + rest&^short + uint64(r.Length())) * odd1

		slot := &f.table[hash>>(64-foldBits)]
		fresh := (hash<<foldBits|1<<63)>>tagShift<<tagShift | index // never zero
		counted := *slot + onePaired                                // a copy too many spoils the tag

		f.pairs[n%foldBatch].first = uint32(counted)
		f.pairs[n%foldBatch].copy = uint32(index)
		match := uint64(int64((counted^fresh)>>tagShift-1) >> 63) // all ones if the tags agree
		*slot = counted&match | fresh&^match
		n += uint(match & 1)
	}
	return n
}

// foldPairs folds the pairs that are the same line, and returns their number.
func (f *folder) foldPairs(pairs uint, refs []arena.Ref, l *arena.Lines) (n int) {
	for _, p := range f.pairs[:pairs] {
		first, line := refs[p.first], refs[p.copy]
		shared, length := scan.Follow(l.Text, first.Offset(), line.Offset(), l.Delimiter)
		if shared > length && first.Copies() < arena.MaxCopies {
			refs[p.first] = first + arena.OneCopy
			refs[p.copy] = foldedRef
			n++
		}
	}
	return n
}
