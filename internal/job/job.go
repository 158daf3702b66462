// Package job runs a sort, a merge or a check from start to end. It opens and reads the inputs,
// spills and merges runs, and writes the output.
package job

import (
	"cmp"
	"context"
	"errors"
	"io"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/files/spill"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// A mode says whether a job sorts, merges or checks.
type mode uint8

const (
	sorting mode = iota
	merging
	checking
)

// A job holds the state that Sort, Merge and Check have in common.
type job struct {
	options Options
	reporter
	layers         layerChain
	frame          format.Frame
	spec           order.Spec   // of the engine's lines
	order          *order.Order // spec, compiled
	inputConfig    input.Config
	inputs         *input.Set
	store          *spill.Store
	stats          Stats
	countSortStats Stats // of the second sort, under MostFrequent

	tools       *compression.Tools
	compressors int // how many workers may compress the output
}

// runJob sets up a job, calls work, and frees whatever the job held. A panic in any of the job's
// goroutines is raised again here, in the caller's goroutine.
func runJob(ctx context.Context, srcs []io.Reader, options Options, mode mode, work func(*job) error) (Stats, error) {
	start := time.Now()
	j, err := newJob(ctx, srcs, options, mode)
	if err != nil {
		return Stats{}, err
	}
	err = parallel.Guard(func() (err error) {
		defer func() { err = cmp.Or(err, j.inputs.Close(), j.store.Close()) }()
		return work(j)
	})
	j.stats.Spill = SpillStats{Codec: options.Codec, RawBytes: j.store.RawBytes, StoredBytes: j.store.StoredBytes}
	j.stats.Spill.AddEfforts(j.store.Efforts())
	j.stats.InputBytes = j.inputs.TextSize()
	j.stats.addWork(j.countSortStats)
	if splitter, ok := j.layers.records.(driver.RecordSplitter); ok {
		j.stats.Lines -= splitter.ExtraLines()
	}
	j.stats.Seconds = time.Since(start).Seconds()
	if errors.Is(err, ctx.Err()) {
		err = ctx.Err() // drop the name of the input that noticed the cancellation
	}
	return j.stats, parallel.Repanic(err)
}

// spoolBudgetDivisor limits the memory of spools, which hold text such as footers, to a fraction of
// the budget. That memory is in addition to the budget, and further text goes to temporary space.
const spoolBudgetDivisor = 32

// longRecordBudgetDivisor limits a record to a fraction of the budget until it is known to have an
// end (see format.QuoteProbe). Until then, several copies of it are in memory.
const longRecordBudgetDivisor = 64

// prefetchBudgetDivisor limits the prefetching of compressed inputs to a fraction of the budget.
const prefetchBudgetDivisor = 4

func newJob(ctx context.Context, srcs []io.Reader, options Options, mode mode) (*job, error) {
	if slices.Contains(srcs, nil) {
		return nil, errors.New("a source is nil")
	}
	j := &job{options: options, reporter: reporter{onProgress: options.Progress, onWarning: options.Warn}, tools: compression.NewTools(ctx)}
	spec, keys, err := options.loadSpec(j.warn)
	if err != nil {
		return nil, err
	}
	j.stats.Sort.Heap = cmp.Or(options.RunHeap, heap.Smooth)
	j.stats.Merge.Heap = cmp.Or(options.MergeHeap, heap.Slim)
	j.store = spill.NewStore(spill.Config{
		Dirs: options.TempDirs, Codec: options.Codec, Program: options.CompressProgram, Warn: j.warn, Create: options.CreateTemp,
		Workers:   min(limits.Workers(options.Memory, options.Parallel), runtime.GOMAXPROCS(0)),
		Delimiter: options.Delimiter(), FreeSpace: options.freeSpace, InputSize: func() int64 { return j.inputs.Size() },
		Timings:     options.timings,
		SpoolMemory: func() int64 { return limits.Budget(options.Memory) / spoolBudgetDivisor },
	})
	if j.layers, err = newLayerChain(&j.options, spec, keys, mode, j.tools); err != nil {
		return nil, err
	}
	j.inputConfig = input.Config{
		Layers: j.layers.all(), LayerMemory: j.layers.memory, Frame: &j.frame, Workers: options.inputWorkers(mode),
		Warn: j.warn, Progress: j.progressFunc(Reading), NewSpool: func() io.ReadWriter { return j.store.NewSpool() },
		LongRecordSize: sync.OnceValue(func() int64 { return limits.Budget(options.Memory) / longRecordBudgetDivisor }),
	}
	if mode == sorting && options.Decompress {
		j.inputConfig.PrefetchMemory = func() int64 { return limits.Budget(options.Memory) / prefetchBudgetDivisor }
	}
	if spec.Uses(order.Time) && !options.Format().OrdersByTime && options.DateOrder == "" && options.TimeFormat == "" {
		j.inputConfig.DateOrderError = spec.Times.AmbiguousDateError
	}
	j.inputs = input.NewSet(ctx, srcs, j.inputConfig)
	j.reserveCompressorMemory()
	if options.Progress != nil {
		j.beginPhase(Reading, j.inputs.Size())
	}
	return j, nil
}

// reserveCompressorMemory subtracts the memory of the output's compressor from the budget, if the
// options give one. At least a quarter of the budget remains.
func (j *job) reserveCompressorMemory() {
	o := &j.options
	j.compressors = compression.WriterWorkers(o.Compression, o.Memory, o.Parallel)
	if o.Memory > 0 {
		o.Memory = max(o.Memory-compression.WriterMemory(o.Compression, j.compressors), o.Memory/4, 1)
	}
}

// compileOrder sets j.spec and j.order. If the order depends on the input, as a named column does
// on the header, it opens inputs until the format knows the order.
func (j *job) compileOrder() (err error) {
	spec, final := j.layers.records.Spec()
	for i := 0; !final && i < j.inputs.Len(); i++ {
		if err := j.inputs.OpenEarly(i); err != nil {
			return err
		}
		spec, final = j.layers.records.Spec()
	}
	j.spec = spec
	j.order, err = order.New(spec)
	return err
}

// finishValidation reports the problems that are known only once reading is over, such as a key
// that no record has. ended says whether the inputs were read to their end.
func (j *job) finishValidation(ended bool) error {
	if c, ok := j.layers.records.(comparableTimesChecker); ok {
		c.Conclude(j.warn)
	}
	return j.layers.records.Values().Conclude(ended, j.warn)
}

func (j *job) freeGarbage() {
	if j.options.FreeGarbage != nil {
		j.options.FreeGarbage()
	}
}

// startWorkers returns a pool of workers and a coder for each, for streaming work that needs little
// memory.
func (j *job) startWorkers() (*parallel.Pool, []*order.Coder) {
	coders := make([]*order.Coder, limits.Workers(j.options.Memory, j.options.Parallel))
	for i := range coders {
		coders[i] = order.NewCoder(j.order)
	}
	return parallel.NewPool(len(coders)), coders
}

// wrapReadError adds to err the name of the input that the engine was reading.
func wrapReadError(name string, err error) error {
	if err == nil {
		return nil
	}
	return fault.Read(name, err)
}
