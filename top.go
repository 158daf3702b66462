package smoothsort

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math"

	"github.com/smoothsort/smoothsort/internal/emit"
	"github.com/smoothsort/smoothsort/internal/limits"
	"github.com/smoothsort/smoothsort/internal/lineio"
	"github.com/smoothsort/smoothsort/internal/mem"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/scan"
	"github.com/smoothsort/smoothsort/merge"
)

// A sieve is how Sort finds the first N lines in memory that follows N. It holds
// the best lines so far, as a run, and passes on only lines that could displace
// one. Whenever as many bytes have passed as it holds, they are sorted and merged
// in, so the time stays linear even if every line passes. If N proves too large
// for memory, the best lines become the first run of an ordinary sort.
type sieve struct {
	coder        *order.Coder
	buffer       []byte // for the window on each input
	best         []byte
	bar          *order.Keyed // the Nth line, once there are that many
	lines, bytes int64
}

const sieveBatch = 256 << 10

func newSieve(j *job) *sieve {
	return &sieve{coder: order.NewCoder(j.order), buffer: make([]byte, sieveBatch)}
}

// pass appends the lines of text that could be among the first.
func (v *sieve) pass(dst, text []byte) []byte {
	v.bytes += int64(len(text))
	// A line equal to the bar comes after it, and matters only to its count.
	worst := -1
	if v.coder.Repeats() == order.Count {
		worst = 0
	}
	var keyed order.Keyed
	barWord := uint64(math.MaxUint64)
	if v.bar != nil {
		barWord = order.Word(v.bar.Key, 0)
	}
	for line := range scan.Lines(text, v.coder.Delimiter()) {
		v.lines++
		if v.coder.Load(&keyed, line); order.Word(keyed.Key, 0) > barWord {
			continue
		}
		if v.bar == nil || v.coder.CompareKeyed(&keyed, v.bar) <= worst {
			dst = append(mem.Grow(dst, len(line)+1), line[:len(line)+1]...)
		}
	}
	return dst
}

// readTop is the reading of one input through the sieve.
func (s *sorting) readTop(ctx context.Context) error {
	v := s.sieve
	window := lineio.NewWindow(s.stream, v.coder.Delimiter(), v.buffer, 1)
	for passed := []byte(nil); !window.Ended(); window.Consume(len(window.Lines())) {
		if err := window.Fill(ctx); err != nil {
			return blame(ctx, s.stream.Name, err)
		}
		passed = v.pass(passed[:0], window.Lines())
		if err := s.fill(ctx, bytes.NewReader(passed)); err != nil {
			return err
		}
		if !s.spilled && s.builder.Len() >= max(len(v.best), sieveBatch) {
			if err := s.refine(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// refine merges the lines that have passed into the best, which are s.runs[0].
func (s *sorting) refine(ctx context.Context) error {
	v, longest := s.sieve, s.builder.LongestLine()
	// The old and new best and the batch, twice, are all in memory for a moment,
	// and as much again may await the garbage collector.
	if size := int64(len(v.best) + s.builder.Len()); size > 4*sieveBatch && size > limits.Budget(s.options.Memory)/12 {
		return s.spill(ctx)
	}
	batch := bytes.NewBuffer(make([]byte, 0, s.builder.Len()))
	if err := s.flush(ctx, batch); err != nil {
		return err
	}
	best := bytes.NewBuffer(make([]byte, 0, len(v.best)+batch.Len()))
	limit := s.limit(best)
	limit.left = max(limit.left, 1) // even for no lines, there must be a bar
	stats, err := merge.Merge(ctx, limit, append(s.runs, memoryRun(batch.Bytes(), longest)),
		merge.Options{Order: s.order, Heap: s.options.MergeHeap, Memory: 1, Workers: s.options.Parallel})
	if s.stats.Merge.Counts.Add(stats.Counts); err != nil && err != errEnough {
		return err
	}
	if len(s.runs) > 0 {
		longest = max(longest, s.runs[0].LongestLine)
	}
	v.best, s.runs = best.Bytes(), []merge.Source{memoryRun(best.Bytes(), longest)}
	if limit.left == 0 {
		start, end := lineio.Around(v.best, len(v.best)-1, v.coder.Delimiter())
		line := v.best[start:end]
		if v.coder.Repeats() == order.Count {
			_, line = emit.CutCount(line)
		}
		v.bar = new(order.Keyed)
		v.coder.Load(v.bar, line)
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
