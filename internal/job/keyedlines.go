package job

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/order"
)

// SortKeyedLines sorts keyed lines (see package keyed) that its caller has made, and writes them to dst
// unchanged. Each line of src must have one field, and the lines are sorted stably by the bytes of that field.
// Each write to dst consists of whole lines.
//
// The options must say nothing about the order or the format. Those such as Memory, Parallel, TempDirs and Codec apply.
func SortKeyedLines(ctx context.Context, dst io.Writer, src io.Reader, options Options) (Stats, error) {
	options.keyedLines = true
	return runJob(ctx, nil, options, sorting, func(j *job) error {
		byField, err := order.New(order.Spec{Keys: []order.Key{{Finder: order.WholeLine}}, Stable: true, Records: &order.Records{}})
		if err != nil {
			return err
		}
		j.reserveTmpfsMemory()
		s := newSorter(j, byField, j.options.Memory, false, &j.stats)
		return s.run(ctx, src, s.read, func(produce producer) error { return produce(dst) })
	})
}
