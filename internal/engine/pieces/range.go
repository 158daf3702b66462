package pieces

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A Range is a set of lines to be sorted together. Its slices have one element
// for each line.
type Range struct {
	Lines     arena.Lines
	KeyBudget int // the bytes that keys may take, if they must be encoded or copied

	Refs       []arena.Ref // during the sort, some temporarily point to keys instead of lines
	Symbols    []uint64    // the first symbol in which the keys can differ; empty if not known
	EqualAfter []uint32    // after the sort: at the first line of each group, how many more the group has
}

// CommonPrefix is what the lines of a Range are known to share. They are equal
// in all stages before Stage, and in the first Depth bytes of their keys for
// Stage.
type CommonPrefix struct{ Stage, Depth int }

// Reset empties r, keeping its memory, and sets its Lines and KeyBudget.
func (r *Range) Reset(lines arena.Lines, keyBudget int) {
	r.Lines, r.KeyBudget = lines, keyBudget
	r.Refs = r.Refs[:0]
	r.Symbols = r.Symbols[:0]
}

// Write writes a sorted Range.
func (r *Range) Write(out *emit.Buffer, policy order.GroupPolicy) {
	if policy.Counted() {
		r.writeCounted(out)
		return
	}
	if policy.KeepsOnlyFirst() {
		r.dropDuplicates()
	}
	r.Lines.Write(out, r.Refs)
}

func (r *Range) dropDuplicates() {
	kept := r.Refs[:0]
	for i := 0; i < len(r.Refs); i += 1 + int(r.EqualAfter[i]) {
		kept = append(kept, r.Refs[i]&^(arena.MaxCopies*arena.OneCopy)) // clears the count of folded copies
	}
	r.Refs = kept
}

func (r *Range) writeCounted(out *emit.Buffer) {
	for i := 0; i < len(r.Refs); i += 1 + int(r.EqualAfter[i]) {
		line := r.Lines.Get(r.Refs[i])
		out.AppendCounted(int64(arena.Count(r.Refs[i:][:1+r.EqualAfter[i]])), line[:len(line)+1])
	}
}
