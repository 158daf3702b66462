package runs

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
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
	blocks, err := b.findBlocks(ctx, p.planned)
	if err != nil {
		return err
	}
	for _, block := range blocks {
		b.stats.Blocks++
		b.stats.BlockLines += int64(block.len())
	}
	if len(blocks) == 1 && blocks[0].len() == len(b.arena.Refs()) && blocks[0].isOutput(b.coder) {
		return b.queue.Copy(ctx, w, all.Text[:b.Len()], all.Delimiter)
	}

	if err := b.partition(ctx, p, blocks); err != nil {
		return err
	}
	shares := p.shares(b.coder.Repeats())
	return b.queue.Run(ctx, w, len(shares), p.bufferSize, func(worker, i int, out *emit.Buffer) {
		s := b.sorters[worker]
		s.Lines = all
		s.portions = p.portions(s.portions[:0], shares[i])
		switch {
		case shares[i].equal:
			s.writeEqual(out, p)
		case s.worthMerging(p, shares[i]):
			s.writeMerged(out, p, shares[i])
		default:
			s.writeSorted(out, p, shares[i])
		}
	})
}

// isOutput reports whether a block with this trend can be written as it stands.
func (t trend) isOutput(coder *order.Coder) bool {
	return !t.descending() && (coder.Repeats() == order.Keep || coder.Repeats() == order.Drop && t.distinct())
}

// gather makes some portions the lines to be sorted, with their symbols if all have them.
func (s *sorter) gather(p *partition, portions []portion) {
	s.Refs = s.Refs[:0]
	s.Symbols = s.Symbols[:0]
	for _, part := range portions {
		s.Refs = append(s.Refs, p.refs[part.lo:part.hi]...)
		if len(p.symbols) > 0 && !part.sorted {
			s.Symbols = append(s.Symbols, p.symbols[part.lo:part.hi]...)
		}
	}
	if len(s.Symbols) < len(s.Refs) {
		s.Symbols = s.Symbols[:0]
	}
}

// writeEqual writes a share of lines that are all equal.
func (s *sorter) writeEqual(out *emit.Buffer, p *partition) {
	if s.coder.Repeats() == order.Keep && !s.coder.Total() {
		s.gather(p, s.portions)
		s.Lines = s.fetcher.Fetch(s.Lines, s.Refs, s.Room)
		s.Lines.Write(out, s.Refs)
		return
	}
	// The first line stands for all, so no other need be fetched.
	count := 0
	for _, part := range s.portions {
		count += arena.Count(p.refs[part.lo:part.hi])
	}
	line := s.Lines.Get(p.refs[s.portions[0].lo])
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
func (s *sorter) writeSorted(out *emit.Buffer, p *partition, share share) {
	s.gather(p, s.portions)
	s.Lines = s.fetcher.Fetch(s.Lines, s.Refs, s.Room)
	s.sort(share.keyRange)
	s.Write(out, s.coder.Repeats())
}
