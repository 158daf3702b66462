package job

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/files/compression"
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
		sources := make([]merge.Source, len(srcs))
		for i := range sources {
			open := func() (io.ReadCloser, error) { return j.inputs.Open(i) }
			sources[i] = merge.Source{Open: open, Memory: j.inputs.Memory(i), Files: j.inputs.DescriptorsNeeded(i)}
		}
		return j.write(ctx, dst, func(w io.Writer) error {
			err := j.mergeLines(ctx, w, sources, options.Memory)
			if err != nil && !errors.Is(err, errLimitReached) {
				return err
			}
			return j.finishValidation(err == nil)
		})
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

func (j *job) merge(ctx context.Context, dst io.Writer, sources []merge.Source, memory int64) error {
	return j.write(ctx, dst, func(w io.Writer) error { return j.mergeLines(ctx, w, sources, memory) })
}

// mergeLines merges sources to w, as the engine's lines and without a header or footer.
func (j *job) mergeLines(ctx context.Context, w io.Writer, sources []merge.Source, memory int64) error {
	const large = 64 << 10
	largeBuffers := slices.ContainsFunc(sources, func(s merge.Source) bool { return !s.Run && s.Memory > large })
	options := merge.Options{
		Order: j.order, Heap: j.options.MergeHeap, Memory: memory, Workers: j.options.Parallel, FanIn: j.options.BatchSize,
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
	j.stats.Merge.Passes = stats.Passes
	return err
}
