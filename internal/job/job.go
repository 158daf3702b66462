// Package job does one job from start to end: open, read, spill, merge, write.
package job

import (
	"cmp"
	"context"
	"io"
	"time"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/files/spill"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// A job is what Sort, Merge and Check have in common.
type job struct {
	options Options
	reporter
	chain  chain
	frame  format.Frame
	spec   order.Spec   // of the engine's lines
	order  *order.Order // spec, compiled
	inputs *input.Set
	store  *spill.Store
	stats  Stats
}

// runJob sets up a job, does its work, and frees whatever it held.
func runJob(srcs []io.Reader, options Options, checking bool, work func(*job) error) (Stats, error) {
	start := time.Now()
	j, err := newJob(srcs, options, checking)
	if err != nil {
		return Stats{}, err
	}
	err = j.compile()
	if err == nil {
		err = parallel.Guard(func() error { return work(j) })
	}
	err = cmp.Or(err, j.inputs.Close(), j.store.Close())

	j.stats.Spill = SpillStats{options.Codec, j.store.RawBytes, j.store.StoredBytes}
	j.stats.Seconds = time.Since(start).Seconds()
	return j.stats, err
}

func newJob(srcs []io.Reader, options Options, checking bool) (*job, error) {
	spec, keys, err := options.load()
	if err != nil {
		return nil, err
	}
	j := &job{options: options, reporter: reporter{onProgress: options.Progress, onWarning: options.Warn}}
	j.stats.Sort.Heap = cmp.Or(options.RunHeap, heap.Smooth)
	j.stats.Merge.Heap = cmp.Or(options.MergeHeap, heap.Slim)
	j.store = spill.NewStore(spill.Config{
		Dirs: options.TempDirs, Codec: options.Codec, Program: options.CompressProgram, Warn: j.warn, Create: options.createTemp,
	})
	j.chain = newChain(&options, spec, keys, checking)
	j.inputs = input.NewSet(srcs, input.Config{
		Layers: j.chain.layers(), LayerMemory: j.chain.memory, Frame: &j.frame, Warn: j.warn, Progress: j.counter(Reading),
	})
	if options.Progress != nil {
		j.begin(Reading, j.inputs.Size())
	}
	return j, nil
}

// compile makes the engine's order, opening inputs until the format can tell it.
func (j *job) compile() (err error) {
	spec, final := j.chain.records.Spec()
	for i := 0; !final && i < j.inputs.Len(); i++ {
		if err := j.inputs.Preview(i); err != nil {
			return err
		}
		spec, final = j.chain.records.Spec()
	}
	j.spec = spec
	j.order, err = order.New(spec)
	return err
}

// startWorkers returns a pool, with a coder each, for work that streams in little memory.
func (j *job) startWorkers() (*parallel.Pool, []*order.Coder) {
	coders := make([]*order.Coder, limits.Workers(j.options.Memory, j.options.Parallel))
	for i := range coders {
		coders[i] = order.NewCoder(j.order)
	}
	return parallel.NewPool(len(coders)), coders
}

// wrapReadError names the input that the engine was reading when it failed.
func wrapReadError(ctx context.Context, name string, err error) error {
	if err == nil || err == ctx.Err() {
		return err
	}
	return fault.Read(name, err)
}
