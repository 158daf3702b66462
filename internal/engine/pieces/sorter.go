// Package pieces sorts one key range. Radix passes cut it into pieces, heaps sort those,
// and lines whose keys tie go on to the next stage of the order.
package pieces

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/sortkey"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Sorter is one worker's means to sort a range of lines. It never moves text:
// it rearranges refs, and keeps beside each a symbol, which is the next few bytes
// of that line's key. The work goes from large to small:
//
//	group  lines whose keys for some stage are yet to be made
//	  │ encode
//	piece  keys that share a prefix; split by radix until a heap can sort them,
//	  │    and taken up again one symbol deeper wherever symbols were equal
//	tie    keys that proved equal to their ends, which form a group for the
//	       next stage or, after the last, a set of repeats
type Sorter struct {
	coder   *order.Coder
	keyers  sortkey.Stages
	heap    heapSorter
	keys    keySorter
	speller speller

	r      Range // the one that is being sorted
	groups []group

	_ [64]byte // keeps the next worker's Sorter off this cache line
}

// A span is refs[lo:hi].
type span struct{ lo, hi int }

func (s span) len() int { return s.hi - s.lo }

// from returns a span that was counted from start.
func (s span) from(start int) span { return span{start + s.lo, start + s.hi} }

// A group is lines that are equal in all the stages before this one, and in the
// first depth bytes of their keys for it.
type group struct {
	span
	stage, depth int
}

// NewSorter returns a Sorter for the goroutine that has this Coder and Heap.
func NewSorter(coder *order.Coder, heap Heap) *Sorter {
	s := &Sorter{coder: coder, keyers: sortkey.NewStages(coder), heap: heapSorter{heap: heap}}
	s.keys.heap = &s.heap
	s.speller = speller{coder: coder, heap: &s.heap}
	return s
}

// Counts returns how many heaps have sorted how many lines.
func (s *Sorter) Counts() (heaps, items int64) { return s.heap.heaps, s.heap.items }

// Sort orders r.Refs stably, and fills in r.EqualAfter.
func (s *Sorter) Sort(r *Range, common Common) {
	loaded := len(r.Symbols) > 0
	all := s.start(r)
	if loaded {
		s.sortLoaded(piece{all, common.Depth, true}, common.Stage)
	} else {
		s.sortGroup(group{all, common.Stage, common.Depth})
	}
	for len(s.groups) > 0 {
		s.sortGroup(pop(&s.groups))
	}
}

// start takes up a range, and returns all of it.
func (s *Sorter) start(r *Range) span {
	n := len(r.Refs)
	r.Symbols = mem.Resize(r.Symbols, n)
	r.EqualAfter = mem.Resize(r.EqualAfter, n)
	clear(r.EqualAfter)
	s.r = *r
	return span{0, n}
}

// sortLoaded goes as far as the symbols that came with the range allow, without any key.
func (s *Sorter) sortLoaded(all piece, stage int) {
	ties, open := s.keys.sort(s.r.Refs, s.r.Symbols, nil, all)
	for _, p := range open {
		s.groups = append(s.groups, group{p.span, stage, p.depth})
	}
	s.settleTies(ties, stage, arena.MaxLength)
}

// sortGroup makes the keys of a group, sorts them, and puts the lines back in
// their place.
func (s *Sorter) sortGroup(g group) {
	k := s.keyers.For(g.stage)
	if k.IsLine() {
		ties, _ := s.keys.sort(s.r.Refs, s.r.Symbols, s.r.Lines.Text, piece{span: g.span, depth: g.depth})
		s.settleTies(ties, g.stage, arena.MaxLength)
		return
	}
	refs := s.r.Refs[g.lo:g.hi]
	// The keys share the room equally, but even in a crowd each must be long
	// enough to tell most lines apart.
	const shortestLimit = 48
	limit := min(max(s.r.Room/len(refs), shortestLimit), order.MaxKey)
	first := s.coder.FirstLimit(g.stage)
	short := g.depth < first
	if short {
		limit = first
	}
	text := k.Exchange(refs, &s.r.Lines, limit)
	ties, _ := s.keys.sort(s.r.Refs, s.r.Symbols, text, piece{span: g.span, depth: min(g.depth, limit)})
	k.Restore(refs)
	if short {
		ties = s.regroupCut(ties, g.stage, limit)
	}
	s.settleTies(ties, g.stage, limit)
}

// regroupCut makes a new group of each tie whose keys reached limit, so that longer keys are made
// for it. It returns the other ties.
func (s *Sorter) regroupCut(ties []tie, stage, limit int) []tie {
	uncut := ties[:0]
	for _, t := range ties {
		if t.length < limit {
			uncut = append(uncut, t)
		} else {
			s.groups = append(s.groups, group{t.span, stage, limit})
		}
	}
	return uncut
}

// UnsplitLineCost is what SortUnsplit's arrays and its heap's need for a line.
const UnsplitLineCost = 96

// SortUnsplit is Sort with one heap for all the lines.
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
func (s *Sorter) sortLines(p span, compare func(a, b []byte) int) {
	refs := s.r.Refs[p.lo:p.hi]
	s.heap.sort(refs, s.r.Symbols[p.lo:p.hi], func(i, j int) int { return compare(s.r.Lines.Get(refs[i]), s.r.Lines.Get(refs[j])) })
}

// settleTies goes on with the lines whose keys were equal. If those keys may have
// been cut, a heap first compares the lines themselves.
func (s *Sorter) settleTies(ties []tie, stage, limit int) {
	for _, t := range ties {
		switch {
		case t.length >= limit:
			compare := func(a, b []byte) int { return s.coder.CompareStage(a, b, stage) }
			clear(s.r.Symbols[t.lo:t.hi])
			s.sortLines(t.span, compare)
			s.advanceEqual(t.span, stage, compare)
		case s.coder.Exact(stage):
			s.advance(t.span, stage)
		default:
			s.speller.sort(&s.r.Lines, s.r.Refs[t.lo:t.hi], stage, func(equal span) { s.advance(equal.from(t.lo), stage) })
		}
	}
}

// advance deals with lines that are equal up to and including a stage.
func (s *Sorter) advance(equal span, stage int) {
	if stage+1 < s.coder.Stages() {
		s.groups = append(s.groups, group{span: equal, stage: stage + 1})
	} else {
		s.r.EqualAfter[equal.lo] = uint32(equal.len() - 1)
	}
}

// advanceEqual finds the equal lines in a sorted span, and advances them.
func (s *Sorter) advanceEqual(sorted span, stage int, compare func(a, b []byte) int) {
	for lo, hi := sorted.lo, 0; lo < sorted.hi; lo = hi {
		for hi = lo + 1; hi < sorted.hi && compare(s.r.Lines.Get(s.r.Refs[lo]), s.r.Lines.Get(s.r.Refs[hi])) == 0; {
			hi++
		}
		if hi-lo > 1 {
			s.advance(span{lo, hi}, stage)
		}
	}
}

func pop[T any](stack *[]T) T {
	last := len(*stack) - 1
	top := (*stack)[last]
	*stack = (*stack)[:last]
	return top
}
