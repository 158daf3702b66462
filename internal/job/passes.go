package job

import (
	"context"
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/choose"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// A producer writes the engine's lines to w.
type producer func(w io.Writer) error

// A consumer calls a producer, and takes the lines that it writes.
type consumer func(producer) error

// planAndRun runs the job's passes (see plan.go), and writes the result of the last one to dst. The
// first pass reads src, or the job's inputs if src is nil. Each later pass reads a spool that the pass
// before it has filled, so only one pass at a time needs memory for sorting.
func (j *job) planAndRun(ctx context.Context, dst io.Writer, src io.Reader, refs references) error {
	passes, err := j.planPasses(refs)
	switch {
	case err != nil:
		return err
	case len(passes) == 0:
		return j.copyInputs(ctx, dst, refs)
	case len(passes) > 1:
		j.reserveSpoolMemory()
	}
	stats := &j.stats
	last := len(passes) - 1
	for _, p := range passes[:last] {
		spool := j.store.NewSpool()
		toSpool := func(produce producer) error {
			return ignoreLimit(produce(j.limitLines(spool, p.top)))
		}
		if err := j.runPass(ctx, p, src, toSpool, nil, stats); err != nil {
			return err
		}
		j.freeGarbage()
		src, stats = spool, j.newExtraStats()
	}
	toOutput := func(produce producer) error { return j.write(ctx, dst, produce) }
	return j.runPass(ctx, passes[last], src, toOutput, dst, stats)
}

// runPass sorts or merges the lines of src, or of the job's inputs if src is nil, and gives the result
// to consume. dst is the job's destination if consume writes to it, and otherwise nil.
func (j *job) runPass(ctx context.Context, p pass, src io.Reader, consume consumer, dst io.Writer, stats *Stats) error {
	finish := func(produce producer) error {
		return consume(func(w io.Writer) error { return j.finishPass(p, w, produce) })
	}
	if p.merges {
		return j.mergeInputs(ctx, finish)
	}
	if len(p.transforms) > 0 {
		if src == nil {
			src = j.inputLines()
		}
		var stop func()
		src, stop = j.transform(ctx, src, p.transforms)
		defer stop()
	}
	if p.top != 0 && p.rule == nil {
		return j.sortTop(ctx, p.order, p.top, src, finish, stats)
	}
	mapFile := src == nil && j.inputs.Len() == 1 && (dst == nil || mayMap(j.inputs.Source(0), dst))
	s := newSorter(j, p.order, j.options.Memory, mapFile, stats)
	return s.run(ctx, src, s.read, finish)
}

// finishPass calls produce for the sorted lines of a pass, and writes what remains of them to w.
func (j *job) finishPass(p pass, w io.Writer, produce producer) error {
	if p.prefixSize > 0 {
		w = newRestoreWriter(w, []format.Restorer{prefixCutter{p.prefixSize, j.spec.Delimiter()}})
	}
	if p.rule == nil {
		return produce(w)
	}
	chooser := choose.NewWriter(w, *p.rule, p.layout)
	if err := produce(chooser.ForEngine()); err != nil {
		return err
	}
	return chooser.Close()
}

// ignoreLimit returns err, or nil if err only says that enough lines have been written.
func ignoreLimit(err error) error {
	if errors.Is(err, errLimitReached) {
		return nil
	}
	return err
}

// transform returns a reader of the lines of src with the transforms applied in their order. The
// caller must call stop, which waits for the reader's workers.
func (j *job) transform(ctx context.Context, src io.Reader, transforms []lineio.Transform) (_ io.Reader, stop func()) {
	var readers []*lineio.TransformReader
	for _, transform := range transforms {
		r := lineio.NewTransformReader(ctx, src, j.spec.Delimiter(), j.streamWorkers(), transform)
		src, readers = r, append(readers, r)
	}
	return src, func() {
		for _, r := range readers {
			r.Close()
		}
	}
}

func (j *job) streamWorkers() int { return limits.Workers(j.options.Memory, j.options.Parallel) }

// reserveSpoolMemory moves a quarter of the budget to the spools, which hold the lines between passes.
// The first few megabytes of that are for compressing the lines that do not fit.
func (j *job) reserveSpoolMemory() {
	const forCompressing = 4 << 20
	budget := limits.Budget(j.options.Memory)
	j.store.LendToSpools(max(budget/4-forCompressing, 0))
	j.options.Memory = remainingBudget(budget, budget/4)
}

// byteOrder returns the order that compares the engine's lines as bytes.
func (j *job) byteOrder() *order.Order {
	spec := order.Spec{ZeroTerminated: j.spec.ZeroTerminated, KeyedDelimiter: j.options.Format().Keyed}
	byBytes, _ := order.New(spec) // a Spec without keys is always valid
	return byBytes
}

// groupSpec returns the Spec that sorts the lines of each group together.
func (j *job) groupSpec() order.Spec {
	if j.options.groupsByText() {
		return j.textGrouper().TextSpec()
	}
	return j.spec
}

// groupOrder returns the order that compares only the groups of the job's lines.
func (j *job) groupOrder() (*order.Order, error) {
	compiled, err := order.New(j.groupSpec())
	if err != nil {
		return nil, err
	}
	return order.GroupOrder(compiled), nil
}
