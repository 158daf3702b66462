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
// fit in options.Memory.
//
// When ctx is cancelled, Sort returns its error as soon as no read or write is
// under way. Whatever it returns, it leaves no goroutine or file behind; after an
// error, dst may hold the start of the output.
func Sort(ctx context.Context, dst io.Writer, srcs []io.Reader, options Options) (Stats, error) {
	stats, err := job.Sort(ctx, dst, srcs, options.internal())
	return publicStats(stats), err
}

// Merge writes the lines of srcs, each of them sorted already, to dst in order.
// It streams, in memory that does not grow with their length, and uses temporary
// space only if they are too many to read at once. Sources may be read
// concurrently. Cancellation and errors are as for [Sort].
func Merge(ctx context.Context, dst io.Writer, srcs []io.Reader, options Options) (Stats, error) {
	stats, err := job.Merge(ctx, dst, srcs, options.internal())
	return publicStats(stats), err
}

// Check returns nil if src is sorted, and a *[DisorderError] if it is not. With
// options.Unique, lines with equal keys are disorder too. It streams, in constant
// memory, and stops soon after the first disorder.
func Check(ctx context.Context, src io.Reader, options Options) (Stats, error) {
	stats, err := job.Check(ctx, src, options.internal())
	if disorder, ok := errors.AsType[*job.DisorderError](err); ok {
		err = (*DisorderError)(disorder)
	}
	return publicStats(stats), err
}

// A DisorderError is the first line that Check found out of order.
type DisorderError struct {
	Name string // of the source
	Line int64  // counted from 1, with any header
	Text string // without its line end
}

func (e *DisorderError) Error() string { return (*job.DisorderError)(e).Error() }

// File returns a source that opens path when its turn comes, and closes it when
// done, so that a job can have more inputs than descriptors. Other sources are
// never closed. In messages a source is called by its Name method, if it has one.
func File(path string) io.Reader { return job.File(path) }

// An Order is an opaque, compiled ordering for packages runs and merge. It is
// safe for concurrent use.
type Order = order.Order

// NewOrder compiles the fields of options that define the order, along with
// Unique, Count and ZeroTerminated. CSV, JSONL, Log, MostFrequent and Column keys depend on the input,
// and are refused. Without DateOrder, a date that could be read in two ways is missing.
func NewOrder(options Options) (*Order, error) { return job.NewOrder(options.internal()) }
