package merge

import (
	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A worker merges one range at a time.
type worker struct {
	coder   *order.Coder
	kernel  *heap.Kernel
	cursors []cursor // the kernel's items, in the order of their sources
	words   []uint64
	depth   int   // bytes that all keys of the range share, which words skip
	open    group // the equal lines seen last, if they are dropped or counted
}

// A cursor is at one line of a span of a stream's window.
type cursor struct {
	order.Keyed
	count  int64
	rest   []byte
	stream *stream
}

// A group is count equal lines, with the first as their representative.
type group struct {
	order.Keyed
	count int64
}

func newWorker(o *order.Order, kind heap.Kind) *worker {
	return &worker{coder: order.NewCoder(o), kernel: heap.NewKernel(kind)}
}

// mergeRange merges the bytes from from[s] to to[s] of each stream s.
func (w *worker) mergeRange(out *emit.Buffer, streams []*stream, from, to []int) {
	w.cursors = w.cursors[:0]
	w.depth = order.MaxKey
	var last order.Keyed
	for i, s := range streams {
		if from[i] < to[i] {
			c := w.addCursor(s, s.Lines()[from[i]:to[i]])
			s.load(w.coder, &last, to[i]-1)
			first := w.cursors[0].Key[:min(len(w.cursors[0].Key), w.depth)]
			w.depth = min(order.SharedPrefix(first, c.Key), order.SharedPrefix(first, last.Key))
		}
	}
	w.loadKernel()
	for live := len(w.cursors); live > 0; live-- {
		i, _ := w.kernel.Min()
		if live == 1 && w.coder.Repeats() == order.Keep {
			// With no rival left, the rest is copied without a look at its lines.
			c := &w.cursors[i]
			out.Append(c.Line[:len(c.Line)+1+len(c.rest)])
			return
		}
		w.drain(out)
		w.kernel.DeleteMin()
	}
}

// mergeUnsorted merges and consumes until a window needs filling, and reports
// whether instead all streams came to their end.
func (w *worker) mergeUnsorted(out *emit.Buffer, streams []*stream) (ended bool) {
	w.cursors = w.cursors[:0]
	w.depth = 0
	for _, s := range streams {
		if len(s.Lines()) > 0 {
			w.addCursor(s, s.Lines())
		}
	}
	w.loadKernel()
	ended = true
	for live := len(w.cursors); live > 0 && ended; live-- {
		c := w.drain(out)
		c.Line = nil
		ended = c.stream.Ended()
		w.kernel.DeleteMin()
	}
	for _, c := range w.cursors {
		done := len(c.stream.Lines())
		if c.Line != nil {
			done, _ = lineio.Around(c.stream.Lines(), done-len(c.rest)-1, w.coder.Delimiter())
		}
		c.stream.Consume(done)
	}
	return ended
}

// addCursor reuses an old cursor's key buffer where there is one.
func (w *worker) addCursor(s *stream, span []byte) *cursor {
	if n := len(w.cursors); n < cap(w.cursors) {
		w.cursors = w.cursors[:n+1]
	} else {
		w.cursors = append(w.cursors, cursor{})
	}
	c := &w.cursors[len(w.cursors)-1]
	c.stream = s
	c.rest = span
	c.count = 1
	w.advance(c)
	return c
}

func (w *worker) advance(c *cursor) {
	var line []byte
	line, c.rest = lineio.Cut(c.rest, w.coder.Delimiter())
	if c.stream.counted {
		c.count, line = emit.CutCount(line)
	}
	w.coder.Load(&c.Keyed, line)
}

func (w *worker) loadKernel() {
	w.words = w.words[:0]
	for i := range w.cursors {
		w.words = append(w.words, order.Word(w.cursors[i].Key, w.depth))
	}
	w.kernel.Load(w.words, func(i, j int) int { return w.coder.CompareKeyed(&w.cursors[i].Keyed, &w.cursors[j].Keyed) })
}

// drain writes lines in order until one is its cursor's last, and returns that
// cursor, which is still the kernel's minimum.
func (w *worker) drain(out *emit.Buffer) *cursor {
	keep := w.coder.Repeats() == order.Keep
	for {
		i, _ := w.kernel.Min()
		c := &w.cursors[i]
		if keep {
			out.Append(c.Line[:len(c.Line)+1])
		} else {
			w.combine(out, c)
		}
		if len(c.rest) == 0 {
			return c
		}
		w.advance(c)
		w.kernel.ReplaceMin(order.Word(c.Key, w.depth))
	}
}

// combine adds c's line to the open group, or starts a new one with it. Swapping
// saves copying the key; c is about to be loaded again anyway.
func (w *worker) combine(out *emit.Buffer, c *cursor) {
	if w.open.count == 0 || w.coder.CompareKeyed(&w.open.Keyed, &c.Keyed) != 0 {
		w.closeGroup(out)
		w.open.Keyed, c.Keyed = c.Keyed, w.open.Keyed
	}
	w.open.count += c.count
}

func (w *worker) closeGroup(out *emit.Buffer) {
	if w.open.count == 0 {
		return
	}
	line := w.open.Line[:len(w.open.Line)+1]
	if w.coder.Repeats() == order.Count {
		out.AppendCounted(w.open.count, line)
	} else {
		out.Append(line)
	}
	w.open.count = 0
}

// suspend takes away the open group, with its line copied out of the window.
func (w *worker) suspend() (g group) {
	n := len(w.open.Line)
	if w.open.count > 0 {
		g.Line = append(mem.Grow(nil, n+1), w.open.Line[:n+1]...)[:n]
		g.count = w.open.count
		w.open.count = 0
	}
	return g
}

// resume makes a suspended group the open one.
func (w *worker) resume(g group) {
	w.coder.Load(&w.open.Keyed, g.Line)
	w.open.count = g.count
}
