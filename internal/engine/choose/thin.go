package choose

import (
	"io"
	"math"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Writer sees its lines one at a time, on one core. Under many rules, though, only the first few
// lines of a group and its last line can matter. Each of the engine's workers can drop the remaining
// lines from its own batch before it copies the batch. This is called thinning.

// ForEngine returns the writer to give to the engine. It is w, with thinning added if the rule allows it.
func (w *Writer) ForEngine() io.Writer {
	if w.layout.Counted || w.rule.leadingLines() == math.MaxInt64 {
		return w
	}
	return thinningWriter{w}
}

// leadingLines returns how many lines at the start of a group can affect the output.
func (r *Rule) leadingLines() int64 {
	const toShowRepeats = 2
	lines := r.Limit
	switch {
	case r.Count:
		return math.MaxInt64
	case r.OneLine:
		lines = 1
	}
	if r.Repeated || r.Single {
		return max(lines, toShowRepeats)
	}
	return lines
}

// A thinningWriter thins lines in the methods of emit.Packer and emit.LinePacker. The engine calls those
// on all workers, and otherwise uses them for work such as compression.
type thinningWriter struct{ *Writer }

func (w thinningWriter) PacksLines() bool { return true }

func (w thinningWriter) PackLines(dst []byte, lines [][]byte) []byte {
	t := w.thinners.Get().(*thinner)
	defer w.thinners.Put(t)
	if t.batchesToSkip > 0 {
		t.batchesToSkip--
		for _, line := range lines {
			dst = mem.AppendFixed(dst, line[:len(line)+1], mem.Slack)
		}
		return dst
	}
	dst, kept := w.thin(t, dst, lines)
	if kept > len(lines)/2 { // the Writer makes the keys of these lines again, so thinning has cost more than it saved
		const pause = 15
		t.batchesToSkip = pause
	}
	return dst
}

// thin appends the lines that may affect the output, and returns their number.
func (w thinningWriter) thin(t *thinner, dst []byte, lines [][]byte) (_ []byte, kept int) {
	leading := w.rule.leadingLines()
	size := int64(0) // how many lines of the current group have been seen
	for i, line := range lines {
		size++
		if i == 0 {
			t.coder.Load(&t.keys[0], line[:len(line)-w.layout.Suffix])
		}
		endsGroup := true
		if i+1 < len(lines) {
			next := lines[i+1]
			t.coder.Load(&t.keys[(i+1)%2], next[:len(next)-w.layout.Suffix])
			endsGroup = t.coder.CompareLoaded(&t.keys[0], &t.keys[1]) != 0
		}
		if size <= leading || endsGroup && w.rule.Last {
			dst = mem.AppendFixed(dst, line[:len(line)+1], mem.Slack)
			kept++
		}
		if endsGroup {
			size = 0
		}
	}
	return dst, kept
}

func (w thinningWriter) Pack(dst, text []byte) []byte {
	dst = mem.Grow(dst, len(text))
	batch := make([][]byte, 0, emit.LineBatch)
	for line := range scan.Lines(text, w.coder.Delimiter()) {
		if len(batch) == cap(batch) {
			dst, batch = w.PackLines(dst, batch), batch[:0]
		}
		batch = append(batch, line)
	}
	return w.PackLines(dst, batch)
}

func (w thinningWriter) WritePacked(packed []byte) error {
	_, err := w.Write(packed)
	return err
}

// A thinner holds the buffers for thinning on one goroutine.
type thinner struct {
	coder *order.Coder
	keys  [2]order.LineWithKey // of two adjacent lines

	batchesToSkip int // how many calls of PackLines will keep all their lines without looking at them
}
