package job

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"os"

	"github.com/smoothsort/smoothsort/internal/engine/lineset"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/merge"
	"github.com/smoothsort/smoothsort/runs"
)

// Sort writes the lines of all srcs to dst in order.
func Sort(ctx context.Context, dst io.Writer, srcs []io.Reader, options Options) (Stats, error) {
	return runJob(ctx, srcs, options, sorting, func(j *job) error {
		if err := j.compileOrder(); err != nil {
			return err
		}
		j.reserveTmpfsMemory()
		j.reserveGarbageMemory()
		refs, err := j.readReferences(ctx)
		if err != nil {
			return err
		}
		if j.onlyRemovesRepeats(refs) {
			return j.removeRepeats(ctx, dst, refs)
		}
		j.startPruner()
		return j.planAndRun(ctx, dst, nil, refs)
	})
}

// startPruner sets j.pruner if only one record of each group can affect the output. It is applied to the
// inputs that are parsed in chunks. Those are CSV, JSON Lines, records of several lines, and plain lines with
// a pattern or with a key that is validated as it is read, such as -k2,2t or --by=price:n.
func (j *job) startPruner() {
	const budgetDivisor, mostMemory = 8, 64 << 20
	o := &j.options
	// Under KeepFirst the engine drops the other records itself, which is as fast as pruning them.
	if o.needsOnlyBestOfGroup() && o.groupPolicy() != order.KeepFirst {
		j.pruner = lineset.NewPruner(j.order, o.KeepLast, min(limits.Budget(o.Memory)/budgetDivisor, mostMemory))
	}
}

// reserveTmpfsMemory halves the default budget if the temporary space is a tmpfs, where spilled
// runs take memory too. It does nothing if the input is known to fit in half of the budget.
func (j *job) reserveTmpfsMemory() {
	const small = 1 << 20 // below this, asking the system for the budget is not worthwhile
	size := j.inputs.Size()
	if j.options.Memory != 0 || 0 < size && size < small || !j.store.InMemory() {
		return
	}
	if budget := limits.Budget(0); size == 0 || size > budget/2 {
		j.options.Memory = budget / 2
	}
}

// reserveGarbageMemory takes a little out of the budget if lines will be transformed or hashed before
// they are sorted. Those steps account for their buffers, but not for the garbage that they leave.
func (j *job) reserveGarbageMemory() {
	const garbage = 2 << 20
	if o := &j.options; o.InputOrder || o.Shuffle || o.comparesFiles() {
		o.Memory -= min(garbage, o.Memory/8)
	}
}

// mayMap reports whether src may stay mapped into memory while dst is written. That is safe only if
// dst is another regular file or the null device. The reader of a pipe or a terminal may assume
// that the input has been read in full once output appears, and start to overwrite the input.
func mayMap(src io.Reader, dst io.Writer) bool {
	file, ok := dst.(input.Statter)
	if !ok {
		return false
	}
	from := input.Stat(src)
	to, err := file.Stat()
	return err == nil && from != nil && (to.Mode().IsRegular() && !os.SameFile(from, to) || input.IsNull(to))
}

// remainingBudget returns budget minus taken, but at least 1. A budget of 0, which selects the
// default, stays 0.
func remainingBudget(budget, taken int64) int64 {
	if budget == 0 {
		return 0
	}
	return max(budget-taken, 1)
}

// A sorter is the state of one sort while it makes runs.
type sorter struct {
	*job
	sortOrder    *order.Order
	tally        *Stats // where the runs and the heaps' work are counted
	builder      *runs.Builder
	stream       *input.Stream // the input that is being read, if any; stays open until the next, since it may be mapped
	readsRawFile bool          // the builder reads stream's file directly
	runs         []merge.Source
	spilled      bool // some of the runs are in temporary space
	storeRun     storeRunFunc
}

// A storeRunFunc calls write, and stores what it writes as a run.
type storeRunFunc func(ctx context.Context, write func(io.Writer) error) (merge.Source, error)

func newSorter(j *job, sortOrder *order.Order, memory int64, mapFile bool, tally *Stats) *sorter {
	s := &sorter{job: j, sortOrder: sortOrder, tally: tally, storeRun: j.store.SpillEarly}
	o := &j.options
	s.builder = runs.NewBuilder(runs.Options{
		Order: sortOrder, Heap: o.RunHeap, NoSplit: o.NoSplit, Memory: memory, Workers: o.Parallel, MapFile: mapFile,
		Progress: func(n int) {
			if s.readsRawFile {
				s.stream.Advance(n)
			}
		},
	})
	return s
}

// A readFunc adds the lines of src to a sort.
type readFunc func(ctx context.Context, src io.Reader) error

