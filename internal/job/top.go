package job

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/merge"
)

// A topSorter finds the first N lines for Options.Top, in memory proportional to N.
//
// It holds the best lines so far as a sorted run, and the Nth of them is the cutoff of its filter.
// Lines that pass the filter collect in the builder. Once they are as large as the best lines, they
// are sorted and merged in, so the time stays linear even if every line passes. If N lines prove
// too large for memory, the best lines become the first run of an ordinary sort.
type topSorter struct {
	*sorter
	top    int64 // N, as in Options.Top
	filter topFilter
	buffer []byte // for the window on each input
	best   []byte // the text of runs[0], until a run is spilled
}

// filterPartSize is how many bytes of the window each worker filters.
const filterPartSize = 256 << 10

// sortTop is like sorter.run, but consume may get only the first top lines.
func (j *job) sortTop(ctx context.Context, o *order.Order, top int64, src io.Reader, consume consumer, tally *Stats) error {
	// Half of the budget is for the best lines.
	t := &topSorter{sorter: newSorter(j, o, remainingBudget(j.options.Memory, j.options.Memory/2), false, tally), top: top}
	t.filter.pool, t.filter.coders = j.startWorkers(o)
	defer t.filter.pool.Close()
	parts := len(t.filter.coders)
	if t.filter.coders[0].Plain() {
		parts = 1 // without keys to make, filtering costs less than moving the text to another core
	}
	t.filter.parts = make([][]byte, parts)
	t.buffer = make([]byte, parts*filterPartSize)

	err := t.run(ctx, src, t.read, consume)
	tally.Lines = t.filter.lines.Load()
	tally.Bytes = t.filter.bytes
	return err
}

// read adds the lines of src that pass the filter to the builder.
func (t *topSorter) read(ctx context.Context, src io.Reader) error {
	window := lineio.NewWindow(src, t.spec.Delimiter(), t.buffer, 1)
	for !window.Ended() {
		if err := window.Fill(ctx); err != nil {
			return t.nameInput(err)
		}
		if err := t.addLines(ctx, window.Lines()); err != nil {
			return err
		}
		window.Consume(len(window.Lines()))
	}
	return nil
}

func (t *topSorter) addLines(ctx context.Context, lines []byte) error {
	parts, err := t.filter.apply(ctx, lines)
	if err != nil {
		return err
	}
	for _, part := range parts {
		if err := t.fill(ctx, bytes.NewReader(part)); err != nil {
			return err
		}
	}
	const minBatchSize = filterPartSize / 8 // a smaller batch is not worth a sort and a merge
	if t.spilled || t.builder.Len() < max(len(t.best), minBatchSize) {
		return nil
	}
	// The old best lines, the new best lines and two copies of the batch are all in memory for a
	// moment, and as much again may await the garbage collector.
	const copies = 12
	size := int64(len(t.best) + t.builder.Len())
	if size > 2*filterPartSize && size > limits.Budget(t.options.Memory)/copies {
		t.freeGarbage()
		defer t.freeGarbage() // the builder frees the buffers with which it sorts this first run
		return t.spill(ctx)
	}
	return t.mergeIntoBest(ctx)
}

// mergeIntoBest sorts the lines in the builder, merges them into the best lines, and keeps the
// first N.
func (t *topSorter) mergeIntoBest(ctx context.Context) error {
	longest := t.builder.LongestLine()
	batch := bytes.NewBuffer(make([]byte, 0, t.builder.Len()))
	if err := t.flush(ctx, batch); err != nil {
		return err
	}
	best := bytes.NewBuffer(make([]byte, 0, len(t.best)+batch.Len()))
	// At least one line is kept even if none is wanted, so that there is a cutoff.
	limit := &limitWriter{dst: best, delimiter: t.spec.Delimiter(), left: max(t.top, 1)}
	sources := append(t.runs, memoryRun(batch.Bytes(), longest))
	stats, err := merge.Merge(ctx, limit, sources, merge.Options{Order: t.sortOrder, Heap: t.options.MergeHeap, Memory: 1, Workers: t.options.Parallel})
	t.stats.Merge.Counts.Add(stats.Counts)
	if err != nil && err != errLimitReached {
		return err
	}
	longest = max(longest, sources[0].LongestLine)
	t.best = best.Bytes()
	t.runs = []merge.Source{memoryRun(t.best, longest)}
	if limit.left == 0 {
		t.filter.setCutoff(t.best)
	}
	return nil
}

// errLimitReached stops the engine once the first N lines are written.
var errLimitReached = errors.New("enough lines")

// A limitWriter passes on a given number of lines, and then fails with errLimitReached.
type limitWriter struct {
	dst         io.Writer
	delimiter   byte
	left        int64
	discardRest bool // drop further lines instead of failing
}

// limitLines returns a writer that takes only the first top lines. top is as in Options.Top.
func (j *job) limitLines(dst io.Writer, top int64) io.Writer {
	if top == 0 {
		return dst
	}
	// A merge finds the footers only at the end of its inputs, so it must not be stopped early.
	discardRest := j.options.Footer > 0 || j.options.FooterPrefix != ""
	return &limitWriter{dst, j.spec.Delimiter(), max(top, 0), discardRest}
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
	if err == nil && w.discardRest {
		return len(p), nil
	}
	return n, cmp.Or(err, errLimitReached)
}
