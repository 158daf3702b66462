package runs

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/blocks"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/engine/ranges"
)

// write sorts the arena's lines and writes them to dst.
func (b *Builder) write(ctx context.Context, dst io.Writer) error {
	if b.Len() == 0 {
		return ctx.Err()
	}
	run := ranges.Run{Lines: b.arena.Lines(), Refs: b.arena.Refs()}
	plan := b.plan()
	var err error
	if run.Blocks, err = b.findBlocks(ctx, plan); err != nil {
		return err
	}
	if b.writableAsIs(run) {
		return b.queue.Copy(ctx, dst, run.Lines.Text[:b.Len()], run.Lines.Delimiter)
	}

	p, err := b.cut(ctx, run, plan)
	if err != nil {
		return err
	}
	for _, w := range b.workers {
		w.lines, w.scratchSize = run.Lines, plan.ScratchSize
	}
	tasks := p.Tasks(b.coder.Groups())
	return b.queue.Run(ctx, dst, len(tasks), plan.BufferSize, func(worker, i int, out *emit.Buffer) {
		b.workers[worker].write(out, p, tasks[i])
	})
}

// outputSize returns an upper bound on the size of the sorted run.
func (b *Builder) outputSize() int {
	if b.coder.Groups().Counted() {
		return b.Len() + len(b.arena.Refs())*emit.CountSize
	}
	return b.Len()
}

func (b *Builder) plan() ranges.Plan {
	if !b.hasFullBudget {
		return ranges.SingleRangePlan(b.outputSize())
	}
	return ranges.NewPlan(ranges.Workload{
		Lines: len(b.arena.Refs()), Size: b.outputSize(),
		Budget: b.arena.Budget.Total, Workers: len(b.workers),
		Plain: b.coder.Plain(),
	})
}

// findBlocks returns the arena's presorted blocks, and counts them.
func (b *Builder) findBlocks(ctx context.Context, plan ranges.Plan) ([]blocks.Block, error) {
	refs := b.arena.Refs()
	if b.options.NoSplit || len(refs) <= pieces.HeapLimit {
		return nil, nil
	}
	shortest := 0
	if !b.coder.Plain() {
		// Cut would not keep a shorter block, so the keys that were made to
		// find it would only have to be made again.
		shortest = plan.ShortestBlock()
	}
	found, err := b.finder.Find(ctx, b.arena.Lines(), refs, shortest)
	if err != nil {
		return nil, err
	}
	for _, block := range found {
		b.stats.Blocks++
		b.stats.BlockLines += int64(block.Len())
	}
	return found, nil
}

// writableAsIs reports whether the text of a run is already its sorted output.
func (b *Builder) writableAsIs(run ranges.Run) bool {
	return len(run.Blocks) == 1 && run.Blocks[0].Len() == len(run.Refs) && run.Blocks[0].Trend.WritableAsIs(b.coder.Groups())
}

// cut divides a run into key ranges.
func (b *Builder) cut(ctx context.Context, run ranges.Run, plan ranges.Plan) (_ *ranges.Partition, err error) {
	if plan.Ranges == 1 || b.options.NoSplit {
		return ranges.SingleRange(run), nil
	}
	if !b.coder.Plain() {
		if run.Symbols, err = b.arena.ScratchWords(); err != nil {
			return nil, err
		}
	}
	if b.cutter == nil { // created late, so that a short input never pays for its tables
		b.cutter = ranges.NewCutter(b.pool, b.coder.Order, b.workers[0].sorter)
	}
	return b.cutter.Cut(ctx, run, plan)
}
