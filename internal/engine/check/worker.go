package check

import (
	"bytes"
	"math"

	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A worker checks one part at a time.
type worker struct {
	coder   *order.Coder
	shape   order.Shape
	allowed int // the greatest result of comparing a line with the next that is in order

	// Lines are sure to be in order if the rise of their keys, times the direction, is so much.
	direction, leastRise int32

	batch index.Batch
	keys  [8 * order.PrimaryKeySpace]byte
}

func newWorker(coder *order.Coder) *worker {
	w := &worker{coder: coder, shape: coder.Shape(), direction: 1, leastRise: 1}
	if w.shape.Descending {
		w.direction = -1
	}
	if coder.Groups().IgnoresLaterLines() {
		w.allowed = -1
	} else if w.shape.InLine && w.shape.Tie == order.AreEqual {
		w.leastRise = 0
	}
	return w
}

// A finding is where the check of some text has stopped, and why.
type finding struct {
	size     int   // of the lines that are in order
	lines    int64 // how many those are
	disorder bool  // the next is not
	unusual  bool  // the next has not been compared
}

// check goes through text up to the first line that is out of order, or if wary, unusual.
func (w *worker) check(text []byte, wary bool) (f finding) {
	b := &w.batch
	var above, aboveKey []byte // the last line of the batch before
	for f.size < len(text) && !f.unusual {
		b.FindLines(text, f.size, math.MaxInt, w.coder.Delimiter())
		keyText := text
		if w.shape.InLine {
			b.FindKeys(w.coder, text, nil, wary)
		} else {
			aboveKey = append(w.keys[:0], aboveKey...)
			keyText = b.FindKeys(w.coder, text, aboveKey, wary)
		}
		f.unusual = b.StoppedAtSuspect
		if len(b.Lines) == 0 {
			break
		}
		if above != nil {
			key := b.Keys[0].In(keyText)
			if !w.inOrder(above, b.Lines[0].In(text), len(key), int32(bytes.Compare(key, aboveKey))) {
				return finding{size: f.size, lines: f.lines, disorder: true}
			}
		}
		if i := w.firstDisorder(text); i > 0 {
			return finding{size: int(b.Lines[i].Start), lines: f.lines + int64(i), disorder: true}
		}
		last := len(b.Lines) - 1
		above, aboveKey = b.Lines[last].In(text), b.Keys[last].In(keyText)
		f.size = int(b.Lines[last].End) + 1
		f.lines += int64(len(b.Lines))
	}
	return f
}

// firstDisorder returns the first line of the batch that must not follow the one before, or 0.
func (w *worker) firstDisorder(text []byte) int {
	b := &w.batch
	for i := 1; i < len(b.Steps); i++ {
		rise := b.Steps[i].Rise
		if rise*w.direction < w.leastRise && !w.inOrder(b.Lines[i-1].In(text), b.Lines[i].In(text), b.Keys[i].Len(), rise) {
			return i
		}
	}
	return 0
}

// inOrder reports whether line b may follow line a, given the rise from a's key to b's.
func (w *worker) inOrder(a, b []byte, keySize int, rise int32) bool {
	switch {
	case rise != 0:
		return rise*w.direction > 0
	case !w.shape.InLine && keySize == order.MaxKey:
		return w.coder.Compare(a, b) <= w.allowed
	case w.shape.Tie == order.ByLine:
		return bytes.Compare(a, b) <= w.allowed
	}
	return w.coder.CompareTied(a, b) <= w.allowed
}
