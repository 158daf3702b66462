package runs

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A block is a long stretch of the input's lines that is in order already, or in
// reverse order.
//
// Blocks are looked for in tiles of a few hundred lines. A tile is given up at the
// first line that breaks its order, which in shuffled input is about the fourth, so
// that pays for one comparison in a hundred lines. Neighbouring tiles of the same
// direction make a block, which then grows into the broken tiles at its ends: forwards
// by what is known of the one, and backwards by lines that the other never got to.
type block struct {
	span
	trend
}

// A tile is some lines, and the first of them that are in order.
type tile struct {
	span
	head block
}

func (t *tile) whole() bool { return t.head.hi == t.hi }

// A trend is the set of ways in which some lines step from one to the next.
type trend uint8

const (
	rises   trend = 1 << iota
	falls         // such lines can be reversed
	repeats       // to the very same line, which may happen in either direction
	ties          // to another that compares equal; reversing those would not be stable
)

func (t trend) broken() bool     { return t&falls != 0 && t&(rises|ties) != 0 }
func (t trend) descending() bool { return t&falls != 0 }
func (t trend) distinct() bool   { return t&(repeats|ties) == 0 }

const (
	leastTile = 256
	// mostTiles bounds the number of blocks, by making tiles longer in a long run.
	mostTiles = 16 << 10
	// tilesPerTask keeps the cost of handing out tasks small beside a broken tile's.
	tilesPerTask = 16
	// firstBatch is how many lines a walk starts with, as most end at once.
	firstBatch = 5
)

// findBlocks returns the blocks of a run that will have so many ranges, in input order.
func (b *Builder) findBlocks(ctx context.Context, ranges int) ([]block, error) {
	refs := b.arena.Refs()
	if b.options.NoSplit || len(refs) <= pieces.HeapLimit {
		return nil, nil
	}
	size := max(leastTile, len(refs)/mostTiles)
	if !b.coder.Plain() {
		// The lines of a block that is too short to keep would only need their keys again.
		const tilesPerBlock = 4
		size = max(size, ranges*linesPerRange/tilesPerBlock)
	}
	// Tiles overlap by a line, so that each step belongs to one.
	tiles := make([]tile, (len(refs)-1+size-1)/size)
	err := b.pool.Each(ctx, (len(tiles)+tilesPerTask-1)/tilesPerTask, func(worker, task int) error {
		first := task * tilesPerTask
		b.sorters[worker].walkTiles(tiles[first:min(first+tilesPerTask, len(tiles))], refs, first*size, size)
		return nil
	})
	if err != nil {
		return nil, err
	}
	blocks := joinTiles(tiles, size)
	err = b.pool.Each(ctx, len(blocks), func(worker, i int) error {
		b.sorters[worker].growBackwards(&blocks[i], refs, size)
		return nil
	})
	// Two blocks may have grown into the same lines, which the first keeps.
	for i := 1; i < len(blocks); i++ {
		blocks[i].lo = max(blocks[i].lo, blocks[i-1].hi)
	}
	return slices.DeleteFunc(blocks, func(b block) bool { return b.len() < size }), err
}

// walkTiles lays some tiles of a size from a line on, and finds their heads.
func (s *sorter) walkTiles(tiles []tile, refs []arena.Ref, from, size int) {
	for i := range tiles {
		t := &tiles[i]
		t.span = span{from + i*size, min(from+(i+1)*size+1, len(refs))}
		arena.Prefetch(s.Lines.Text, refs[t.lo:min(t.lo+firstBatch, t.hi)])
	}
	for i := range tiles {
		t := &tiles[i]
		if i > 0 && tiles[i-1].whole() {
			s.prefetchTile(refs[t.lo:t.hi])
		}
		n, trend := s.walk(refs[t.lo:t.hi], 0, forwards)
		t.head = block{span{t.lo, t.lo + n}, trend}
	}
}

// prefetchTile asks for the text of a tile that will probably be read to its end.
func (s *sorter) prefetchTile(refs []arena.Ref) {
	const most = 32 << 10
	text := s.Lines.Text[refs[0].Offset():refs[len(refs)-1].Offset()]
	scan.Prefetch(text[:min(len(text), most)])
}

// joinTiles returns the stretches of whole tiles that are in order, each with as much of
// the next tile as is.
func joinTiles(tiles []tile, size int) (blocks []block) {
	open := false // the last block has all of the tile before
	for _, t := range tiles {
		last := len(blocks) - 1
		switch {
		case open && !(blocks[last].trend | t.head.trend).broken():
			blocks[last].hi = t.head.hi
			blocks[last].trend |= t.head.trend
			open = t.whole()
		case t.head.len() > size:
			blocks = append(blocks, t.head)
			open = true
		default:
			open = false
		}
	}
	return blocks
}

// growBackwards extends a block by up to limit lines at its start.
func (s *sorter) growBackwards(b *block, refs []arena.Ref, limit int) {
	s.spareRefs = append(s.spareRefs[:0], refs[max(b.lo-limit, 0):b.lo+1]...)
	slices.Reverse(s.spareRefs)
	n, trend := s.walk(s.spareRefs, b.trend, backwards)
	b.lo -= n - 1
	b.trend = trend
}

// The directions in which walk may be given the input's lines.
const forwards, backwards = 1, -1

// walk returns how many lines follow on without breaking a trend, and what that is then.
func (s *sorter) walk(refs []arena.Ref, t trend, direction int) (n int, _ trend) {
	var room [batchSize]arena.Ref
	k := s.keyer(0)
	n = 1
	for size := firstBatch; n < len(refs); size = min(2*size, batchSize) {
		lines := refs[n-1 : min(n-1+size, len(refs))] // from the last that was taken
		keys, text := k.Of(room[:], lines, &s.Lines, order.MaxKey)
		above := keys[0].In(text)
		for i := 1; i < len(keys); i++ {
			key := keys[i].In(text)
			step := steps[uint(bytes.Compare(above, key)*direction+1)%4]
			if step == repeats && (!s.coder.Plain() || len(key) == arena.MaxLength) {
				step = s.tiedStep(lines[i-1], lines[i], len(key), direction)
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
var steps = [4]trend{rises, repeats, falls}

// tiedStep returns the step between two lines that have the same key, of the given length.
func (s *sorter) tiedStep(a, b arena.Ref, length, direction int) trend {
	above, line := s.Lines.Get(a), s.Lines.Get(b)
	if bytes.Equal(above, line) {
		return repeats
	}
	var side int
	if length < order.MaxKey {
		side = s.coder.CompareTied(above, line)
	} else { // it may have been cut
		side = s.coder.Compare(above, line)
	}
	if side == 0 {
		return ties
	}
	return steps[cmp.Compare(side*direction, 0)+1]
}
