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
		j.beginPhase(Merging, 0)
	}
	splitter := &countSplitter{delimiter: j.spec.Delimiter()}
	splitter.repeated.spool = j.store.NewSpool()
	splitter.single.spool = j.store.NewSpool()
	if j.options.Top != 0 {
		splitter.threshold = &countThreshold{wanted: max(j.options.Top, 0)}
	}
	if err := produce(splitter); err != nil {
		return err
	}
	j.freeGarbage()
	if err := j.sortByCount(ctx, dst, splitter.repeated.spool); err != nil {
		return err
	}
	return copyLines(ctx, dst, splitter.single.spool, splitter.delimiter)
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
		Memory:   remainingBudget(o.Memory, o.Memory-o.Memory/4),
		Parallel: o.Parallel, BatchSize: o.BatchSize, TempDirs: o.TempDirs, Codec: o.Codec, CompressProgram: o.CompressProgram,
		RunHeap: o.RunHeap, MergeHeap: o.MergeHeap, NoSplit: o.NoSplit,
		Warn: j.warn, Reclaim: o.Reclaim, CreateTemp: o.CreateTemp, freeSpace: o.freeSpace, timings: o.timings,
	})
	j.countSortStats = stats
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

// A countSplitter is a writer that sets counted lines aside.
type countSplitter struct {
	delimiter        byte
	threshold        *countThreshold // nil if all lines are wanted
	repeated, single spoolBuffer
}

func (s *countSplitter) Write(text []byte) (int, error) {
	for line := range scan.Lines(text, s.delimiter) {
		count, _ := emit.CutCount(line)
		switch {
		case s.threshold != nil && !s.threshold.admits(count):
		case count == 1:
			s.single.add(line)
		default:
			s.repeated.add(line)
		}
	}
	return len(text), cmp.Or(s.repeated.flush(), s.single.flush())
}

// A spoolBuffer gathers lines for a spool, whose writes should be large.
type spoolBuffer struct {
	spool   *spill.Spool
	pending []byte
}

// add takes a line that its delimiter follows in memory.
func (b *spoolBuffer) add(line []byte) {
	b.pending = append(mem.Grow(b.pending, len(line)+1), line[:len(line)+1]...)
}

func (b *spoolBuffer) flush() error {
	_, err := b.spool.Write(b.pending)
	b.pending = b.pending[:0]
	return err
}

// A countThreshold turns away lines that cannot be among the first so many, as that many before them
// have counts that are no smaller.
type countThreshold struct {
	wanted int64
	level  int64 // a line's count must be above it
	above  int64 // how many lines have been admitted with such a count

	// admitted has that by count. The bar stays below the last place, which is for all larger
	// counts too, since few lines can have those.
	admitted [1 << 10]int64
}

func (t *countThreshold) admits(count int64) bool {
	if count <= t.level {
		return false
	}
	const last = int64(len(t.admitted) - 1)
	t.admitted[min(count, last)]++
	t.above++
	for t.above >= t.wanted && t.level < last-1 {
		t.level++
		t.above -= t.admitted[t.level]
	}
	return true
}
