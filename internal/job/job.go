// Package job runs a sort, a merge or a check from start to end. It opens and reads the inputs,
// spills and merges runs, and writes the output.
package job

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/lineset"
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
	mode    mode
	reporter
	givenSpec   order.Spec   // the order of the records, as the options give it
	givenKeys   []format.Key // the keys of givenSpec, with their names
	layers      layerChain
	frame       format.Frame
	spec        order.Spec   // of the engine's lines
	order       *order.Order // spec, compiled
	inputConfig input.Config
	inputs      *input.Set
	reader      *inputReader // nil unless inputLines has been called
	store       *spill.Store
	set         *lineset.Set    // nil unless readSet has been called
	pruner      *lineset.Pruner // may be nil
	dstErr      error           // what the destination's Write has returned, if that failed
	stats       Stats
	extraStats  []*Stats // of any sorts other than the first sort of the inputs

	// The jobs that have read this job's reference files. Their files are closed, except those that are mapped.
	referenceJobs []*job

	// For a job that reads a reference file (see references.go):
	isReference bool
	mainHeader  format.Header // the header of the main job's inputs

	continuesOutput bool // on a cluster, another task writes the output that comes before this job's

	tools       *compression.Tools
	compressors int // how many workers may compress the output
}

// runJob sets up a job, calls work, and frees whatever the job held. A panic in any of the job's
// goroutines is raised again here, in the caller's goroutine.
func runJob(ctx context.Context, srcs []io.Reader, options Options, mode mode, work func(*job) error) (Stats, error) {
	start := time.Now()
	j, err := newJob(ctx, srcs, options, mode)
	if err != nil {
		return Stats{}, options.reword(err)
	}
	err = parallel.Guard(func() (err error) {
		defer func() { err = cmp.Or(err, j.close()) }()
		if err := parallel.Guard(func() error { return work(j) }); err != nil {
			// A mapped file that changes can cause any kind of failure, so such a change is reported first.
			return cmp.Or(j.set.CheckUnchanged(), j.releaseReferences(), err)
		}
		return nil
	})
	j.stats.Spill = SpillStats{Codec: options.Codec, RawBytes: j.store.RawBytes, StoredBytes: j.store.StoredBytes}
	j.stats.Spill.AddEfforts(j.store.Efforts())
	j.stats.InputBytes = j.inputs.TextSize()
	for _, extra := range j.extraStats {
		j.stats.addWork(*extra)
	}
	if j.reader != nil { // the engine has not seen the lines as they were read
		j.stats.Lines, j.stats.Bytes = j.reader.lines, j.reader.bytes
	}
	if j.pruner != nil {
		j.stats.Lines += j.pruner.DroppedLines
		j.stats.Bytes += j.pruner.DroppedBytes
	}
	if splitter, ok := j.layers.records.(driver.RecordSplitter); ok {
		j.stats.Lines -= splitter.ExtraLines()
	}
	j.stats.Seconds = time.Since(start).Seconds()
	if errors.Is(err, ctx.Err()) {
		err = ctx.Err() // drop the name of the input that noticed the cancellation
	}
	err = parallel.Repanic(err)
	if _, showsLine := errors.AsType[*DisorderError](err); showsLine || errors.Is(err, j.dstErr) {
		return j.stats, err // the message is the user's own text
	}
	return j.stats, options.reword(err)
}

func (o *Options) reword(err error) error {
	if o.Reword == nil || err == nil {
		return err
	}
	return o.Reword(err)
}

func (j *job) close() error { return cmp.Or(j.releaseReferences(), j.releaseInputs(), j.store.Close()) }

// releaseInputs closes the inputs that are still open, and frees the hash tables that were made of their lines.
func (j *job) releaseInputs() error {
	j.set.Free()
	j.pruner.Free()
	return cmp.Or(j.reader.Close(), j.inputs.Close())
}

// openInput opens input i of a sort. The caller must close the Stream.
func (j *job) openInput(i int) (*input.Stream, error) {
	stream, err := j.inputs.Open(i)
	if err == nil {
		stream.Pruner = j.pruner
	}
	return stream, err
}

