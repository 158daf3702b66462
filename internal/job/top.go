package job

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/merge"
)

// A top is how Sort finds the first N lines in memory that follows N. It holds the
// best lines so far, as a run, and the Nth of them is the cutoff of its filter.
// Whenever as many bytes have passed as it holds, they are sorted and merged in,
// so the time stays linear even if every line passes. If N proves too large for
// memory, the best lines become the first run of an ordinary sort.
type top struct {
	filter
	buffer []byte // for the window on each input
	best   []byte
}

// filterBatch is each worker's part of the window.
const filterBatch = 256 << 10

func newTop(j *job) *top {
	t := new(top)
	t.pool, t.coders = j.startWorkers()
	parts := len(t.coders)
	if t.coders[0].Plain() {
		parts = 1 // without keys to make, filtering costs less than moving the text to another core
	}
	t.parts = make([][]byte, parts)
	t.buffer = make([]byte, parts*filterBatch)
	return t
}

// readTop is the reading of one input through the filter.
func (s *sorting) readTop(ctx context.Context) error {
	v := s.top
	window := lineio.NewWindow(s.stream, v.coders[0].Delimiter(), v.buffer, 1)
	for ; !window.Ended(); window.Consume(len(window.Lines())) {
		if err := window.Fill(ctx); err != nil {
			return wrapReadError(ctx, s.stream.Name, err)
		}
		parts, err := v.pass(ctx, window.Lines())
		for _, part := range parts {
			if err == nil && len(part) > 0 {
				err = s.fill(ctx, bytes.NewReader(part))
			}
		}
		if err != nil {
			return err
		}
		if !s.spilled && s.builder.Len() >= max(len(v.best), filterBatch/8) {
			if err := s.refine(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// refine merges the lines that have passed into the best, which are s.runs[0].
func (s *sorting) refine(ctx context.Context) error {
	v := s.top
	coder := s.top.coders[0]
	longest := s.builder.LongestLine()
	// The old and new best and the batch, twice, are all in memory for a moment,
	// and as much again may await the garbage collector.
	if size := int64(len(v.best) + s.builder.Len()); size > 4*filterBatch && size > limits.Budget(s.options.Memory)/12 {
		return s.spill(ctx)
	}
	batch := bytes.NewBuffer(make([]byte, 0, s.builder.Len()))
	if err := s.flush(ctx, batch); err != nil {
		return err
	}
	best := bytes.NewBuffer(make([]byte, 0, len(v.best)+batch.Len()))
	limit := s.limit(best)
	limit.left = max(limit.left, 1) // even for no lines, there must be a cutoff
	stats, err := merge.Merge(ctx, limit, append(s.runs, memoryRun(batch.Bytes(), longest)),
		merge.Options{Order: s.order, Heap: s.options.MergeHeap, Memory: 1, Workers: s.options.Parallel})
	s.stats.Merge.Counts.Add(stats.Counts)
	if err != nil && err != errEnough {
		return err
	}
	if len(s.runs) > 0 {
		longest = max(longest, s.runs[0].LongestLine)
	}
	v.best = best.Bytes()
	s.runs = []merge.Source{memoryRun(best.Bytes(), longest)}
	if limit.left == 0 {
		start, end := lineio.Around(v.best, len(v.best)-1, coder.Delimiter())
		line := v.best[start:end]
		if coder.Repeats() == order.Count {
			_, line = emit.CutCount(line)
		}
		v.cutoff = new(order.Keyed)
		coder.Load(v.cutoff, line)
	}
	return nil
}

// errEnough stops the engine once the first N lines are written.
var errEnough = errors.New("enough lines")

type limitWriter struct {
	dst       io.Writer
	delimiter byte
	left      int64
}

func (j *job) limit(dst io.Writer) *limitWriter {
	return &limitWriter{dst, order.NewCoder(j.order).Delimiter(), max(j.options.Top, 0)}
}

func (w *limitWriter) Write(p []byte) (int, error) {
	if lines := int64(bytes.Count(p, []byte{w.delimiter})); lines < w.left {
		w.left -= lines
		return w.dst.Write(p)
	}
	rest := p
	for ; w.left > 0; w.left-- {
		_, rest = lineio.Cut(rest, w.delimiter)
	}
	n, err := w.dst.Write(p[:len(p)-len(rest)])
	return n, cmp.Or(err, errEnough)
}
