package runs

import (
	"bytes"
	"context"
	"slices"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A block is a long stretch of the input's lines that is in order already, or in
// reverse order.
//
// Blocks are looked for in tiles of a few hundred lines. A tile is given up at the
// first line that breaks its order, which in shuffled input is about the fourth, so
// that pays for one comparison in a hundred lines. Neighbouring tiles of the same
// direction make a block, which then grows into the broken tiles at its ends.
type block struct {
	span
	trend
}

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
)

// findBlocks returns the run's blocks, in input order.
func (b *Builder) findBlocks(ctx context.Context) ([]block, error) {
	refs := b.arena.refs
	if b.options.NoSplit || len(refs) <= heapLimit {
		return nil, nil
	}
	// Tiles overlap by a line, so that each step belongs to one.
	size := max(leastTile, len(refs)/mostTiles)
	tiles := make([]block, (len(refs)-1+size-1)/size)
	err := b.pool.Each(ctx, (len(tiles)+tilesPerTask-1)/tilesPerTask, func(worker, task int) error {
		for i := task * tilesPerTask; i < min((task+1)*tilesPerTask, len(tiles)); i++ {
			tiles[i].span = span{i * size, min((i+1)*size+1, len(refs))}
			if i > task*tilesPerTask && !tiles[i-1].broken() {
				b.sorters[worker].prefetchTile(refs[tiles[i].lo:tiles[i].hi])
			}
			tiles[i].trend = b.sorters[worker].trendOf(refs[tiles[i].lo:tiles[i].hi])
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	blocks := joinTiles(tiles, size)
	err = b.pool.Each(ctx, len(blocks), func(worker, i int) error {
		b.sorters[worker].grow(&blocks[i], refs, size)
		return nil
	})
	// Two blocks may have grown into the same lines, which the first keeps.
	for i := 1; i < len(blocks); i++ {
		blocks[i].lo = max(blocks[i].lo, blocks[i-1].hi)
	}
	return slices.DeleteFunc(blocks, func(b block) bool { return b.len() < size }), err
}

// prefetchTile asks for the text of a tile that will probably be read to its end.
func (s *sorter) prefetchTile(refs []ref) {
	const most = 32 << 10
	text := s.lines.text[refs[0].offset():refs[len(refs)-1].offset()]
	scan.Prefetch(text[:min(len(text), most)])
}

// joinTiles returns the stretches of whole tiles that are in order.
func joinTiles(tiles []block, size int) (blocks []block) {
	for _, tile := range tiles {
		last := len(blocks) - 1
		switch {
		case tile.broken():
		case last >= 0 && blocks[last].hi > tile.lo && !(blocks[last].trend | tile.trend).broken():
			blocks[last].hi = tile.hi
			blocks[last].trend |= tile.trend
		case tile.len() > size:
			blocks = append(blocks, tile)
		}
	}
	return blocks
}

// trendOf returns the trend of some lines, or a broken one as soon as that shows.
func (s *sorter) trendOf(refs []ref) (t trend) {
	if s.coder.Plain() && s.lines.longest < maxLength {
		text := s.lines.text
		above := refs[0].in(text)
		for _, r := range refs[1:] {
			line := r.in(text)
			t |= plainSteps[(bytes.Compare(above, line)+1)%4]
			if t.broken() {
				break
			}
			above = line
		}
		return t
	}
	above, current := &s.pair[0], &s.pair[1]
	s.coder.Load(above, s.lines.get(refs[0]))
	for _, r := range refs[1:] {
		s.coder.Load(current, s.lines.get(r))
		t |= step(s.coder.CompareKeyed(above, current), above.Line, current.Line)
		if t.broken() {
			break
		}
		above, current = current, above
	}
	return t
}

// plainSteps has the step for each result of bytes.Compare, plus one.
var plainSteps = [4]trend{rises, repeats, falls}

// step returns the trend of two lines that compare as side says.
func step(side int, above, line []byte) trend {
	switch {
	case side < 0:
		return rises
	case side > 0:
		return falls
	case bytes.Equal(above, line):
		return repeats
	}
	return ties
}

// grow extends a block by up to limit lines at each end.
func (s *sorter) grow(b *block, refs []ref, limit int) {
	takes := func(first int) bool {
		t := b.trend | s.trendOf(refs[first:first+2])
		if !t.broken() {
			b.trend = t
		}
		return !t.broken()
	}
	for stop := min(b.hi+limit, len(refs)); b.hi < stop && takes(b.hi-1); {
		b.hi++
	}
	for stop := max(b.lo-limit, 0); b.lo > stop && takes(b.lo-1); {
		b.lo--
	}
}