// newExtraStats returns the Stats for a further sort, whose work counts towards the job's.
func (j *job) newExtraStats() *Stats {
	stats := new(Stats)
	j.extraStats = append(j.extraStats, stats)
	return stats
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
	if slices.Contains(slices.Concat(srcs, options.Except, options.Intersect), nil) {
		return nil, errors.New("a source is nil")
	}
	if err := options.validateGroups(mode); err != nil {
		return nil, err
	}
	if options.Started.IsZero() {
		options.Started = time.Now()
	}
	if options.allInputs == nil {
		options.allInputs = slices.Concat(srcs, options.Except, options.Intersect)
	}
	j := &job{options: options, mode: mode, reporter: newReporter(&options), tools: compression.NewTools(ctx)}
	var err error
	if j.givenSpec, j.givenKeys, err = options.loadSpec(j.warn); err != nil {
		return nil, err
	}
	j.stats.Sort.Heap = cmp.Or(options.RunHeap, heap.Smooth)
	j.stats.Merge.Heap = cmp.Or(options.MergeHeap, heap.Slim)
	j.store = spill.NewStore(spill.Config{
		Dirs: options.TempDirs, Codec: options.Codec, Program: options.CompressProgram, Warn: j.warn, Create: options.CreateTemp,
		Workers:   func() int { return min(limits.Workers(options.Memory, options.Parallel), limits.Cores()) },
		Delimiter: options.Delimiter(), FreeSpace: options.freeSpace, InputSize: func() int64 { return j.inputs.Size() },
		Timings:     options.timings,
		SpoolMemory: func() int64 { return limits.Budget(options.Memory) / spoolBudgetDivisor },
	})
	if err := j.setUpInputs(ctx, srcs); err != nil {
		return nil, err
	}
	j.reserveCompressorMemory()
	if options.Progress != nil {
		j.beginPhase(Reading, j.inputs.Size())
	}
	return j, nil
}

// setUpInputs sets up the layers and the set of inputs. It opens none of them.
func (j *job) setUpInputs(ctx context.Context, srcs []io.Reader) (err error) {
	options, mode, spec := j.options, j.mode, &j.givenSpec
	if j.layers, err = j.newLayerChain(); err != nil {
		return err
	}
	j.inputConfig = input.Config{
		Layers: j.layers.all(), LayerMemory: j.layers.memory, Frame: &j.frame, Workers: func() int { return options.inputWorkers(mode) },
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
	return nil
}

// reserveCompressorMemory subtracts the memory of the output's compressor from the budget, if the
// options give one. At least a quarter of the budget remains.
func (j *job) reserveCompressorMemory() {
	o := &j.options
	if o.Compression == "" || o.Compression == "none" {
		return
	}
	j.compressors = compression.WriterWorkers(o.Compression, o.Memory, o.Parallel)
	if o.Memory > 0 {
		o.Memory = max(o.Memory-compression.WriterMemory(o.Compression, j.compressors), o.Memory/4, 1)
	}
}

// compileOrder sets j.spec and j.order. If the order depends on the input, as a named column does
// on the header, it opens inputs until the format knows the order.
func (j *job) compileOrder() (err error) {
	for i := 0; !j.orderIsFinal() && i < j.inputs.Len(); i++ {
		if err := j.inputs.OpenEarly(i); err != nil {
			return err
		}
	}
	j.spec, _ = j.layers.records.Spec()
	j.order, err = order.New(j.spec)
	return err
}

// orderIsFinal reports whether the format knows the order. After compileOrder, it is false only if
// the inputs have no records.
func (j *job) orderIsFinal() bool {
	_, final := j.layers.records.Spec()
	return final
}

func (j *job) textGrouper() driver.TextGrouper { return j.layers.records.(driver.TextGrouper) }

// finishValidation reports the problems that are known only once reading is over, such as a key
// that no record has. ended says whether the inputs were read to their end.
func (j *job) finishValidation(ended bool) error {
	if c, ok := j.layers.records.(comparableTimesChecker); ok {
		c.Conclude(j.warn)
	}
	j.warnOfIgnoredOrdering()
	err := j.layers.records.Values().Conclude(ended, j.warn)
	if err != nil && j.isReference { // a short list may well consist of missing values alone
		j.warn(err)
		return nil
	}
	return err
}

func (j *job) freeGarbage() {
	if j.options.FreeGarbage != nil {
		j.options.FreeGarbage()
	}
}

// startWorkers returns a pool of workers and a coder for each, for streaming work that needs little
// memory.
func (j *job) startWorkers(o *order.Order) (*parallel.Pool, []*order.Coder) {
	coders := make([]*order.Coder, j.streamWorkers())
	for i := range coders {
		coders[i] = order.NewCoder(o)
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
