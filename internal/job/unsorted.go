package job

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/lineset"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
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
	set, rest, err := lineset.Read(ctx, lines, groups, budget, workers)
	j.sets = append(j.sets, set)
	if err != nil {
		return err
	}
	if rest == nil {
		pool := parallel.NewPool(workers)
		defer pool.Close()
		return j.write(ctx, dst, func(w io.Writer) error { return emit.NewQueue(pool).Copy(ctx, w, set.Text(), j.spec.Delimiter()) })
	}

	remaining, err := j.spoolSet(set, rest, lines)
	if err != nil {
		return err
	}
	return j.planAndRun(ctx, dst, remaining, references{filters: []lineio.Transform{lineset.DropCopies(j.byteOrder())}})
}

// spoolSet moves the lines of a full set to a spool, and frees the set. It returns a reader of those
// lines and then of rest, which is what remains of src. It does not read src itself.
func (j *job) spoolSet(set *lineset.Set, rest, src io.Reader) (io.Reader, error) {
	defer j.freeGarbage()
	defer set.Free()
	spool := j.store.NewSpool()
	if _, err := spool.Write(set.Text()); err != nil {
		return nil, err
	}
	return borrowingReader{io.MultiReader(spool, rest), src}, nil
}

// A borrowingReader reads from Reader, and forwards Borrowed to src, because io.MultiReader would hide
// that method.
type borrowingReader struct {
	io.Reader
	src io.Reader
}

func (r borrowingReader) Borrowed() int64 { return lineio.Borrowed(r.src) }
