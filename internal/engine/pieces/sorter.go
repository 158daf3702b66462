// Package pieces sorts the lines of one key range. Radix passes cut the range into pieces, which
// are sets of lines whose keys share a prefix, and heaps sort the pieces. An order may compare in
// several stages, such as the keys and then the whole line. Lines that tie in one stage are sorted
// by the next.
package pieces

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/sortkey"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Sorter sorts ranges of lines for one goroutine. It never moves text. It
// rearranges refs, and keeps a symbol for each, which is the next few bytes of
// that line's key. The work goes from large units to small ones:
//
//	pendingLines  lines whose keys for some stage are yet to be made
//	  │ make the keys
//	piece         keys that share a prefix; split by radix until a heap can sort
//	  │           them, then sorted by the next symbol wherever symbols were equal
//	tie           keys that are equal to their ends; their lines are pending for
//	              the next stage or, after the last stage, form a group
type Sorter struct {
	coder  *order.Coder
	keyers sortkey.Stages
	heap   heapSorter
	keys   keySorter
	locale localeSorter
	merger *sequenceMerger // nil until Merge needs it

	r       Range // the range that is being sorted
	pending []pendingLines

	_ [64]byte // keeps the next worker's Sorter off this cache line
}

// A subrange is the indices lo:hi of the Range that is being sorted.
type subrange struct{ lo, hi int }

func (s subrange) len() int { return s.hi - s.lo }

// offsetBy returns s with start added to both ends.
func (s subrange) offsetBy(start int) subrange { return subrange{start + s.lo, start + s.hi} }

// pendingLines is a subrange of lines that are yet to be sorted. They are equal
// in all stages before stage, and in the first depth bytes of their keys for
// stage.
type pendingLines struct {
	subrange
	stage, depth int
}

// NewSorter returns a Sorter that uses coder and heap. The Sorter, coder and heap must be used by
// one goroutine at a time.
func NewSorter(coder *order.Coder, heap Heap) *Sorter {
	s := &Sorter{coder: coder, keyers: sortkey.NewStages(coder), heap: heapSorter{heap: heap}}
	s.keys.heap = &s.heap
	s.locale = localeSorter{coder: coder, heap: &s.heap}
	return s
}

// Counts is the work that a Sorter has done.
type Counts struct {
	Heaps, Items int64 // how many heaps have been sorted, and the total number of items in them

	// The work of sorting pairs and of merging, which the Heap has not counted.
	Links, Comparisons int64
}

// Counts returns the work done so far.
func (s *Sorter) Counts() Counts {
	pairs := s.heap.pairs
	c := Counts{Heaps: s.heap.heaps + pairs, Items: s.heap.items + 2*pairs, Links: pairs, Comparisons: pairs}
	if s.merger != nil {
		links, comparisons := s.merger.heap.counts()
		c.Links += links
		c.Comparisons += comparisons
	}
	return c
}

// Sort orders r.Refs stably, and fills in r.EqualAfter.
func (s *Sorter) Sort(r *Range, common CommonPrefix) {
	loaded := len(r.Symbols) > 0
	all := s.start(r)
	if loaded {
		s.sortLoaded(piece{all, common.Depth, true}, common.Stage)
	} else {
		s.sortPending(pendingLines{all, common.Stage, common.Depth})
	}
	s.sortAllPending()
}

func (s *Sorter) sortAllPending() {
	for len(s.pending) > 0 {
		s.sortPending(pop(&s.pending))
	}
}

// start prepares to sort r, and returns the subrange that covers all of it.
func (s *Sorter) start(r *Range) subrange {
	n := len(r.Refs)
	r.Symbols = mem.Resize(r.Symbols, n)
	r.EqualAfter = mem.Resize(r.EqualAfter, n)
	clear(r.EqualAfter)
	s.r = *r
	return subrange{0, n}
}

// sortLoaded sorts by the symbols that came with the range, without making any
// key. Lines that those symbols cannot order become pending.
func (s *Sorter) sortLoaded(all piece, stage int) {
	ties, unresolved := s.keys.sort(s.r.Refs, s.r.Symbols, nil, all)
	for _, p := range unresolved {
		s.pending = append(s.pending, pendingLines{p.subrange, stage, p.depth})
	}
	s.resolveTies(ties, stage, arena.MaxLength)
}

