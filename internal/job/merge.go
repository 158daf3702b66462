package job

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/merge"
)

// Merge writes the lines of srcs, each of them sorted already, to dst in order.
func Merge(ctx context.Context, dst io.Writer, srcs []io.Reader, options Options) (Stats, error) {
	return runJob(srcs, options, false, func(j *job) error {
		sources := make([]merge.Source, len(srcs))
		for i, src := range srcs {
			sources[i] = merge.Source{Open: func() (io.ReadCloser, error) { return j.inputs.Open(i) }, Memory: j.inputs.Memory(i)}
			if _, lazy := src.(*input.File); lazy {
				sources[i].Files = 1
			}
		}
		return j.merge(ctx, dst, sources, options.Memory)
	})
}

func (j *job) merge(ctx context.Context, dst io.Writer, sources []merge.Source, memory int64) error {
	// The runtime's poller needs two descriptors, and crashes without them.
	reserved := j.store.Files() + 2
	options := merge.Options{
		Order: j.order, Heap: j.options.MergeHeap, Memory: memory, Workers: j.options.Parallel, FanIn: j.options.BatchSize,
		Files: max(limits.FreeFiles(reserved+4*min(len(sources), 1024))-reserved, 1),
		Spill: func(write func(io.Writer) error) (merge.Source, error) {
			if j.stats.Runs > 0 {
				j.begin(Merging, 0)
			}
			return j.store.Spill(ctx, write)
		},
		Progress: j.counter(Merging),
	}
	return j.write(dst, func(w io.Writer) error {
		stats, err := merge.Merge(ctx, w, sources, options)
		j.stats.Lines += stats.Lines
		j.stats.Bytes += stats.Bytes
		j.stats.Merge.Counts.Add(stats.Counts)
		j.stats.Merge.Passes = stats.Passes
		return err
	})
}
