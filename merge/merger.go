package merge

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// roundBytes, for each worker, is what the windows hold together if they may:
// enough to make the waits between rounds negligible, and still within the cache.
const roundBytes = 3 << 20

// A merger merges one group of sources after another, keeping its buffers.
type merger struct {
	pool     *parallel.Pool
	workers  []*worker
	queue    *emit.Queue
	memory   int64
	progress func(bytes int)

	streams     []*stream
	longestLine int        // a bound for the latest group
	pending     emit.Group // lines that the next round may add to
	unsorted    bool       // some source was, and so are the runs that it has gone into
	lines, size int64
}

// A stream is an open Source.
type stream struct {
	Source
	*lineio.Window
	closer      io.Closer
	counted     bool // each line starts with its count
	unsorted    bool
	lines, size int64
}

func newMerger(o *order.Order, kind heap.Kind, pool *parallel.Pool, memory int64) *merger {
	m := &merger{pool: pool, queue: emit.NewQueue(pool), memory: memory, progress: func(int) {}}
	for range pool.Size() {
		m.workers = append(m.workers, newWorker(o, kind))
	}
	return m
}

func (m *merger) merge(ctx context.Context, dst io.Writer, srcs []Source) (err error) {
	windows, total := m.windowSizes(srcs)
	region, err := mem.Map(total)
	if err != nil {
		return err
	}
	defer mem.Unmap(region)
	defer func() { err = cmp.Or(err, m.closeStreams()) }()

	coder := m.workers[0].coder
	free := region
	for i, src := range srcs {
		r, err := src.Open()
		if err != nil {
			return err
		}
		if r == nil {
			return errors.New("merge: a Source's Open returned nil")
		}
		window := lineio.NewWindow(r, coder.Delimiter(), free[:0:windows[i]], src.leastRead())
		counted := src.Run && coder.Repeats() == order.Count
		m.streams = append(m.streams, &stream{Source: src, Window: window, closer: r, counted: counted})
		free = free[windows[i]:]
	}
	return parallel.Guard(func() error {
		for {
			if err := m.fill(ctx); err != nil {
				return err
			}
			if last, err := m.round(ctx, dst); last || err != nil {
				return err
			}
		}
	})
}

// windowSizes gives each source the least that it needs and an equal share of
// what remains.
func (m *merger) windowSizes(srcs []Source) (sizes []int, total int) {
	extra := m.memory
	for _, s := range srcs {
		sizes = append(sizes, s.leastWindow())
		total += s.leastWindow()
		extra -= s.Memory
	}
	extra = max(min(extra, int64(len(m.workers))*roundBytes)-int64(total), 0) / int64(len(srcs))
	for i := range sizes {
		sizes[i] += int(extra)
	}
	return sizes, total + int(extra)*len(srcs)
}

func (m *merger) fill(ctx context.Context) error {
	low := slices.DeleteFunc(slices.Clone(m.streams), func(s *stream) bool { return !s.Low() })
	return m.pool.Each(ctx, len(low), func(worker, i int) error {
		return low[i].fill(ctx, m.workers[worker].coder)
	})
}

func (s *stream) fill(ctx context.Context, coder *order.Coder) error {
	kept := len(s.Lines())
	if err := s.Fill(ctx); err == lineio.ErrLineTooLong {
		return fault.Read("input", err)
	} else if err != nil || s.Run {
		return err
	}
	text := s.Lines()
	delimiter := coder.Delimiter()
	s.lines += int64(bytes.Count(text[kept:], []byte{delimiter}))
	s.size += int64(len(text) - kept)
	if kept < len(text) {
		// Only a window's first new line can be longer than the window was.
		start, end := lineio.Around(text, kept, delimiter)
		s.LongestLine = max(s.LongestLine, end-start)
	}
	if kept > 0 {
		kept, _ = lineio.Around(text, kept-1, delimiter)
	}
	s.unsorted = s.unsorted || lineio.Disorder(coder, text[kept:], false) > 0
	return nil
}

func (m *merger) closeStreams() (err error) {
	m.longestLine = 0
	for _, s := range m.streams {
		err = cmp.Or(err, s.closer.Close())
		m.lines += s.lines
		m.size += s.size
		m.longestLine = max(m.longestLine, s.LongestLine)
	}
	m.streams = nil
	return err
}

func (m *merger) stats(passes int) Stats {
	stats := Stats{Lines: m.lines, Bytes: m.size, Passes: passes}
	for _, w := range m.workers {
		stats.Counts.Add(heap.Counts(w.Counts()))
		stats.Counts.Add(w.kernel.Counts())
	}
	return stats
}
