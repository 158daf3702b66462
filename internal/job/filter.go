package job

import (
	"bytes"
	"context"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A filter passes only the lines that could displace a given one, the cutoff.
type filter struct {
	pool   *parallel.Pool
	coders []*order.Coder
	cutoff *order.Keyed // nil to pass all
	parts  [][]byte     // what has passed, of each worker's part
	lines  atomic.Int64
	bytes  int64
}

// pass returns the lines of text that pass, in order and in parts that are valid
// until the next call.
func (v *filter) pass(ctx context.Context, text []byte) ([][]byte, error) {
	v.bytes += int64(len(text))
	cut := func(i int) int {
		at := len(text) / len(v.parts) * i
		if i == len(v.parts) {
			at = len(text)
		}
		return scan.LastIndex(text[:at], v.coders[0].Delimiter()) + 1
	}
	return v.parts, v.pool.Each(ctx, len(v.parts), func(worker, i int) error {
		v.parts[i] = v.passPart(v.coders[worker], v.parts[i][:0], text[cut(i):cut(i+1)])
		return nil
	})
}

func (v *filter) passPart(coder *order.Coder, dst, text []byte) []byte {
	v.lines.Add(int64(bytes.Count(text, []byte{coder.Delimiter()})))
	if v.cutoff == nil {
		return append(mem.Grow(dst, len(text)), text...)
	}
	// A line equal to the cutoff comes after it, and matters only to its count.
	worst := -1
	if coder.Repeats() == order.Count {
		worst = 0
	}
	var keyed order.Keyed
	cutoffWord := order.Word(v.cutoff.Key, 0)
	for line := range scan.Lines(text, coder.Delimiter()) {
		coder.Load(&keyed, line)
		if order.Word(keyed.Key, 0) <= cutoffWord && coder.CompareKeyed(&keyed, v.cutoff) <= worst {
			dst = append(mem.Grow(dst, len(line)+1), line[:len(line)+1]...)
		}
	}
	return dst
}
