package merge

import (
	"context"
	"math"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/index"
)

// fill reads and indexes more lines for the streams that need them. Normally
// one worker does both for a stream, while its text is in the cache. If the
// streams do not divide evenly among the workers, the indexing of the remainder
// is split into parts, so that no worker is idle.
func (m *merger) fill(ctx context.Context) error {
	const manyPerWorker = 4 // with more streams than this for each worker, the remainder hardly matters
	toFill := slices.DeleteFunc(slices.Clone(m.streams), func(s *stream) bool { return !s.needsFill() })
	shared := len(toFill) % len(m.workers)
	if len(toFill) > manyPerWorker*len(m.workers) {
		shared = 0
	}
	fewIdle := 2*len(toFill) >= len(m.workers) // then using an outline saves more than splitting would
	err := m.readWhileFlushing(ctx, toFill, func(worker, i int) error {
		s, c := toFill[i], m.workers[worker].comparer
		s.parts = s.parts[:0]
		if s.outlined != nil && fewIdle {
			return s.readOutlined(ctx, m.workers[worker])
		}
		if err := s.read(ctx, c.Delimiter()); err != nil {
			return err
		}
		if i < shared {
			s.parts = s.index.Split(c, s.parts, 2*len(m.workers))
		}
		if len(s.parts) == 0 {
			s.index.Extend(c, math.MaxInt)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return m.indexParts(ctx, toFill[:shared])
}

// readWhileFlushing calls read for each of the streams in parallel, while one
// worker writes the remaining output of the previous round. If a read may
// block, the output is written first, so that a write error is reported without
// waiting for input.
func (m *merger) readWhileFlushing(ctx context.Context, streams []*stream, read func(worker, i int) error) error {
	if !m.queue.NeedsFlush() || slices.ContainsFunc(streams, (*stream).stalled) {
		if err := m.queue.Flush(); err != nil {
			return err
		}
		return m.pool.Each(ctx, len(streams), read)
	}
	return m.pool.Each(ctx, 1+len(streams), func(worker, task int) error {
		if task == 0 {
			return m.queue.Flush()
		}
		return read(worker, task-1)
	})
}

// indexParts indexes the parts of the streams on all workers, and joins them to
// each stream's index.
func (m *merger) indexParts(ctx context.Context, streams []*stream) error {
	var parts []*index.Part
	for _, s := range streams {
		for i := range s.parts {
			parts = append(parts, &s.parts[i])
		}
	}
	if parts == nil {
		return nil
	}
	err := m.pool.Each(ctx, len(parts), func(worker, i int) error {
		parts[i].Extend(m.workers[worker].comparer)
		return nil
	})
	if err != nil {
		return err
	}
	return m.pool.Each(ctx, len(streams), func(worker, i int) error {
		streams[i].index.Join(m.workers[worker].comparer, streams[i].parts)
		return nil
	})
}

// lengthenKeysIfTied switches to longer keys if the current ones often tie, and
// then rewinds the indexes so that the unmerged lines get new keys.
func (m *merger) lengthenKeysIfTied() {
	if !slices.ContainsFunc(m.workers, func(w *worker) bool { return w.comparer.OftenTied() }) {
		return
	}
	for _, w := range m.workers {
		if !w.comparer.ExtendPrimaryKey() {
			return
		}
	}
	for _, s := range m.streams {
		s.drop()
		s.index.Rewind(m.workers[0].comparer)
	}
}
