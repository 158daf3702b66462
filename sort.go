package smoothsort

import (
	"context"
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/order"
)

// Sort writes the lines of all srcs to dst in order. It writes nothing until it
// has read everything, and touches temporary space only if the input does not
// fit in options.Memory. Options that need a second sort, such as InputOrder,
// may use temporary space for a smaller input too.
//
// When ctx is cancelled, Sort returns its error as soon as no read or write is
// under way. Whatever it returns, it leaves no goroutine or file behind; after an
// error, dst may hold the start of the output. If a source, dst or a callback panics,
// Sort frees everything in the same way, and the panic continues in the caller's goroutine.
func Sort(ctx context.Context, dst io.Writer, srcs []io.Reader, options Options) (Stats, error) {
	stats, err := job.Sort(ctx, dst, srcs, options.internal())
	return publicStats(stats), err
}

// Merge writes the lines of srcs, each of which is sorted already, to dst in
// order. Its memory use does not grow with the length of the sources, and it
// uses temporary space only if there are too many to read at once. Sources may
// be read concurrently. Cancellation and errors are as for [Sort].
func Merge(ctx context.Context, dst io.Writer, srcs []io.Reader, options Options) (Stats, error) {
	stats, err := job.Merge(ctx, dst, srcs, options.internal())
	return publicStats(stats), err
}

// Check returns a nil error if src is sorted, and a *[DisorderError] if it is
// not. With options.Unique, a line with the same keys as the previous line is
// also out of order. Check streams its input in constant memory, and stops soon
// after the first line that is out of order.
func Check(ctx context.Context, src io.Reader, options Options) (Stats, error) {
	stats, err := job.Check(ctx, src, options.internal())
	if disorder, ok := errors.AsType[*job.DisorderError](err); ok {
		err = (*DisorderError)(disorder)
	}
	return publicStats(stats), err
}

// A DisorderError describes the first line that Check found out of order.
type DisorderError struct {
	Name string // of the source
	Line int64  // counted from 1, including any header
	Text string // without its line end
}

func (e *DisorderError) Error() string { return (*job.DisorderError)(e).Error() }

// File returns a source that opens path only when it is needed, and closes it
// when done, so that a job can have more inputs than file descriptors. Sources
// that do not come from File are never closed. Messages identify a source by
// the result of its Name method, if it has one.
func File(path string) io.Reader { return job.File(path) }

// An Order is an opaque, compiled ordering for packages runs and merge. It is
// safe for concurrent use.
type Order = order.Order

// NewOrder compiles the fields of options that define the order, along with
// Unique, Count and ZeroTerminated. It returns an error for CSV, JSONL, Log,
// MostFrequent and Column keys, which depend on the input; for keys by pattern
// and the fields from RecordLines to Paragraphs, which need a step before the
// sort; and for the fields from GroupBy to Shuffle, which need a step after it.
// Without DateOrder, a date that could be read in two ways counts as a missing
// value.
func NewOrder(options Options) (*Order, error) { return job.NewOrder(options.internal()) }
