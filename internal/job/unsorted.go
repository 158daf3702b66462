package job

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/lineset"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// This file has the two cases in which InputOrder needs no sort.

// copyInputs writes the lines that pass the filters of refs. They wait in a spool, because a sort
// promises to write nothing until it has read everything.
func (j *job) copyInputs(ctx context.Context, dst io.Writer, refs references) error {
	j.store.LendToSpools(limits.Budget(j.options.Memory) / 2)
	lines, stop := j.transform(ctx, j.inputLines(), refs.filters)
	defer stop()
	spool := j.store.NewSpool()
	if err := copyLines(ctx, spool, lines, j.spec.Delimiter()); err != nil {
		return err
	}
	return j.write(ctx, dst, func(w io.Writer) error { return copyLines(ctx, w, spool, j.spec.Delimiter()) })
}

// onlyRemovesRepeats reports whether the output is the first record of each group, in input order.
func (j *job) onlyRemovesRepeats(refs references) bool {
	o := &j.options
	return o.InputOrder && o.groupPolicy() == order.KeepFirst && o.Top == 0 && len(refs.sorted) == 0
}

// removeRepeats writes the first record of each group in input order. It tries a hash set first. If
// that gets full, its lines and the rest of the input go through the usual passes.
func (j *job) removeRepeats(ctx context.Context, dst io.Writer, refs references) error {
	groups, err := j.groupOrder()
	if err != nil {
		return err
	}
	lines, stop := j.transform(ctx, j.inputLines(), refs.filters)
	defer stop()
	workers, budget := limits.SplitBudget(limits.Budget(j.options.Memory), j.options.Parallel)
	mapFile := len(refs.filters) == 0 && j.inputs.Len() == 1 && mayMap(j.inputs.Source(0), dst)
	toSort, err := j.readSet(ctx, lines, setRequest{order: groups, limit: budget, workers: workers, allowMapping: mapFile})
	if err != nil {
		return err
	}
	if toSort == nil {
		return j.write(ctx, dst, func(w io.Writer) error { return j.set.Write(ctx, w, workers) })
	}
	return j.planAndRun(ctx, dst, toSort, references{filters: []lineio.Transform{lineset.DropCopies(j.byteOrder())}})
}
