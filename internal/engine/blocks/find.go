package blocks

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/engine/sortkey"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Finder finds blocks, on all workers of a pool.
//
// They are looked for in tiles of a few hundred lines. A tile is given up at the
// first line that breaks its order, which in shuffled input is about the fourth, so
// that pays for one comparison in a hundred lines. Neighbouring tiles of the same
// direction make a block, which then grows into the broken tiles at its ends: forwards
// by what is known of the one, and backwards by lines that the other never got to.
type Finder struct {
	pool    *parallel.Pool
	walkers []walker // one for each worker
}

// A walker follows lines for as long as they are in order.
type walker struct {
	coder    *order.Coder
	keyers   sortkey.Stages
	lines    arena.Lines
	reversed []arena.Ref

	_ [64]byte // keeps the next worker's walker off this cache line
}

// NewFinder returns a Finder for an order.
func NewFinder(pool *parallel.Pool, o *order.Order) *Finder {
	f := &Finder{pool: pool, walkers: make([]walker, pool.Size())}
	for i := range f.walkers {
		w := &f.walkers[i]
		w.coder = order.NewCoder(o)
		w.keyers = sortkey.NewStages(w.coder)
	}
	return f
}

// A tile is some lines, and the first of them that are in order.
type tile struct {
	head Block
	end  int
}

func (t *tile) whole() bool { return t.head.Hi == t.end }

const (
	leastTile = 256
	// mostTiles bounds the number of blocks, by making tiles longer in a long run.
	mostTiles = 16 << 10
	// tilesPerTask keeps the cost of handing out tasks small beside a broken tile's.
	tilesPerTask = 16
	// firstBatch is how many lines a walk starts with, as most end at once.
	firstBatch   = 5
	largestBatch = 64
)

// Find returns the blocks among some lines, in input order. It may pass over those that have
// fewer than shortest lines.
func (f *Finder) Find(ctx context.Context, lines arena.Lines, refs []arena.Ref, shortest int) ([]Block, error) {
	for i := range f.walkers {
		f.walkers[i].lines = lines
	}
	const tilesPerBlock = 4
	size := max(leastTile, len(refs)/mostTiles, shortest/tilesPerBlock)
	// Tiles overlap by a line, so that each step belongs to one.
	tiles := make([]tile, (len(refs)-1+size-1)/size)
	err := f.pool.Each(ctx, (len(tiles)+tilesPerTask-1)/tilesPerTask, func(worker, task int) error {
		first := task * tilesPerTask
		f.walkers[worker].walkTiles(tiles[first:min(first+tilesPerTask, len(tiles))], refs, first*size, size)
		return nil
	})
	if err != nil {
		return nil, err
	}
	blocks := joinTiles(tiles, size)
	err = f.pool.Each(ctx, len(blocks), func(worker, i int) error {
		f.walkers[worker].growBackwards(&blocks[i], refs, size)
		return nil
	})
	// Two blocks may have grown into the same lines, which the first keeps.
	for i := 1; i < len(blocks); i++ {
		blocks[i].Lo = max(blocks[i].Lo, blocks[i-1].Hi)
	}
	return slices.DeleteFunc(blocks, func(b Block) bool { return b.Len() < size }), err
}

// walkTiles lays some tiles of a size from a line on, and finds their heads.
func (w *walker) walkTiles(tiles []tile, refs []arena.Ref, from, size int) {
	for i := range tiles {
		t := &tiles[i]
		t.head.Lo = from + i*size
		t.end = min(t.head.Lo+size+1, len(refs))
		arena.Prefetch(w.lines.Text, refs[t.head.Lo:min(t.head.Lo+firstBatch, t.end)])
	}
	for i := range tiles {
		t := &tiles[i]
		if i > 0 && tiles[i-1].whole() {
			w.prefetchTile(refs[t.head.Lo:t.end])
		}
		n, trend := w.walk(refs[t.head.Lo:t.end], 0, forwards)
		t.head.Hi = t.head.Lo + n
		t.head.Trend = trend
	}
}

// prefetchTile asks for the text of a tile that will probably be read to its end.
func (w *walker) prefetchTile(refs []arena.Ref) {
	const most = 32 << 10
	text := w.lines.Text[refs[0].Offset():refs[len(refs)-1].Offset()]
	scan.Prefetch(text[:min(len(text), most)])
}

// joinTiles returns the stretches of whole tiles that are in order, each with as much of
// the next tile as is.
func joinTiles(tiles []tile, size int) (blocks []Block) {
	open := false // the last block has all of the tile before
	for _, t := range tiles {
		last := len(blocks) - 1
		switch {
		case open && !(blocks[last].Trend | t.head.Trend).broken():
			blocks[last].Hi = t.head.Hi
			blocks[last].Trend |= t.head.Trend
			open = t.whole()
		case t.head.Len() > size:
			blocks = append(blocks, t.head)
			open = true
		default:
			open = false
		}
	}
	return blocks
}

// growBackwards extends a block by up to limit lines at its start.
func (w *walker) growBackwards(b *Block, refs []arena.Ref, limit int) {
	w.reversed = append(w.reversed[:0], refs[max(b.Lo-limit, 0):b.Lo+1]...)
	slices.Reverse(w.reversed)
	n, trend := w.walk(w.reversed, b.Trend, backwards)
	b.Lo -= n - 1
	b.Trend = trend
}

// The directions in which walk may be given the input's lines.
const forwards, backwards = 1, -1

// walk returns how many lines follow on without breaking a trend, and what that is then.
func (w *walker) walk(refs []arena.Ref, t Trend, direction int) (n int, _ Trend) {
	var room [largestBatch]arena.Ref
	n = 1
	for size := firstBatch; n < len(refs); size = min(2*size, largestBatch) {
		lines := refs[n-1 : min(n-1+size, len(refs))] // from the last that was taken
		keys, text := w.keyers.For(0).Of(room[:], lines, &w.lines, order.MaxKey)
		above := keys[0].In(text)
		for i := 1; i < len(keys); i++ {
			key := keys[i].In(text)
			step := steps[uint(bytes.Compare(above, key)*direction+1)%4]
			if step == repeats && (!w.coder.Plain() || len(key) == arena.MaxLength) {
				step = w.tiedStep(lines[i-1], lines[i], len(key), direction)
			}
			if (t | step).broken() {
				return n, t
			}
			t |= step
			above = key
			n++
		}
	}
	return n, t
}

// steps has the step for each result of a comparison, plus one.
var steps = [4]Trend{rises, repeats, falls}

// tiedStep returns the step between two lines that have the same key, of the given length.
func (w *walker) tiedStep(a, b arena.Ref, length, direction int) Trend {
	above, line := w.lines.Get(a), w.lines.Get(b)
	if bytes.Equal(above, line) {
		return repeats
	}
	var side int
	if length < order.MaxKey {
		side = w.coder.CompareTied(above, line)
	} else { // it may have been cut
		side = w.coder.Compare(above, line)
	}
	if side == 0 {
		return ties
	}
	return steps[cmp.Compare(side*direction, 0)+1]
}
