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
	b.countBlocks(run.Blocks)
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
		b.workers[worker].write(out, tasks[i])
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
	return ranges.NewPlan(b.workload())
}

func (b *Builder) workload() ranges.Workload {
	return ranges.Workload{
		Lines: len(b.arena.Refs()), Size: b.outputSize(),
		Budget: b.arena.Budget.Total, Workers: len(b.workers),
		Plain: b.coder.Plain(),
	}
}

// findBlocks returns the presorted blocks among the lines that have not been distributed early.
func (b *Builder) findBlocks(ctx context.Context, plan ranges.Plan) ([]blocks.Block, error) {
	first := b.linesDistributedEarly()
	refs := b.arena.Refs()[first:]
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
	for i := range found {
		found[i].Lo += first
		found[i].Hi += first
	}
	return found, err
}

func (b *Builder) countBlocks(found []blocks.Block) {
	b.stats.Blocks += int64(len(found))
	b.stats.BlockLines += int64(linesIn(found))
}

func linesIn(found []blocks.Block) (lines int) {
	for _, block := range found {
		lines += block.Len()
	}
	return lines
}

// writableAsIs reports whether the text of a run is already its sorted output.
func (b *Builder) writableAsIs(run ranges.Run) bool {
	return len(run.Blocks) == 1 && run.Blocks[0].Len() == len(run.Refs) && run.Blocks[0].Trend.WritableAsIs(b.coder.Groups())
}

// cut divides a run into key ranges.
func (b *Builder) cut(ctx context.Context, run ranges.Run, plan ranges.Plan) (*ranges.Partition, error) {
	if plan.Ranges == 1 || b.options.NoSplit {
		return ranges.SingleRange(run), nil
	}
	if err := b.prepareToCut(&run); err != nil {
		return nil, err
	}
	return b.cutter.Cut(ctx, run, plan)
}

// prepareToCut creates b.cutter if there is none, and sets run.Symbols if the order needs keys.
func (b *Builder) prepareToCut(run *ranges.Run) (err error) {
	if b.cutter == nil { // created late, so that a short input never pays for its tables
		b.cutter = ranges.NewCutter(b.pool, b.coder.Order, b.workers[0].sorter)
	}
	if !b.coder.Plain() {
		run.Symbols, err = b.arena.ScratchWords()
	}
	return err
}
