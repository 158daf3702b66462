package job

import (
	"io"
	"slices"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/numbering"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A restoreWriter undoes the input layers on output: it passes text through each of its steps, and
// writes the result to dst. It is an emit.Packer, so the engine's workers can share that work.
type restoreWriter struct {
	dst     io.Writer
	steps   []format.Restorer
	buffer  []byte    // for Write
	scratch sync.Pool // of *[2][]byte, for the text between steps
}

// newRestoreWriter returns a restoreWriter, or dst itself if there are no steps.
func newRestoreWriter(dst io.Writer, steps []format.Restorer) io.Writer {
	if len(steps) == 0 {
		return dst
	}
	if next, ok := dst.(*restoreWriter); ok { // the workers can then do the steps of both
		return &restoreWriter{dst: next.dst, steps: slices.Concat(steps, next.steps)}
	}
	return &restoreWriter{dst: dst, steps: steps}
}

func (w *restoreWriter) Pack(dst, text []byte) []byte {
	if len(text) == 0 {
		return dst
	}
	intermediate, ok := w.scratch.Get().(*[2][]byte)
	if !ok {
		intermediate = new([2][]byte)
	}
	defer w.scratch.Put(intermediate)

	last := len(w.steps) - 1
	for last > 0 && isNoOp(w.steps[last]) {
		last--
	}
	for i, step := range w.steps[:last] {
		intermediate[i%2] = step.Restore(mem.Grow(intermediate[i%2][:0], len(text)), text)
		text = intermediate[i%2]
	}
	return w.steps[last].Restore(mem.Grow(dst, len(text)), text)
}

// PacksLines implements emit.LinePacker. It reports whether the only steps with any work to do are
// those of lineSteps.
func (w *restoreWriter) PacksLines() bool {
	cutter, keyedLines, others := w.lineSteps()
	busy := func(step format.Restorer) bool { return !isNoOp(step) }
	return (cutter.size > 0 || keyedLines != nil) && !slices.ContainsFunc(others, busy)
}

// lineSteps splits off the leading steps that can work on scattered lines: the one that cuts prefixes,
// and the one that takes the records out of keyed lines. Either may be absent.
func (w *restoreWriter) lineSteps() (cutter prefixCutter, keyedLines *format.KeyedLines, others []format.Restorer) {
	others = w.steps
	cutter, cuts := others[0].(prefixCutter)
	if cuts {
		others = others[1:]
	}
	if len(others) > 0 {
		if f, ok := others[0].(format.KeyedFormat); ok && f.KeyedLines() != nil {
			return cutter, f.KeyedLines(), others[1:]
		}
	}
	return cutter, nil, others
}

func (w *restoreWriter) PackLines(dst []byte, lines [][]byte) []byte {
	cutter, keyedLines, _ := w.lineSteps()
	if cutter.size > 0 {
		for i := range lines {
			lines[i] = lines[i][cutter.size:]
		}
	}
	if keyedLines != nil {
		return keyedLines.RestoreLines(dst, lines)
	}
	for _, line := range lines {
		dst = mem.AppendFixed(dst, line[:len(line)+1], mem.Slack)
	}
	return dst
}

// A prefixCutter is the output step that removes the prefixes by which a pass has sorted.
type prefixCutter struct {
	size      int
	delimiter byte
}

func (c prefixCutter) Restore(dst, lines []byte) []byte {
	return numbering.CutPrefixes(dst, lines, c.size, c.delimiter)
}

func isNoOp(step format.Restorer) bool {
	reporter, ok := step.(format.NoOpReporter)
	return ok && reporter.IsNoOp()
}

func (w *restoreWriter) WritePacked(packed []byte) error {
	_, err := w.dst.Write(packed)
	return err
}

// longText is the size from which Write tries not to copy a text.
const longText = 1 << 20

func (w *restoreWriter) Write(text []byte) (int, error) {
	write := w.packAndWrite
	if len(text) > longText && w.restoresOnlyKeyedLines() {
		write = w.writeLongLines
	}
	if err := write(text); err != nil {
		return 0, err
	}
	return len(text), nil
}

// restoresOnlyKeyedLines reports whether the text consists of keyed lines, whose records need no further step.
func (w *restoreWriter) restoresOnlyKeyedLines() bool {
	_, keyedLines, _ := w.lineSteps()
	return keyedLines != nil && w.PacksLines()
}

func (w *restoreWriter) packAndWrite(text []byte) error {
	w.buffer = w.Pack(w.buffer[:0], text)
	return w.WritePacked(w.buffer)
}

// writeLongLines is like packAndWrite for keyed lines, but writes a long record straight from its line.
func (w *restoreWriter) writeLongLines(text []byte) error {
	cutter, keyedLines, _ := w.lineSteps()
	written, end := 0, 0
	for line := range scan.Lines(text, keyed.Delimiter) {
		start := end
		end += len(line) + 1
		if len(line) <= longText {
			continue
		}
		parts, ok := keyedLines.SplitRestored(line[cutter.size:])
		if !ok {
			continue
		}
		if err := w.packAndWrite(text[written:start]); err != nil {
			return err
		}
		for _, part := range parts {
			if err := w.WritePacked(part); err != nil {
				return err
			}
		}
		written = end
	}
	return w.packAndWrite(text[written:])
}

// Isolated implements emit.IsolatedWriter. Only the destination matters, because the steps have
// already run by the time that packed text is written.
func (w *restoreWriter) Isolated() bool { return emit.Isolated(w.dst) }
