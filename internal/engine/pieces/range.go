package pieces

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A Range is some lines to be sorted together. Its slices have an element for each.
type Range struct {
	Lines     arena.Lines
	KeyBudget int // the bytes that keys may take, where they must be made

	Refs       []arena.Ref // while they are sorted, these stand for their keys at times
	Symbols    []uint64    // the first in which the keys can differ; or empty, if those are not known
	EqualAfter []uint32    // once sorted: at the first of some equal lines, how many follow it
}

// CommonPrefix is what the lines of a Range are known to share. They are equal in all the
// stages before this one, and in the first Depth bytes of their keys for it.
type CommonPrefix struct{ Stage, Depth int }

// Reset empties r for lines of another text, and keeps its memory.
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
		kept = append(kept, r.Refs[i]&^(arena.MaxCopies*arena.OneCopy))
	}
	r.Refs = kept
}

func (r *Range) writeCounted(out *emit.Buffer) {
	for i := 0; i < len(r.Refs); i += 1 + int(r.EqualAfter[i]) {
		line := r.Lines.Get(r.Refs[i])
		out.AppendCounted(int64(arena.Count(r.Refs[i:][:1+r.EqualAfter[i]])), line[:len(line)+1])
	}
}
