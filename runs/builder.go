// Package runs turns input into sorted runs within a memory budget.
//
// A [Builder] reads text into one arena and records an eight-byte reference to
// each line. Lines never move; only the references do. When the arena is full or
// the input ends, the run is sorted in three steps, each on all cores:
//
//  1. A sample of the lines divides the keys into ranges of a few thousand lines,
//     and a stable pass distributes the references among the ranges.
//  2. Each range, now small enough for a core's own cache, is split further by
//     a stable radix pass, and each piece is sorted by a heap.
//  3. The range's lines are copied out while they are still in that cache.
//
// Ranges are disjoint, so they need no merge. Both splits are stable, so the heaps
// benefit from whatever order the input had.
//
// Only one core can read a stream, so for a long stream the others start step 1
// while it is being read.
//
// A long presorted block is not distributed. A binary search finds where the
// ranges end in it, and its part of each range becomes one node of a heap. A run
// that is already in order is written unchanged.
//
// At most eight bytes of each key are kept, so a run needs memory for its text
// plus 8 bytes per line, or 16 if the order needs keys.
package runs

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/blocks"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/engine/ranges"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// Options configures a Builder. The zero value sorts lines by their bytes.
type Options struct {
	Order   *order.Order // from smoothsort.NewOrder; nil for byte order
	Heap    heap.Kind    // default smooth
	NoSplit bool         // give each run to one heap, in input order
	Memory  int64        // the budget in bytes; default half of what is available
	Workers int          // default GOMAXPROCS

	// MapFile lets the Builder map its first source, if that is a regular
	// *os.File, instead of copying it. The file must then stay open, and
	// unchanged but for appending, until the last Flush.
	MapFile bool

	// Progress, if not nil, is called with the size of each part of the input
	// that Fill reads.
	Progress func(bytes int)
}

// Stats counts all the work that a Builder has done.
type Stats struct {
	Lines, Bytes int64 // the input read, including final delimiters that Fill supplied
	heap.Counts
	Heaps, HeapItems int64 // how many heaps were sorted, and the total of their items

	// The number of presorted blocks, and of the lines in them. Each run is
	// searched separately. So is each part of a long stream, until a part is
	// found to consist mostly of blocks.
	Blocks, BlockLines int64
}

// A Builder collects lines and writes them out as sorted runs. It is not safe
// for concurrent use.
//
// Once Fill, Flush or Keep has failed, every later call of these methods fails.
// If a reader, writer or callback panics, the panic is passed on to the
// goroutine that called the method.
type Builder struct {
	stickyErr error // if not nil, every later call returns it
	busy      bool  // a call is in progress, so any other call comes from a callback
	closed    bool

	options Options
	arena   arena.Arena
	coder   *order.Coder

	hasFullBudget bool // useFullBudget has replaced initialBudget
	flushes       int

	stoppedDistributingEarly bool // distributeEarly has found that the current run gains nothing from it

	pool    *parallel.Pool
	workers []*worker
	finder  *blocks.Finder
	cutter  *ranges.Cutter // nil until a run needs it
	queue   *emit.Queue
	stats   Stats
}

const (
	// initialBudget is used until the input outgrows it, so that a short input
	// does not wait for the system's limits to be read, memory to be mapped and
	// workers to start. One core sorts about this much in the time that those
	// steps take.
	initialBudget = arena.SmallBudget
	minBudget     = 1 << 10
)

// NewBuilder returns an empty Builder, which the caller must Close.
func NewBuilder(options Options) *Builder {
	if err := options.check(); err != nil {
		return &Builder{stickyErr: fmt.Errorf("runs: %w", err)}
	}
	b := &Builder{options: options, coder: order.NewCoder(options.Order)}
	budget := arena.Budget{LineCost: arena.RefSize}
	budget.Total = int(min(max(cmp.Or(options.Memory, initialBudget), minBudget), initialBudget))
	if options.NoSplit {
		budget.LineCost += pieces.UnsplitLineCost
	} else if !b.coder.Plain() {
		budget.LineCost = arena.LineCostWithScratch // the word holds the line's symbol
	}
	b.arena = arena.New(b.coder.Delimiter(), budget)
	b.startWorkers(1)
	return b
}

func (o *Options) check() error {
	switch {
	case o.Memory < 0 || o.Workers < 0:
		return errors.New("Options.Memory and Options.Workers must not be negative")
	case o.Heap > heap.Pairing:
		return errors.New("unknown heap")
	}
	return order.CheckCompiled(o.Order)
}

// guard runs work, which is the body of an exported method, unless the
// Builder's state forbids the call. If work fails, guard makes later calls fail
// too.
func (b *Builder) guard(work func() error) error {
	switch {
	case b.busy:
		return errors.New("runs: the Builder was called from its own reader, writer or callback")
	case b.closed:
		return errors.New("runs: the Builder is closed")
	case b.stickyErr != nil:
		return b.stickyErr
	case b.coder == nil:
		return errors.New("runs: the Builder was not created by NewBuilder")
	}
	b.busy = true
	defer func() {
		b.busy = false
		if b.closed {
			b.Close()
		}
	}()
	err := parallel.Guard(work)
	if err != nil {
		// If a mapped file changes during the sort, the workers can fail in any
		// way, so report the change as the cause.
		err = cmp.Or(b.arena.CheckUnchanged(), err)
		b.stickyErr = fmt.Errorf("runs: the Builder has failed: %v", err)
	}
	return parallel.Repanic(err)
}

