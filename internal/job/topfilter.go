package job

import (
	"bytes"
	"context"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A topFilter drops the lines that sort after a cutoff line, and so cannot be among the first N.
type topFilter struct {
	pool   *parallel.Pool
	coders []*order.Coder
	cutoff *order.LineWithKey // nil to keep all lines
	parts  [][]byte           // the lines that were kept, for each part of the text
	lines  atomic.Int64
	bytes  int64
}

// setCutoff makes the last line of a sorted run the cutoff.
func (f *topFilter) setCutoff(run []byte) {
	coder := f.coders[0]
	start, end := lineio.LineBounds(run, len(run)-1, coder.Delimiter())
	line := run[start:end]
	if coder.Groups().Counted() {
		_, line = emit.CutCount(line)
	}
	f.cutoff = new(order.LineWithKey)
	coder.Load(f.cutoff, line)
}

// apply filters text in parallel, and returns the lines that it keeps, in their original order.
// They are divided into parts, which are valid until the next call.
func (f *topFilter) apply(ctx context.Context, text []byte) ([][]byte, error) {
	f.bytes += int64(len(text))
	cut := func(i int) int {
		at := len(text) / len(f.parts) * i
		if i == len(f.parts) {
			at = len(text)
		}
		return scan.LastIndex(text[:at], f.coders[0].Delimiter()) + 1
	}
	return f.parts, f.pool.Each(ctx, len(f.parts), func(worker, i int) error {
		f.parts[i] = f.applyToPart(f.coders[worker], f.parts[i][:0], text[cut(i):cut(i+1)])
		return nil
	})
}

func (f *topFilter) applyToPart(coder *order.Coder, dst, text []byte) []byte {
	f.lines.Add(int64(bytes.Count(text, []byte{coder.Delimiter()})))
	if f.cutoff == nil {
		return append(mem.Grow(dst, len(text)), text...)
	}
	// A line that equals the cutoff would be written after it, so it is needed only if lines are
	// counted.
	maxComparison := -1
	if coder.Groups().Counted() {
		maxComparison = 0
	}
	var keyed order.LineWithKey
	cutoffWord := order.Word(f.cutoff.Key, 0)
	for line := range scan.Lines(text, coder.Delimiter()) {
		coder.Load(&keyed, line)
		if order.Word(keyed.Key, 0) <= cutoffWord && coder.CompareLoaded(&keyed, f.cutoff) <= maxComparison {
			dst = append(mem.Grow(dst, len(line)+1), line[:len(line)+1]...)
		}
	}
	return dst
}
