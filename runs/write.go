package runs

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/blocks"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/order"
)

// write sorts the arena's lines and writes them to w.
func (b *Builder) write(ctx context.Context, w io.Writer) error {
	if len(b.arena.Refs()) == 0 {
		return ctx.Err()
	}
	all := b.arena.Lines()
	for _, s := range b.sorters {
		s.Lines = all
	}
	p := b.planPartition()
	found, err := b.findBlocks(ctx, p.planned)
	if err != nil {
		return err
	}
	for _, block := range found {
		b.stats.Blocks++
		b.stats.BlockLines += int64(block.Len())
	}
	if len(found) == 1 && found[0].Len() == len(b.arena.Refs()) && found[0].Trend.IsOutput(b.coder.Repeats()) {
		return b.queue.Copy(ctx, w, all.Text[:b.Len()], all.Delimiter)
	}

	if err := b.partition(ctx, p, found); err != nil {
		return err
	}
	shares := p.shares(b.coder.Repeats())
	return b.queue.Run(ctx, w, len(shares), p.bufferSize, func(worker, i int, out *emit.Buffer) {
		s := b.sorters[worker]
		s.Lines = all
		s.portions = p.portions(s.portions[:0], shares[i])
		s.share = shares[i].keyRange
		if s.share.equal {
			s.writeEqual(out)
		} else if !s.merger.Merge(out, &s.Lines, s.portions, s.Room) {
			s.writeSorted(out)
		}
	})
}

// findBlocks returns the blocks of a run that will have so many ranges.
func (b *Builder) findBlocks(ctx context.Context, ranges int) ([]blocks.Block, error) {
	refs := b.arena.Refs()
	if b.options.NoSplit || len(refs) <= pieces.HeapLimit {
		return nil, nil
	}
	shortest := 0
	if !b.coder.Plain() {
		// The lines of a block that is too short to keep would only need their keys again.
		shortest = ranges * linesPerRange
	}
	return b.finder.Find(ctx, b.arena.Lines(), refs, shortest)
}

// gather makes some portions the lines to be sorted, with their symbols if all have them.
func (s *sorter) gather(portions []blocks.Portion) {
	s.Refs = s.Refs[:0]
	s.Symbols = s.Symbols[:0]
	for _, part := range portions {
		s.Refs = append(s.Refs, part.Refs...)
		s.Symbols = append(s.Symbols, part.Symbols...)
	}
	if len(s.Symbols) < len(s.Refs) {
		s.Symbols = s.Symbols[:0]
	}
}

// writeEqual writes a share of lines that are all equal.
func (s *sorter) writeEqual(out *emit.Buffer) {
	if s.coder.Repeats() == order.Keep && !s.coder.Total() {
		s.gather(s.portions)
		s.Lines = s.fetcher.Fetch(s.Lines, s.Refs, s.Room)
		s.Lines.Write(out, s.Refs)
		return
	}
	// The first line stands for all, so no other need be fetched.
	count := 0
	for _, part := range s.portions {
		count += arena.Count(part.Refs)
	}
	line := s.Lines.Get(s.portions[0].Refs[0])
	line = line[:len(line)+1]
	switch s.coder.Repeats() {
	case order.Count:
		out.AppendCounted(int64(count), line)
	case order.Drop:
		out.Append(line)
	default:
		out.AppendRepeated(line, count)
	}
}

// writeSorted sorts a share by radix passes and heaps, and writes it.
func (s *sorter) writeSorted(out *emit.Buffer) {
	s.gather(s.portions)
	s.Lines = s.fetcher.Fetch(s.Lines, s.Refs, s.Room)
	s.sort(s.share)
	s.Write(out, s.coder.Repeats())
}
