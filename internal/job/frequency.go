package job

import (
	"cmp"
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/files/spill"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// MostFrequent is Count, and then a stable sort by the counts:
//
//	                     ┌─► repeated ─► sort ─┐
//	engine ─► a tally ───┤                     ├─► output
//	                     └─► single ───────────┘
//
// Lines that occur once are in their final order already, and in most text they are most of it.
// Both kinds wait in spools, so the second sort starts when the first has freed its memory.

// writeByFrequency has produce write the engine's counted lines, and passes them on to dst, the largest counts first.
func (j *job) writeByFrequency(ctx context.Context, dst io.Writer, produce func(io.Writer) error) error {
	if j.stats.Runs > 0 {
		j.begin(Merging, 0)
	}
	t := &tally{delimiter: j.spec.Delimiter()}
	t.repeated.spool = j.store.NewSpool()
	t.single.spool = j.store.NewSpool()
	if j.options.Top != 0 {
		t.bar = &bar{wanted: max(j.options.Top, 0)}
	}
	if err := produce(t); err != nil {
		return err
	}
	j.reclaim()
	if err := j.sortByCount(ctx, dst, t.repeated.spool); err != nil {
		return err
	}
	return copyLines(ctx, dst, t.single.spool, t.delimiter)
}

// lendSpareMemory lets the spools have what a sort in memory leaves of the budget, but for the
// quarter that the second sort is going to need.
func (s *sorter) lendSpareMemory() {
	const small = 64 << 10                          // not worth a look at the system
	if s.stats.Bytes < small || s.options.NoSplit { // whose lines cost far more
		return
	}
	budget := limits.Budget(s.options.Memory)
	_, forData := limits.SplitBudget(budget, s.options.Parallel)
	taken := s.stats.Bytes + arena.LineCostWithScratch*s.stats.Lines
	s.store.LendToSpools(max(min(forData-taken, budget-budget/4), 0))
}

func (j *job) sortByCount(ctx context.Context, dst io.Writer, counted io.Reader) error {
	o := &j.options
	stats, err := Sort(ctx, dst, []io.Reader{counted}, Options{
		Keys: []Key{Field("1,1nr")}, Stable: true, ZeroTerminated: j.spec.ZeroTerminated, keyedLines: j.spec.Records != nil,

		// The first sort may still hold its last run, which is at most half of the budget, and its workers' buffers.
		Memory:   remainder(o.Memory, o.Memory-o.Memory/4),
		Parallel: o.Parallel, BatchSize: o.BatchSize, TempDirs: o.TempDirs, Codec: o.Codec, CompressProgram: o.CompressProgram,
		RunHeap: o.RunHeap, MergeHeap: o.MergeHeap, NoSplit: o.NoSplit,
		Warn: j.warn, Reclaim: o.Reclaim, CreateTemp: o.CreateTemp, freeSpace: o.freeSpace, timings: o.timings,
	})
	j.second = stats
	return err
}

// copyLines is io.Copy in whole lines, on which the writers of the output rely.
func copyLines(ctx context.Context, dst io.Writer, src io.Reader, delimiter byte) error {
	const size = 256 << 10
	window := lineio.NewWindow(src, delimiter, make([]byte, size), 1)
	for !window.Ended() {
		if err := window.Fill(ctx); err != nil {
			return err
		}
		if _, err := dst.Write(window.Lines()); err != nil {
			return err
		}
		window.Consume(len(window.Lines()))
	}
	return nil
}

// A tally is a writer that sets counted lines aside.
type tally struct {
	delimiter        byte
	bar              *bar // nil if all lines are wanted
	repeated, single pile
}

func (t *tally) Write(text []byte) (int, error) {
	for line := range scan.Lines(text, t.delimiter) {
		count, _ := emit.CutCount(line)
		switch {
		case t.bar != nil && !t.bar.admits(count):
		case count == 1:
			t.single.add(line)
		default:
			t.repeated.add(line)
		}
	}
	return len(text), cmp.Or(t.repeated.flush(), t.single.flush())
}

// A pile gathers lines for a spool, whose writes should be large.
type pile struct {
	spool   *spill.Spool
	pending []byte
}

// add takes a line that its delimiter follows in memory.
func (p *pile) add(line []byte) {
	p.pending = append(mem.Grow(p.pending, len(line)+1), line[:len(line)+1]...)
}

func (p *pile) flush() error {
	_, err := p.spool.Write(p.pending)
	p.pending = p.pending[:0]
	return err
}

// A bar turns away lines that cannot be among the first so many, as that many before them
// have counts that are no smaller.
type bar struct {
	wanted int64
	height int64 // a line's count must be above it
	above  int64 // how many lines have been admitted with such a count

	// admitted has that by count. The bar stays below the last place, which is for all larger
	// counts too, since few lines can have those.
	admitted [1 << 10]int64
}

func (b *bar) admits(count int64) bool {
	if count <= b.height {
		return false
	}
	const last = int64(len(b.admitted) - 1)
	b.admitted[min(count, last)]++
	b.above++
	for b.above >= b.wanted && b.height < last-1 {
		b.height++
		b.above -= b.admitted[b.height]
	}
	return true
}
