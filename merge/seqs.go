package merge

import (
	"iter"
	"slices"

	"github.com/smoothsort/smoothsort/heap"
)

// Seqs merges sequences that are each sorted by compare into one sorted sequence. The comparison
// must be a strict weak ordering in the manner of [cmp.Compare]. The merge is stable: of two equal
// values, the one from the earlier sequence comes first. With k sequences, a value costs O(log k)
// amortized comparisons.
//
// The merge is lazy. It reads nothing until a loop over the result starts, and then holds one value
// of each sequence. It asks a sequence for its next value only after the loop body has finished with
// the previous one, so a sequence may reuse a buffer for its values.
//
// However the loop ends, including by a break or a panic, all sequences are stopped before it is left.
// Seqs does not check that the sequences are sorted. If one is not, every value is still yielded,
// but the result is not sorted either.
//
// Seqs cannot tell a sequence that has failed from one that has ended, and goes on with the others. If a
// sequence can fail, have it store its error, as a [bufio.Scanner] does, and check that error after the loop.
func Seqs[T any](compare func(a, b T) int, seqs ...iter.Seq[T]) iter.Seq[T] {
	seqs = slices.Clone(seqs) // the caller may reuse its slice before the loop starts
	return func(yield func(T) bool) {
		// Item i of the heap stands for heads[i], the current value of the sequence that nexts[i] reads.
		heads := make([]T, 0, len(seqs))
		nexts := make([]func() (T, bool), 0, len(seqs))
		for _, seq := range seqs {
			next, stop := iter.Pull(seq)
			defer stop()
			if head, ok := next(); ok {
				heads = append(heads, head)
				nexts = append(nexts, next)
			}
		}

		// A Kernel orders its items by integer keys, then by a function, and then by their numbers.
		// All keys are 0 here, so compare decides, and the numbers make the merge stable.
		kernel := heap.NewKernel(heap.Slim)
		kernel.Load(make([]uint64, len(heads)), func(i, j int) int { return compare(heads[i], heads[j]) })
		for {
			first, ok := kernel.Min()
			if !ok || !yield(heads[first]) {
				return
			}
			heads[first], ok = nexts[first]()
			if ok {
				kernel.ReplaceMin(0)
			} else {
				kernel.DeleteMin()
			}
		}
	}
}
