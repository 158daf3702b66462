package merge

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A head is the first line in a stream's window.
type head struct {
	order.Keyed
	count  int64
	size   int // in the window
	stream *stream
}

// unsortedRound is a round without ranges or codes, which need order. One heap
// takes the smallest first line until some window runs dry.
func (m *merger) unsortedRound(ctx context.Context, dst io.Writer) (last bool, err error) {
	err = m.queue.Run(ctx, dst, 1, 2*rangeBytes, func(_, _ int, out *emit.Buffer) {
		w := m.workers[0]
		w.Group = m.pending
		m.pending = emit.Group{}
		last = w.mergeUnsorted(out, m.streams)
		m.endRange(w, out, !last)
	})
	return last, err
}

// mergeUnsorted merges and consumes until a window needs filling, and reports
// whether instead all streams came to their end.
func (w *worker) mergeUnsorted(out *emit.Buffer, streams []*stream) (ended bool) {
	var heads []head
	var words []uint64
	for _, s := range streams {
		if len(s.Lines()) > 0 {
			heads = append(heads, head{stream: s})
			words = append(words, w.loadHead(&heads[len(heads)-1]))
		}
	}
	w.kernel.Load(words, func(i, j int) int { return w.coder.CompareKeyed(&heads[i].Keyed, &heads[j].Keyed) })
	for {
		i, ok := w.kernel.Min()
		if !ok {
			return true
		}
		h := &heads[i]
		w.take(out, h)
		switch {
		case len(h.stream.Lines()) > 0:
			w.kernel.ReplaceMin(w.loadHead(h))
		case h.stream.Ended():
			w.kernel.DeleteMin()
		default:
			return false
		}
	}
}

// loadHead reads h from its stream, and returns the first word of its key.
func (w *worker) loadHead(h *head) uint64 {
	line, _ := lineio.Cut(h.stream.Lines(), w.coder.Delimiter())
	h.size = len(line) + 1
	h.count = 1
	if h.stream.counted {
		h.count, line = emit.CutCount(line)
	}
	w.coder.Load(&h.Keyed, line)
	return order.Word(h.Key, 0)
}

// take writes h's line, or adds it to the open group, and consumes it.
func (w *worker) take(out *emit.Buffer, h *head) {
	h.stream.Consume(h.size)
	if w.coder.Repeats() == order.Keep {
		out.Append(h.Line[:len(h.Line)+1])
		return
	}
	if w.Count == 0 || w.coder.Compare(w.Line, h.Line) != 0 {
		w.closeGroup(out)
		w.Line = h.Line
	}
	w.Count += h.count
}