// sortPending replaces the lines of p with their keys, sorts the keys, and
// restores the lines in the new order.
func (s *Sorter) sortPending(p pendingLines) {
	k := s.keyers.For(p.stage)
	if k.IsLine() {
		ties, _ := s.keys.sort(s.r.Refs, s.r.Symbols, s.r.Lines.Text, piece{subrange: p.subrange, depth: p.depth})
		s.resolveTies(ties, p.stage, arena.MaxLength)
		return
	}
	refs := s.r.Refs[p.lo:p.hi]
	// The keys share KeyBudget equally. But however many there are, each must
	// be long enough to tell most lines apart.
	const minLimit = 48
	limit := min(max(s.r.KeyBudget/len(refs), minLimit), order.MaxKey)
	first := s.coder.FirstLimit(p.stage)
	short := p.depth < first
	if short {
		limit = first
	}
	text := k.ReplaceWithKeys(refs, &s.r.Lines, limit)
	ties, _ := s.keys.sort(s.r.Refs, s.r.Symbols, text, piece{subrange: p.subrange, depth: min(p.depth, limit)})
	k.RestoreLines(refs)
	if short {
		ties = s.requeueTruncated(ties, p.stage, limit)
	}
	s.resolveTies(ties, p.stage, limit)
}

// requeueTruncated makes the lines of each tie whose keys reached limit pending
// again, so that longer keys are made for them. It returns the other ties.
func (s *Sorter) requeueTruncated(ties []piece, stage, limit int) []piece {
	complete := ties[:0]
	for _, t := range ties {
		if t.depth < limit {
			complete = append(complete, t)
		} else {
			s.pending = append(s.pending, pendingLines{t.subrange, stage, limit})
		}
	}
	return complete
}

// UnsplitLineCost is the bytes per line that SortUnsplit and its heap need.
const UnsplitLineCost = 96

// SortUnsplit is like Sort, but gives all lines to one heap.
func (s *Sorter) SortUnsplit(r *Range) {
	all := s.start(r)
	key := make([]byte, 0, order.MaxKey)
	for i, line := range r.Refs {
		key = s.coder.AppendKey(key[:0], r.Lines.Get(line), 0, 8)
		r.Symbols[i] = order.Word(key, 0)
	}
	s.sortLines(all, s.coder.Compare)
	if s.coder.Groups().KeepsOnlyFirst() {
		s.advanceEqual(all, s.coder.Stages(), s.coder.Compare)
	}
}

// sortLines sorts lines in one heap, by their symbols and then by compare.
func (s *Sorter) sortLines(p subrange, compare func(a, b []byte) int) {
	refs := s.r.Refs[p.lo:p.hi]
	s.heap.sort(refs, s.r.Symbols[p.lo:p.hi], func(i, j int) int { return compare(s.r.Lines.Get(refs[i]), s.r.Lines.Get(refs[j])) })
}

// resolveTies continues the sort of lines whose keys for stage were equal. If
// the keys may have been truncated at limit, or the stage is not exact, it
// first orders the lines by their text.
func (s *Sorter) resolveTies(ties []piece, stage, limit int) {
	for _, t := range ties {
		switch {
		case t.depth >= limit:
			compare := func(a, b []byte) int { return s.coder.CompareStage(a, b, stage) }
			clear(s.r.Symbols[t.lo:t.hi])
			s.sortLines(t.subrange, compare)
			s.advanceEqual(t.subrange, stage, compare)
		case s.coder.Exact(stage):
			s.advance(t.subrange, stage)
		default:
			s.locale.sort(&s.r.Lines, s.r.Refs[t.lo:t.hi], stage, func(equal subrange) { s.advance(equal.offsetBy(t.lo), stage) })
		}
	}
}

// advance handles lines that are equal up to and including stage. They become
// pending for the next stage, or are recorded as a group if there is none.
func (s *Sorter) advance(equal subrange, stage int) {
	if stage+1 < s.coder.Stages() {
		s.pending = append(s.pending, pendingLines{subrange: equal, stage: stage + 1})
	} else {
		s.r.EqualAfter[equal.lo] = uint32(equal.len() - 1)
	}
}

// advanceEqual calls advance for each sequence of two or more equal lines in a
// sorted subrange.
func (s *Sorter) advanceEqual(sorted subrange, stage int, compare func(a, b []byte) int) {
	for lo, hi := sorted.lo, 0; lo < sorted.hi; lo = hi {
		for hi = lo + 1; hi < sorted.hi && compare(s.r.Lines.Get(s.r.Refs[lo]), s.r.Lines.Get(s.r.Refs[hi])) == 0; {
			hi++
		}
		if hi-lo > 1 {
			s.advance(subrange{lo, hi}, stage)
		}
	}
}

func pop[T any](stack *[]T) T {
	last := len(*stack) - 1
	top := (*stack)[last]
	*stack = (*stack)[:last]
	return top
}
