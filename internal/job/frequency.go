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

// MostFrequent counts lines as Count does, and then sorts them stably by their counts:
//
//	                          ┌─► repeated ─► sort ─┐
//	engine ─► countSplitter ──┤                     ├─► output
//	                          └─► single ───────────┘
//
// Lines that occur once are already in their final order, and in typical text they are the
// majority, so only the repeated lines are sorted again. Both kinds wait in spools, so that the
// second sort can start after the first has freed its memory.

// writeByFrequency calls produce to get the engine's counted lines, and writes them to dst with the
// largest counts first.
func (j *job) writeByFrequency(ctx context.Context, dst io.Writer, produce producer) error {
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

// lendSpareMemory lets the spools use the part of the budget that an in-memory sort has left free,
// except for the quarter that the second sort will need.
func (s *sorter) lendSpareMemory() {
	const small = 64 << 10                          // below this, asking the system for the budget is not worthwhile
	if s.tally.Bytes < small || s.options.NoSplit { // with NoSplit, a line takes far more memory
		return
	}
	budget := limits.Budget(s.options.Memory)
	_, forData := limits.SplitBudget(budget, s.options.Parallel)
	taken := s.tally.Bytes + arena.LineCostWithScratch*s.tally.Lines
	s.store.LendToSpools(max(min(forData-taken, budget-budget/4), 0))
}

func (j *job) sortByCount(ctx context.Context, dst io.Writer, counted io.Reader) error {
	o := &j.options
	stats, err := Sort(ctx, dst, []io.Reader{counted}, Options{
		Keys: []Key{Field("1,1nr")}, Stable: true, ZeroTerminated: j.spec.ZeroTerminated, keyedLines: j.spec.Records != nil,

		// The second sort gets a quarter of the budget. The first may still hold its last run,
		// which takes at most half, and its workers' buffers.
		Memory:   remainingBudget(o.Memory, o.Memory-o.Memory/4),
		Parallel: o.Parallel, BatchSize: o.BatchSize, TempDirs: o.TempDirs, Codec: o.Codec, CompressProgram: o.CompressProgram,
		RunHeap: o.RunHeap, MergeHeap: o.MergeHeap, NoSplit: o.NoSplit,
		Warn: j.warn, FreeGarbage: o.FreeGarbage, CreateTemp: o.CreateTemp, freeSpace: o.freeSpace, timings: o.timings,
	})
	j.extraStats = append(j.extraStats, &stats)
	return err
}

// copyLines is like io.Copy, but writes only whole lines, as the writers of the output require.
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

// A countSplitter is a writer that takes counted lines, and spools the lines that occur once
// separately from the repeated lines.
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

// A spoolBuffer collects lines for a spool, which works best with large writes.
type spoolBuffer struct {
	spool   *spill.Spool
	pending []byte
}

// add appends a line and its delimiter, which must follow the line in memory.
func (b *spoolBuffer) add(line []byte) {
	b.pending = append(mem.Grow(b.pending, len(line)+1), line[:len(line)+1]...)
}

func (b *spoolBuffer) flush() error {
	_, err := b.spool.Write(b.pending)
	b.pending = b.pending[:0]
	return err
}

// A countThreshold rejects the lines that cannot be among the N most frequent, because N earlier
// lines have counts that are at least as large. For example, if N is 2 and the counts 5 and 3 have
// been seen, a line needs a count above 3.
type countThreshold struct {
	wanted int64 // N
	level  int64 // a line is admitted only if its count is above this
	above  int64 // how many admitted lines have a count above level

	// admitted holds the number of admitted lines for each count. Its last element also covers all
	// larger counts, since few lines can have them, so level always stays below the last index.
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
