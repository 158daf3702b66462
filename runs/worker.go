package runs

import (
	"cmp"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/blocks"
	"github.com/smoothsort/smoothsort/internal/engine/kway"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/engine/sortkey"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A sorter is one worker's state.
type sorter struct {
	pieces.Range

	coder   *order.Coder
	kernel  *heap.Kernel
	pieces  *pieces.Sorter
	noSplit bool
	fetcher arena.Fetcher
	keyers  [2]sortkey.Keyer // for the first stage, and for any other

	share    keyRange         // the one that is being written
	portions []blocks.Portion // of that, from each stripe
	merger   *blocks.Merger

	spareRefs    []arena.Ref
	spareSymbols []uint64
	digits       []uint16
	cursors      []uint32
	tied         tiedLines
	folder       folder

	_ [64]byte // keeps the next worker's sorter off this cache line
}

// A span is refs[lo:hi].
type span struct{ lo, hi int }

func (s span) len() int { return s.hi - s.lo }

func newSorter(options Options) *sorter {
	coder := order.NewCoder(options.Order)
	kind := cmp.Or(options.Heap, heap.Smooth)
	kernel := heap.NewKernel(kind)
	rule := kway.Rule{Stable: kind == heap.Smooth, Pairing: kind == heap.Pairing}
	s := &sorter{coder: coder, kernel: kernel, pieces: pieces.NewSorter(coder, kernel), noSplit: options.NoSplit}
	s.merger = blocks.NewMerger(coder, rule, s.sortLoose)
	return s
}

// sortLoose sorts the lines between blocks, where they lie.
func (s *sorter) sortLoose(loose []blocks.Portion) []arena.Ref {
	s.gather(loose)
	s.sort(s.share)
	return s.Refs
}

// keyer returns one for a stage. The first stage's keys outlast any other's.
func (s *sorter) keyer(stage int) *sortkey.Keyer {
	k := &s.keyers[min(stage, 1)]
	k.Use(s.coder, stage)
	return k
}

func (s *sorter) sort(known keyRange) {
	if s.noSplit {
		s.pieces.SortUnsplit(&s.Range)
	} else {
		s.pieces.Sort(&s.Range, pieces.Common{Stage: known.stage, Depth: known.shared[known.stage]})
	}
}
