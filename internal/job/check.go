package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/check"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A DisorderError describes the first line that Check found out of order.
type DisorderError struct {
	Name string // counted from 1, including any header
	Line int64  // counted from 1, with any header
	Text string // without its line end
}

func (e *DisorderError) Error() string {
	return fmt.Sprintf("%s:%d: disorder: %s", e.Name, e.Line, e.Text)
}

// Check returns nil if src is sorted, and a *DisorderError if it is not.
func Check(ctx context.Context, src io.Reader, options Options) (Stats, error) {
	if options.CountingOption() != "" || options.Top != 0 || options.Debug {
		return Stats{}, errors.New("a check writes nothing, so it cannot have Count, MostFrequent, Top or Debug")
	}
	return runJob(ctx, []io.Reader{src}, options, checking, func(j *job) (err error) {
		if err := j.compileOrder(); err != nil {
			return err
		}
		stream, err := j.inputs.Open(0)
		if err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, stream.Close()) }()
		return j.check(ctx, stream)
	})
}

func (j *job) check(ctx context.Context, stream *input.Stream) error {
	checked := j.order
	if j.options.Unique && len(j.options.GroupBy) > 0 { // each group may have only one record, so the other keys never count
		checked = order.GroupOrder(checked)
	}
	pool, coders := j.startWorkers(checked)
	defer pool.Close()
	result, err := check.Stream(ctx, stream, pool, coders)
	j.stats.Lines = result.Lines
	j.stats.Bytes = result.Bytes
	if err != nil {
		return wrapReadError(stream.Name, err)
	}
	err = j.finishValidation(result.Disorder == nil || stream.ParsedAll())
	if err != nil || result.Disorder == nil {
		return err
	}
	number, line := j.layers.records.Locate(&stream.Input, result.Lines+1, result.Disorder)
	return &DisorderError{stream.Name, number, string(line)}
}
