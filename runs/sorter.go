package runs

import (
	"cmp"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/kway"
	"github.com/smoothsort/smoothsort/internal/engine/sortkey"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A sorter is one worker's means to sort a range of lines. It never moves text:
// it rearranges refs, and keeps beside each a symbol, which is the next few bytes
// of that line's key. The work goes from large to small, by three stacks:
//
//	group  lines whose keys for some stage are yet to be made
//	  │ encode
//	piece  keys that share a prefix; split by radix until a heap can sort them,
//	  │    and taken up again one symbol deeper wherever symbols were equal
//	tie    keys that proved equal to their ends, which form a group for the
//	       next stage or, after the last, a set of repeats
type sorter struct {
	coder   *order.Coder
	kernel  *heap.Kernel
	noSplit bool
	lines   arena.Lines // the text that refs point into: the arena's, or fetched
	room    int         // the bytes for a range's text, and as many again for its keys

	// These run in parallel, with an element for each line of the range.
	refs    []arena.Ref // what is being sorted: lines, or for a while their keys
	symbols []uint64    // one from each one's key
	repeats []uint32    // at the first of some equal lines, how many follow it

	fetcher arena.Fetcher
	keyers  [2]sortkey.Keyer // for the first stage, and for any other

	portions []portion // of the range, from each stripe
	spans    [][]byte  // their text, if they are merged
	copied   []byte    // those of the spans that are not the arena's
	merger   *kway.Merger
	pair     [2]order.Keyed // two lines of a block, to judge how much they share

	groups []group
	pieces []piece
	ties   []tie

	// Scratch space for radix passes, which any step may overwrite.
	spareRefs    []arena.Ref // the old order, while refs is rearranged
	spareSymbols []uint64    // likewise for symbols
	digits       []uint16    // each line's digit, or range
	counts       []uint32    // for each digit, how often it occurs
	cursors      []uint32    // for each piece or range, where its next line goes

	tied     tiedLines
	gatherer gatherer
	folder   folder

	spellings spellings

	heaps, heapItems int64 // how many heaps have sorted how many lines

	_ [64]byte // keeps the next worker's sorter off this cache line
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

// unsplitLineCost is what the sorter's and the kernel's arrays need for a line,
// which counts only when one heap takes a whole run.
const unsplitLineCost = 96

func newSorter(options Options) *sorter {
	coder := order.NewCoder(options.Order)
	kind := cmp.Or(options.Heap, heap.Smooth)
	rule := kway.Rule{Stable: kind == heap.Smooth, Pairing: kind == heap.Pairing}
	merger := kway.New(index.NewComparer(order.NewCoder(options.Order)), rule) // its Coder may come to make longer leads
	return &sorter{coder: coder, kernel: heap.NewKernel(kind), merger: merger, noSplit: options.NoSplit}
}

// keyer returns one for a stage. The first stage's keys outlast any other's.
func (s *sorter) keyer(stage int) *sortkey.Keyer {
	k := &s.keyers[min(stage, 1)]
	k.Use(s.coder, stage)
	return k
}

// sort orders s.refs stably, and fills in s.repeats. They must have in common what is
// known of their range. s.symbols is either empty or has the symbols that come next.
func (s *sorter) sort(known keyRange) {
	stage, depth := known.stage, known.shared[known.stage]
	n := len(s.refs)
	loaded := len(s.symbols) > 0
	s.symbols = mem.Resize(s.symbols, n)
	s.spareSymbols = mem.Resize(s.spareSymbols, n)
	s.spareRefs = mem.Resize(s.spareRefs, n)
	s.repeats = mem.Resize(s.repeats, n)
	clear(s.repeats)
	switch all := (span{0, n}); {
	case s.noSplit:
		s.sortUnsplit(all)
	case loaded:
		s.sortKeys(nil, stage, piece{all, depth, true})
		s.settleTies(stage, arena.MaxLength)
	default:
		s.sortGroup(group{all, stage, depth})
	}
	for len(s.groups) > 0 {
		s.sortGroup(pop(&s.groups))
	}
}

// sortGroup makes the keys of a group, sorts them, and puts the lines back in
// their place.
func (s *sorter) sortGroup(g group) {
	k := s.keyer(g.stage)
	if k.IsLine() {
		s.sortKeys(s.lines.Text, g.stage, piece{span: g.span, depth: g.depth})
		s.settleTies(g.stage, arena.MaxLength)
		return
	}
	refs := s.refs[g.lo:g.hi]
	// The keys share the room equally, but even in a crowd each must be long
	// enough to tell most lines apart.
	const shortestLimit = 48
	limit := min(max(s.room/len(refs), shortestLimit), order.MaxKey)
	text := k.Exchange(refs, &s.lines, limit)
	s.sortKeys(text, g.stage, piece{span: g.span, depth: min(g.depth, limit)})
	k.Restore(refs)
	s.settleTies(g.stage, limit)
}

// sortUnsplit gives all the lines to one heap.
func (s *sorter) sortUnsplit(all span) {
	key := make([]byte, 0, order.MaxKey)
	for i, r := range s.refs {
		key = s.coder.AppendKey(key[:0], s.lines.Get(r), 0, 8)
		s.symbols[i] = order.Word(key, 0)
	}
	s.sortLines(all, s.coder.Compare)
	if s.coder.Repeats() != order.Keep {
		s.advanceEqual(all, s.coder.Stages(), s.coder.Compare)
	}
}

// sortLines sorts lines in one heap, by their symbols and then by compare.
func (s *sorter) sortLines(p span, compare func(a, b []byte) int) {
	refs := s.refs[p.lo:p.hi]
	s.heapSort(p, func(i, j int) int { return compare(s.lines.Get(refs[i]), s.lines.Get(refs[j])) })
}

func pop[T any](stack *[]T) T {
	last := len(*stack) - 1
	top := (*stack)[last]
	*stack = (*stack)[:last]
	return top
}
