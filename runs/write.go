package runs

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/emit"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/parallel"
)

// write sorts the arena's lines and writes them to w.
func (b *Builder) write(ctx context.Context, w io.Writer) error {
	if len(b.arena.refs) == 0 {
		return ctx.Err()
	}
	for _, s := range b.sorters {
		s.lines = lines{b.arena.text[:b.arena.unfinished+emit.Slack], b.coder.Delimiter()}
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
		s.refs = p.gather(s.refs[:0], share)
		switch {
		case !share.equal:
			s.sort()
			s.emit(out)
		case s.coder.Repeats() == order.Count:
			out.AppendCount(int64(share.represents))
			fallthrough
		default:
			s.emitAll(out)
		}
	})
}

// emit writes the sorted lines, leaving out or counting repeats as asked.
func (s *sorter) emit(out *emit.Buffer) {
	if s.coder.Repeats() == order.Keep {
		s.emitAll(out)
		return
	}
	for i, next := 0, 0; i < len(s.refs); i = next {
		next = i + 1 + int(s.repeats[i])
		if s.coder.Repeats() == order.Count {
			out.AppendCount(int64(next - i))
		}
		line := s.lines.get(s.refs[i])
		out.Append(line[:len(line)+1])
	}
}

func (s *sorter) emitAll(out *emit.Buffer) {
	for _, r := range s.refs {
		line := s.lines.get(r)
		out.Append(line[:len(line)+1])
	}
}
