package job

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/merge"
)

// Merge writes the lines of srcs, each of them sorted already, to dst in order.
func Merge(ctx context.Context, dst io.Writer, srcs []io.Reader, options Options) (Stats, error) {
	return runJob(ctx, srcs, options, merging, func(j *job) error {
		j.inputs.PrepareMerge(min(j.availableDescriptors(len(srcs)), cmp.Or(options.BatchSize, len(srcs))))
		if err := j.inputs.SpoolInputsSameAs(dst); err != nil {
			return err
		}
		if err := j.compileOrder(); err != nil {
			return err
		}
		if options.Compression == compression.GzipLikeInput && len(srcs) > 0 {
			if err := j.inputs.OpenEarly(0); err != nil {
				return err
			}
		}
		refs, err := j.readReferences(ctx)
		if err != nil {
			return err
		}
		return j.planAndRun(ctx, dst, nil, refs)
	})
}

// mergeInputs merges the job's inputs, and gives the result to consume.
func (j *job) mergeInputs(ctx context.Context, consume consumer) error {
	sources := make([]merge.Source, j.inputs.Len())
	for i := range sources {
		open := func() (io.ReadCloser, error) { return j.inputs.Open(i) }
		sources[i] = merge.Source{Open: open, Memory: j.inputs.Memory(i), Files: j.inputs.DescriptorsNeeded(i)}
	}
	return consume(func(w io.Writer) error {
		err := j.mergeLines(ctx, w, j.order, sources, j.options.Memory)
		if ignoreLimit(err) != nil {
			return err
		}
		return cmp.Or(j.finishValidation(err == nil), err)
	})
}

// availableDescriptors returns how many descriptors the given number of sources may hold in total.
func (j *job) availableDescriptors(sources int) int {
	const (
		forPoller      = 2 // the runtime crashes if its network poller cannot get these
		maxPerSource   = 4
		maxOpenSources = 1024
	)
	reserved := j.store.DescriptorsNeeded() + forPoller
	free := limits.FreeFiles(reserved + maxPerSource*min(sources, maxOpenSources))
	return max(free-reserved, 1)
}

// mergeLines merges sources to w, as the engine's lines and without a header or footer.
func (j *job) mergeLines(ctx context.Context, w io.Writer, o *order.Order, sources []merge.Source, memory int64) error {
	const large = 64 << 10
	largeBuffers := slices.ContainsFunc(sources, func(s merge.Source) bool { return !s.Run && s.Memory > large })
	options := merge.Options{
		Order: o, Heap: j.options.MergeHeap, Memory: memory, Workers: j.options.Parallel, FanIn: j.options.BatchSize,
		Files: j.availableDescriptors(len(sources)) + j.inputs.HeldDescriptors(),
		Spill: func(write func(io.Writer) error) (merge.Source, error) {
			if j.stats.Runs > 0 {
				j.beginPhase(Merging, 0)
			}
			run, err := j.store.Spill(ctx, write)
			if largeBuffers {
				j.freeGarbage() // the buffers of the inputs just merged are now garbage
			}
			return run, err
		},
		Progress: j.progressFunc(Merging),
	}
	stats, err := merge.Merge(ctx, w, sources, options)
	j.stats.Lines += stats.Lines
	j.stats.Bytes += stats.Bytes
	j.stats.Merge.Counts.Add(stats.Counts)
	j.stats.Merge.Passes = max(j.stats.Merge.Passes, stats.Passes)
	return err
}
