// Package job does one job from start to end: open, read, spill, merge, write.
package job

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"time"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/files/spill"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/format/csv"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// A job is what Sort, Merge and Check have in common.
type job struct {
	options Options
	reporter
	spec   order.Spec
	order  *order.Order
	inputs *input.Set
	form   *charset.Form // nil if lines are bytes
	table  *csv.Table    // nil without CSV
	store  *spill.Store
	stats  Stats
}

// runJob sets up a job, does its work, and frees whatever it held.
func runJob(srcs []io.Reader, options Options, checking bool, work func(*job) error) (Stats, error) {
	start := time.Now()
	spec, keys, err := options.spec()
	if err != nil {
		return Stats{}, err
	}
	j := &job{options: options, spec: spec, reporter: reporter{onProgress: options.Progress, onWarning: options.Warn}}
	j.stats.Sort.Heap = cmp.Or(options.RunHeap, heap.Smooth)
	j.stats.Merge.Heap = cmp.Or(options.MergeHeap, heap.Slim)
	j.store = spill.NewStore(spill.Config{
		Dirs: options.TempDirs, Codec: options.Codec, Program: options.CompressProgram, Warn: j.warn, Create: options.createTemp,
	})
	j.prepareInputs(srcs, keys, checking)
	if err = j.compile(keys); err == nil {
		err = parallel.Guard(func() error { return work(j) })
	}
	err = cmp.Or(err, j.inputs.Close(), j.store.Close())

	j.stats.Spill = SpillStats{options.Codec, j.store.RawBytes, j.store.StoredBytes}
	j.stats.Seconds = time.Since(start).Seconds()
	return j.stats, err
}

func (j *job) prepareInputs(srcs []io.Reader, keys []csv.Key, checking bool) {
	o := &j.options
	config := input.Config{
		Delimiter: j.delimiter(), Decompress: o.Decompress, Encoding: charset.Encoding(o.Encoding),
		Header: o.Header, HeaderPrefix: o.HeaderPrefix, Warn: j.warn, Progress: j.counter(Reading),
	}
	if o.CSV || o.Encoding != "" {
		j.form = new(charset.Form)
		config.Encoding = cmp.Or(config.Encoding, charset.Auto)
	}
	if o.CSV {
		header := max(o.Header, 0)
		if o.Header == 0 {
			header = csv.AutoHeader
		}
		j.table = csv.New(csv.Config{
			Spec: j.spec, Keys: keys, Header: header, HeaderPrefix: o.HeaderPrefix, DecimalMark: o.DecimalMark, Numbered: checking,
		}, j.form)
	}
	config.Form, config.Table = j.form, j.table
	j.inputs = input.NewSet(srcs, config)
	if o.Progress != nil {
		j.begin(Reading, j.inputs.Size())
	}
}

// delimiter is what ends a line of the input and the output.
func (j *job) delimiter() byte {
	if j.options.ZeroTerminated {
		return 0
	}
	return '\n'
}

// compile makes the engine's order, reading the header first if keys need it.
func (j *job) compile(keys []csv.Key) (err error) {
	if j.order, err = order.New(j.spec); err != nil {
		return err
	}
	if j.table != nil {
		j.order, err = order.New(j.table.Spec())
		return err
	}
	if !csv.Named(keys) {
		return nil
	}
	header, name, found, err := j.inputs.FirstHeader()
	if !found {
		return err
	}
	var rows [][][]byte
	for line := range bytes.FieldsFuncSeq(header, func(r rune) bool { return r == rune(j.delimiter()) }) {
		rows = append(rows, order.NewCoder(j.order).Fields(line))
	}
	if keys, err = csv.Resolve(keys, rows); err != nil {
		return input.WrapError(name, err)
	}
	j.spec.Keys = csv.Positions(keys)
	j.order, err = order.New(j.spec)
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
