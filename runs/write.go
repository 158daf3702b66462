package runs

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// write sorts the arena's lines and writes them to w.
func (b *Builder) write(ctx context.Context, w io.Writer) error {
	if len(b.arena.refs) == 0 {
		return ctx.Err()
	}
	all := lines{b.arena.text[:b.arena.unfinished+mem.Slack], b.coder.Delimiter()}
	for _, s := range b.sorters {
		s.lines = all
	}
	if sorted, err := b.isSorted(ctx); err != nil {
		return err
	} else if sorted {
		return b.queue.Copy(ctx, w, b.arena.text[:b.Len()], all.delimiter)
	}
	var p *partition
	err := parallel.Guard(func() (err error) {
		p, err = b.partition(ctx)
		return err
	})
	if err != nil {
		return err
	}
	shares := p.shares(b.coder.Repeats())
	return b.queue.Run(ctx, w, len(shares), p.bufferSize, func(worker, i int, out *emit.Buffer) {
		s, share := b.sorters[worker], shares[i]
		s.refs = gather(s.refs, p, p.refs, share)
		s.symbols = gather(s.symbols, p, p.symbols, share)
		s.lines = all
		s.fetch()
		if !share.equal {
			s.sort(share.shared)
		}
		switch repeats := s.coder.Repeats(); {
		case repeats == order.Count && share.equal:
			line := s.lines.get(s.refs[0])
			out.AppendCounted(int64(share.represents), line[:len(line)+1])
			return
		case repeats == order.Count:
			s.emitCounted(out)
			return
		case repeats == order.Drop && !share.equal:
			s.dropRepeats()
		}
		s.emit(out)
	})
}

func (s *sorter) dropRepeats() {
	kept := s.refs[:0]
	for i := 0; i < len(s.refs); i += 1 + int(s.repeats[i]) {
		kept = append(kept, s.refs[i])
	}
	s.refs = kept
}

func (s *sorter) emitCounted(out *emit.Buffer) {
	for i := 0; i < len(s.refs); i += 1 + int(s.repeats[i]) {
		line := s.lines.get(s.refs[i])
		out.AppendCounted(1+int64(s.repeats[i]), line[:len(line)+1])
	}
}
