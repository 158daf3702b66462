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
// of that line's key. The work goes from large to small, by three stacks:
//
//	group  lines whose keys for some stage are yet to be made
//	  │ encode
//	piece  keys that share a prefix; split by radix until a heap can sort them,
//	  │    and taken up again one symbol deeper wherever symbols were equal
//	tie    keys that proved equal to their ends, which form a group for the
//	       next stage or, after the last, a set of repeats
type Sorter struct {
	Range // the one that is being sorted

	coder  *order.Coder
	heap   Heap
	keyers [2]sortkey.Keyer // for the first stage, and for any other

	groups []group
	pieces []piece
	ties   []tie

	// Scratch space for radix passes, which any step may overwrite.
	spareRefs    []arena.Ref // the old order, while refs is rearranged
	spareSymbols []uint64    // likewise for symbols
	digits       []uint16    // each line's digit
	counts       []uint32    // for each digit, how often it occurs
	cursors      []uint32    // for each piece, where its next line goes

	gatherer gatherer

	spellings spellings

	heaps, heapItems int64 // how many heaps have sorted how many lines

	_ [64]byte // keeps the next worker's Sorter off this cache line
}

// A span is refs[lo:hi].
type span struct{ lo, hi int }

func (s span) len() int { return s.hi - s.lo }

// A group is lines that are equal in all the stages before this one, and in the
// first depth bytes of their keys for it.
type group struct {
	span
	stage, depth int
}

// A tie is equal keys of the given length.
type tie struct {
	span
	length int
}

// A Heap sorts as a heap.Kernel does.
type Heap interface {
	Sort(keys []uint64, tie func(i, j int) int) []uint32
}

// NewSorter returns a Sorter for the goroutine that has this Coder and Heap.
func NewSorter(coder *order.Coder, heap Heap) *Sorter { return &Sorter{coder: coder, heap: heap} }

// Counts returns how many heaps have sorted how many lines.
func (s *Sorter) Counts() (heaps, items int64) { return s.heaps, s.heapItems }

// keyer returns one for a stage. The first stage's keys outlast any other's.
func (s *Sorter) keyer(stage int) *sortkey.Keyer {
	k := &s.keyers[min(stage, 1)]
	k.Use(s.coder, stage)
	return k
}

// Sort orders r.Refs stably, and fills in r.Repeats.
func (s *Sorter) Sort(r *Range, common Common) {
	loaded := len(r.Symbols) > 0
	all := s.start(r)
	if loaded {
		s.sortKeys(nil, common.Stage, piece{all, common.Depth, true})
		s.settleTies(common.Stage, arena.MaxLength)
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
	r.Repeats = mem.Resize(r.Repeats, n)
	clear(r.Repeats)
	s.Range = *r
	s.spareSymbols = mem.Resize(s.spareSymbols, n)
	s.spareRefs = mem.Resize(s.spareRefs, n)
	return span{0, n}
}

// sortGroup makes the keys of a group, sorts them, and puts the lines back in
// their place.
func (s *Sorter) sortGroup(g group) {
	k := s.keyer(g.stage)
	if k.IsLine() {
		s.sortKeys(s.Lines.Text, g.stage, piece{span: g.span, depth: g.depth})
		s.settleTies(g.stage, arena.MaxLength)
		return
	}
	refs := s.Refs[g.lo:g.hi]
	// The keys share the room equally, but even in a crowd each must be long
	// enough to tell most lines apart.
	const shortestLimit = 48
	limit := min(max(s.Room/len(refs), shortestLimit), order.MaxKey)
	text := k.Exchange(refs, &s.Lines, limit)
	s.sortKeys(text, g.stage, piece{span: g.span, depth: min(g.depth, limit)})
	k.Restore(refs)
	s.settleTies(g.stage, limit)
}

// UnsplitLineCost is what SortUnsplit's arrays and its heap's need for a line.
const UnsplitLineCost = 96

// SortUnsplit is Sort with one heap for all the lines.
func (s *Sorter) SortUnsplit(r *Range) {
	all := s.start(r)
	key := make([]byte, 0, order.MaxKey)
	for i, r := range s.Refs {
		key = s.coder.AppendKey(key[:0], s.Lines.Get(r), 0, 8)
		s.Symbols[i] = order.Word(key, 0)
	}
	s.sortLines(all, s.coder.Compare)
	if s.coder.Repeats() != order.Keep {
		s.advanceEqual(all, s.coder.Stages(), s.coder.Compare)
	}
}

// sortLines sorts lines in one heap, by their symbols and then by compare.
func (s *Sorter) sortLines(p span, compare func(a, b []byte) int) {
	refs := s.Refs[p.lo:p.hi]
	s.heapSort(p, func(i, j int) int { return compare(s.Lines.Get(refs[i]), s.Lines.Get(refs[j])) })
}

func pop[T any](stack *[]T) T {
	last := len(*stack) - 1
	top := (*stack)[last]
	*stack = (*stack)[:last]
	return top
}