// run does the whole sort, and gives the result to consume. It calls read for src or, if src is nil,
// for each of the job's inputs.
func (s *sorter) run(ctx context.Context, src io.Reader, read readFunc, consume consumer) (err error) {
	defer func() { err = cmp.Or(err, s.close()) }()
	if src != nil {
		err = read(ctx, src)
	} else if err = s.readInputs(ctx, read); err == nil {
		err = s.finishValidation(true)
	}
	if err != nil {
		return err
	}
	s.pruner.Free() // all inputs have been read
	if len(s.runs) == 0 {
		if s.options.MostFrequent {
			s.lendSpareMemory()
		}
		return consume(func(w io.Writer) error {
			defer s.builder.Close() // the second sort of MostFrequent may need the memory
			return s.flush(ctx, w)
		})
	}
	kept, err := s.finishLastRun(ctx)
	if err != nil {
		return err
	}
	s.freeGarbage()
	// A quarter of the budget is still taken by the buffers of the workers that made the runs.
	budget := s.options.Memory
	budget = remainingBudget(budget, budget/4+int64(kept))
	return consume(func(w io.Writer) error { return s.mergeLines(ctx, w, s.sortOrder, s.runs, budget) })
}

// readInputs calls read for each input, with s.stream set to that input.
func (s *sorter) readInputs(ctx context.Context, read readFunc) (err error) {
	for i := range s.inputs.Len() {
		if err := s.closeStream(); err != nil {
			return err
		}
		if s.stream, err = s.openInput(i); err != nil {
			return err
		}
		if err := read(ctx, s.stream); err != nil {
			return err
		}
		s.stream.CountText()
	}
	return nil
}

// read adds all of src to the builder. If src is an input, the builder may read its file directly.
func (s *sorter) read(ctx context.Context, src io.Reader) error {
	if s.stream == nil {
		return s.fill(ctx, src)
	}
	file := s.stream.RawFile()
	s.readsRawFile = file != nil
	if s.readsRawFile {
		return s.fill(ctx, file)
	}
	return s.fill(ctx, s.stream)
}

// fill adds all of src to the builder, and spills a run each time that memory is full.
func (s *sorter) fill(ctx context.Context, src io.Reader) error {
	for {
		full, err := s.builder.Fill(ctx, src)
		s.updateStats()
		if !full || err != nil {
			return s.nameInput(err)
		}
		if err := s.spillAndPreload(ctx); err != nil {
			return err
		}
	}
}

// nameInput adds to err the name of the input that is being read, if there is one.
func (s *sorter) nameInput(err error) error {
	if s.stream == nil {
		return err
	}
	return wrapReadError(s.stream.Name, err)
}

// spillAndPreload spills a run, and meanwhile has the system read the input for the next run.
func (s *sorter) spillAndPreload(ctx context.Context) error {
	if s.stream == nil {
		return s.spill(ctx)
	}
	stop := s.inputs.Preload(ctx, s.stream, int64(s.builder.Len()))
	defer stop()
	return s.spill(ctx)
}

func (s *sorter) flush(ctx context.Context, w io.Writer) error {
	if s.builder.Len() > 0 {
		s.tally.Runs++
	}
	return s.builder.Flush(ctx, w)
}

func (s *sorter) spill(ctx context.Context) error {
	longest := s.builder.LongestLine()
	run, err := s.storeRun(ctx, func(w io.Writer) error { return s.flush(ctx, w) })
	run.LongestLine = longest
	s.spilled = true
	s.runs = append(s.runs, run)
	return err
}

// finishLastRun keeps the last run in memory for the merge if there is room, and otherwise spills
// it. It returns the number of bytes kept in memory.
func (s *sorter) finishLastRun(ctx context.Context) (kept int, err error) {
	if s.builder.Len() > 0 {
		longest := s.builder.LongestLine()
		text, ok, err := s.builder.Keep(ctx)
		if ok {
			s.tally.Runs++
			s.runs = append(s.runs, memoryRun(text, longest))
			return len(text), s.closeStream()
		}
		if err == nil {
			err = s.spill(ctx)
		}
		if err != nil {
			return 0, err
		}
	}
	return 0, s.close()
}

func memoryRun(text []byte, longest int) merge.Source {
	open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(text)), nil }
	return merge.Source{Open: open, Run: true, LongestLine: longest}
}

// updateStats copies the builder's statistics to s.tally.
func (s *sorter) updateStats() {
	stats := s.builder.Stats()
	s.tally.Lines = stats.Lines
	s.tally.Bytes = stats.Bytes
	s.tally.Sort.Counts = stats.Counts
	s.tally.Blocks = stats.Blocks
	s.tally.BlockShare = float64(stats.BlockLines) / float64(max(stats.Lines, 1))
	s.tally.Sort.MeanHeapSize = float64(stats.HeapItems) / float64(max(stats.Heaps, 1))
}

func (s *sorter) close() error {
	s.updateStats()
	s.builder.Close()
	return s.closeStream()
}

func (s *sorter) closeStream() error {
	if s.stream == nil {
		return nil
	}
	return s.stream.Close()
}