// useFullBudget switches from initialBudget and one worker to the configured
// budget and number of workers.
func (b *Builder) useFullBudget() {
	if b.hasFullBudget {
		return
	}
	workers, budget := limits.SplitBudget(limits.Budget(b.options.Memory), b.options.Workers)
	b.arena.Budget.Total = int(min(max(budget, minBudget), arena.MaxOffset/2))
	b.hasFullBudget = true
	b.startWorkers(workers)
}

func (b *Builder) startWorkers(workers int) {
	for len(b.workers) < workers {
		b.workers = append(b.workers, newWorker(b.coder.Order, b.options))
	}
	b.pool = parallel.NewPool(workers)
	b.finder = blocks.NewFinder(b.pool, b.coder.Order)
	b.queue = emit.NewQueue(b.pool)
}

// Len returns the size in bytes of the whole lines that Flush would sort.
func (b *Builder) Len() int { return b.arena.Len() }

// LongestLine returns the length of the longest line that Flush would sort.
func (b *Builder) LongestLine() int { return b.arena.Longest() }

// Flush sorts the lines collected so far, writes them to w, and makes room for
// more. Equal lines keep their input order. If w is a *codec.Writer, all workers
// share in compressing.
func (b *Builder) Flush(ctx context.Context, w io.Writer) error {
	if w == nil {
		return errors.New("runs: the destination is nil")
	}
	return b.guard(func() error { return b.flush(ctx, w) })
}

func (b *Builder) flush(ctx context.Context, w io.Writer) error {
	if err := b.write(ctx, w); err != nil {
		return err
	}
	if err := b.arena.CheckUnchanged(); err != nil {
		return err
	}
	if !b.hasFullBudget && len(b.arena.Refs()) > manyLinesForOneRange {
		b.replaceFirstWorker()
	}
	b.arena.Reset(b.pool)
	b.stoppedDistributingEarly = false
	// The caller keeps a record of every run in memory, so a tiny budget must
	// not produce millions of runs. It is gradually raised to a megabyte, which
	// is within the program's fixed overhead.
	const runsPerDoubling, tinyBudget = 256, 1 << 20
	b.flushes++
	if b.flushes%runsPerDoubling == 0 && b.arena.Budget.Total < tinyBudget {
		b.arena.Budget.Total *= 2
	}
	return nil
}

// manyLinesForOneRange is the number of lines from which a range leaves unusually large buffers behind.
const manyLinesForOneRange = 8 << 10

// replaceFirstWorker frees the buffers of the only worker. Under initialBudget it sorts a whole run as one
// range, which can take megabytes that no budget counts, and that later runs would never need.
func (b *Builder) replaceFirstWorker() {
	b.workers[0].addCounts(&b.stats)
	b.workers[0] = newWorker(b.coder.Order, b.options)
}

// Keep is like Flush, but returns the sorted run in memory. It is meant for the
// last run: the caller owns the text, and the Builder frees its large buffers
// and accepts no more input. If the budget has no room for this second copy of
// the text, or the text is a mapped file, Keep does nothing and reports false.
func (b *Builder) Keep(ctx context.Context) (text []byte, ok bool, err error) {
	err = b.guard(func() error {
		size := b.outputSize()
		if size > b.arena.Available() || b.arena.Mapped() {
			return nil
		}
		b.arena.Shrink() // the copy needs the pages that earlier runs left
		buffer := mem.Grow(nil, size+mem.Slack)
		if !b.coder.Groups().KeepsOnlyFirst() { // only then is the whole buffer sure to be used
			// All workers share the page faults, which the one goroutine that writes would take one by one.
			const partSize = 1 << 20
			b.pool.Populate(ctx, buffer[:size], partSize)
		}
		kept := bytes.NewBuffer(buffer)
		if err := b.write(ctx, kept); err != nil {
			return err
		}
		text, ok = kept.Bytes(), true
		b.free()
		b.stickyErr = errors.New("runs: the Builder cannot be used after Keep")
		return nil
	})
	return text, ok, err
}

// Stats returns the work done so far.
func (b *Builder) Stats() Stats {
	stats := b.stats
	for _, w := range b.workers {
		w.addCounts(&stats)
	}
	return stats
}

// Close frees the Builder's memory. It may be called more than once.
func (b *Builder) Close() {
	b.closed = true
	if !b.busy { // otherwise guard frees the memory when the current call ends
		b.free()
	}
}

// free stops the workers, and releases their buffers and the arena.
func (b *Builder) free() {
	if b.pool == nil {
		return
	}
	b.arena.Free(b.pool)
	b.pool.Close()
	b.stats = b.Stats()
	b.pool = nil
	b.workers = nil
	b.finder = nil
	b.cutter = nil
	b.queue = nil
}
