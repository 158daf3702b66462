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
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Finder finds blocks, using all workers of a pool.
//
// It divides the lines into tiles of a few hundred lines, and abandons a tile
// at the first line that is out of order. In shuffled input that is about the
// fourth line, so the search costs one comparison per hundred lines.
//
// Neighbouring sorted tiles of the same direction form a block, which is then
// extended into the unsorted tiles at its ends. At its end it gains the sorted
// prefix of the next tile, which is known already. At its start it is extended
// by a backward walk, over lines that the walk of the previous tile never
// reached.
type Finder struct {
	pool    *parallel.Pool
	walkers []walker // one for each worker
}

// A walker scans lines for as long as they are in order. It serves one
// goroutine.
type walker struct {
	coder    *order.Coder
	keyers   sortkey.Stages
	lines    arena.Lines
	reversed []arena.Ref

	spans       [maxBatch]scan.Span
	comparisons [maxBatch]scan.Comparison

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

// A tile is the lines refs[prefix.Lo:end]. Its prefix is the leading lines that
// are in order, or in reverse order.
type tile struct {
	prefix Block
	end    int
}

func (t *tile) fullySorted() bool { return t.prefix.Hi == t.end }

const (
	minTileSize = 256
	// maxTiles bounds the number of blocks, by making tiles longer in a long
	// run.
	maxTiles = 16 << 10
	// tilesPerTask keeps the cost of scheduling a task small compared with the
	// cost of walking its tiles, even if they are unsorted.
	tilesPerTask = 16
	// firstBatch is how many keys a walk makes at first. It is small because
	// most walks end at once.
	firstBatch = 5
	maxBatch   = 64
)

// Find returns the blocks among the lines of refs, in input order. It may miss
// blocks that have fewer than shortest lines.
func (f *Finder) Find(ctx context.Context, lines arena.Lines, refs []arena.Ref, shortest int) ([]Block, error) {
	for i := range f.walkers {
		f.walkers[i].lines = lines
	}
	const tilesPerBlock = 4
	size := max(minTileSize, len(refs)/maxTiles, shortest/tilesPerBlock)
	// Tiles overlap by one line, so that each pair of adjacent lines is in one
	// tile.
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
	// Two blocks may have grown into the same lines. The earlier block keeps
	// them.
	for i := 1; i < len(blocks); i++ {
		blocks[i].Lo = max(blocks[i].Lo, blocks[i-1].Hi)
	}
	return slices.DeleteFunc(blocks, func(b Block) bool { return b.Len() < size }), err
}

// walkTiles sets up consecutive tiles of the given size, starting at
// refs[from], and finds the sorted prefix of each.
func (w *walker) walkTiles(tiles []tile, refs []arena.Ref, from, size int) {
	for i := range tiles {
		t := &tiles[i]
		t.prefix.Lo = from + i*size
		t.end = min(t.prefix.Lo+size+1, len(refs))
		arena.Prefetch(w.lines.Text, refs[t.prefix.Lo:min(t.prefix.Lo+firstBatch, t.end)])
	}
	for i := range tiles {
		t := &tiles[i]
		if i > 0 && tiles[i-1].fullySorted() {
			w.prefetchTile(refs[t.prefix.Lo:t.end])
		}
		n, trend := w.walk(refs[t.prefix.Lo:t.end], 0, forwards)
		t.prefix.Hi = t.prefix.Lo + n
		t.prefix.Trend = trend
	}
}

// prefetchTile prefetches the text of a tile that will probably be read to its
// end.
func (w *walker) prefetchTile(refs []arena.Ref) {
	const maxBytes = 32 << 10
	text := w.lines.Text[refs[0].Offset():refs[len(refs)-1].Offset()]
	scan.Prefetch(text[:min(len(text), maxBytes)])
}

// joinTiles joins consecutive fully sorted tiles of the same direction into
// blocks. A block also takes the sorted prefix of the tile that follows, if
// that has the same direction.
func joinTiles(tiles []tile, size int) (blocks []Block) {
	open := false // the last block includes all of the previous tile
	for _, t := range tiles {
		last := len(blocks) - 1
		switch {
		case open && !(blocks[last].Trend | t.prefix.Trend).unsorted():
			blocks[last].Hi = t.prefix.Hi
			blocks[last].Trend |= t.prefix.Trend
			open = t.fullySorted()
		case t.prefix.Len() > size:
			blocks = append(blocks, t.prefix)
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

// The direction says whether walk is given lines in input order or in reverse.
const forwards, backwards = 1, -1

// walk returns how many leading lines of refs can be added to the trend t
// without making it unsorted, and the resulting trend. The count includes the
// first line.
func (w *walker) walk(refs []arena.Ref, t Trend, direction int) (n int, _ Trend) {
	var keyBuffer [maxBatch]arena.Ref
	n = 1
	for size := firstBatch; n < len(refs); size = min(2*size, maxBatch) {
		lines := refs[n-1 : min(n-1+size, len(refs))] // starts with the last accepted line
		keys, text := w.keyers.For(0).Keys(keyBuffer[:], lines, &w.lines, order.MaxKey)
		if all, ok := w.trendOfBatch(keys, direction); ok && !(t | all).unsorted() {
			t |= all
			n += len(keys) - 1
			continue
		}
		previous := keys[0].Bytes(text)
		for i := 1; i < len(keys); i++ {
			key := keys[i].Bytes(text)
			step := steps[uint(bytes.Compare(previous, key)*direction+1)%4]
			if step == repeats && (!w.coder.Plain() || len(key) == arena.MaxLength) {
				step = w.tiedStep(lines[i-1], lines[i], len(key), direction)
			}
			if (t | step).unsorted() {
				return n, t
			}
			t |= step
			previous = key
			n++
		}
	}
	return n, t
}

// trendOfBatch compares all neighbouring keys of a batch at once, and returns their Trend. That is faster than walk's
// own loop in the middle of a block. It reports false if it cannot be used: if the batch is short, the keys are not in
// their lines or too far apart for a scan.Span, or two keys are equal and their lines may differ.
func (w *walker) trendOfBatch(keys []arena.Ref, direction int) (t Trend, ok bool) {
	if len(keys) < maxBatch/2 || direction != forwards || !w.keyers.For(0).IsInLine() {
		return 0, false
	}
	spans, comparisons := w.spans[:len(keys)], w.comparisons[:len(keys)]
	base := keys[0].Offset()
	var allBounds uint // the bitwise OR of the spans' bounds
	for i, key := range keys {
		start := uint(key.Offset() - base)
		end := start + uint(key.Length())
		spans[i] = scan.Span{Start: uint32(start), End: uint32(end)}
		allBounds |= start | (end + 1)
	}
	if allBounds > arena.MaxLength { // this also rules out a key that is too long for its Ref
		return 0, false
	}
	scan.CompareAdjacent(comparisons, w.lines.Text[base:len(w.lines.Text)-mem.Slack], spans)

	// The sign bits of these show whether any key is less than, greater than, or equal to the one before it.
	var less, greater, equal int32
	for _, c := range comparisons[1:] {
		less |= c.Rise
		greater |= -c.Rise
		equal |= ^(c.Rise | -c.Rise)
	}
	t = falls&Trend(less>>31) | rises&Trend(greater>>31) | repeats&Trend(equal>>31)
	return t, equal >= 0 || w.coder.Plain()
}

// steps maps the result of a comparison, plus one, to its Trend.
var steps = [4]Trend{rises, repeats, falls}

// tiedStep returns the Trend from line a to line b, whose primary keys are
// equal and have the given length.
func (w *walker) tiedStep(a, b arena.Ref, length, direction int) Trend {
	previous, line := w.lines.Get(a), w.lines.Get(b)
	if bytes.Equal(previous, line) {
		return repeats
	}
	var result int
	if length < order.MaxKey {
		result = w.coder.CompareTied(previous, line)
	} else { // the keys may have been truncated
		result = w.coder.Compare(previous, line)
	}
	if result == 0 {
		return ties
	}
	return steps[cmp.Compare(result*direction, 0)+1]
}
