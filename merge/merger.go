package merge

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A merger merges one batch of sources after another, reusing its buffers.
type merger struct {
	pool     *parallel.Pool
	workers  []*worker
	queue    *emit.Queue
	memory   int64
	progress func(bytes int)

	cutter      *cutter
	allRuns     bool // every source is a run, and so is known to be sorted
	streams     []*stream
	longestLine int // an upper bound on the length of lines in the latest batch
	lines, size int64

	// State that one round leaves to the next.
	pending     emit.Group // the last group, to which the next round may add lines
	boundStream *stream    // the stream that set the round's bound, whose lines were written last
	boundLine   []byte     // holds a copy of that bound
}

// startWorkers gives m its workers and its memory. It must be called before merge.
func (m *merger) startWorkers(o *order.Order, kind heap.Kind, pool *parallel.Pool, memory int64) {
	m.pool = pool
	m.queue = emit.NewQueue(pool)
	m.memory = memory
	for range pool.Size() {
		m.workers = append(m.workers, newWorker(o, kind))
	}
	m.cutter = newCutter(pool, m.workers, kind, memory)
}

// makesKeys reports whether keys are built in a buffer of their own, instead of
// being substrings of their lines.
func (m *merger) makesKeys() bool { return !m.workers[0].comparer.Shape().InLine }

func (m *merger) merge(ctx context.Context, dst io.Writer, srcs []Source) (err error) {
	defer func() { err = cmp.Or(err, m.closeStreams()) }()
	if err := m.open(srcs); err != nil {
		return err
	}
	sizes := planBuffers(srcs, m.bufferMemory(), len(m.workers), m.makesKeys())
	region, err := m.mapBuffers(ctx, sizes)
	if err != nil {
		return err
	}
	defer mem.Unmap(region)
	defer m.countStreams()

	return parallel.Guard(func() error {
		for {
			if err := m.fill(ctx); err != nil {
				return err
			}
			if slices.ContainsFunc(m.streams, (*stream).atSuspect) {
				continue // the next fill starts that stream's validation
			}
			if last, err := m.round(ctx, dst); last || err != nil {
				return err
			}
			m.lengthenKeysIfTied()
		}
	})
}

// open opens srcs as m.streams, unless it has done so already.
func (m *merger) open(srcs []Source) error {
	for _, src := range srcs[len(m.streams):] {
		r, err := src.Open()
		if err != nil {
			return err
		}
		if r == nil {
			return errors.New("merge: a Source's Open returned nil")
		}
		m.streams = append(m.streams, &stream{Source: src, reader: r})
	}
	return nil
}

// countStreams adds what the streams have read to m's totals, and sets
// m.longestLine.
func (m *merger) countStreams() {
	m.longestLine = 0
	for _, s := range m.streams {
		if !s.Run {
			m.lines += s.index.Lines
			m.size += s.dropped + int64(s.index.End())
		}
		m.longestLine = max(m.longestLine, s.LongestLine)
	}
}

func (m *merger) closeStreams() (err error) {
	for _, s := range m.streams {
		err = cmp.Or(err, s.reader.Close())
		*s = stream{} // a worker's heap still points into it, and would keep its reader's buffers alive
	}
	m.streams = nil
	m.boundStream = nil
	return err
}

func (m *merger) stats(passes int) Stats {
	stats := Stats{Lines: m.lines, Bytes: m.size, Passes: passes, Counts: m.cutter.kernel.Counts()}
	for _, w := range m.workers {
		stats.Counts.Add(heap.Counts(w.Counts()))
	}
	return stats
}
