package check

import (
	"bytes"
	"math"

	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A worker checks one part at a time.
type worker struct {
	coder      *order.Coder
	shape      order.Shape
	maxCompare int // the greatest result of comparing a line with the next that counts as in order

	// Two lines are certainly in order if the Rise from one key to the next,
	// times direction, is at least minRise. direction is 1, or -1 if keys sort
	// in reverse.
	direction, minRise int32

	batch index.Batch
	keys  [8 * order.PrimaryKeySpace]byte
}

func newWorker(coder *order.Coder) *worker {
	w := &worker{coder: coder, shape: coder.Shape(), direction: 1, minRise: 1}
	if w.shape.Descending {
		w.direction = -1
	}
	if coder.Groups().IgnoresLaterLines() {
		w.maxCompare = -1
	} else if w.shape.InLine && w.shape.Tie == order.AreEqual {
		w.minRise = 0
	}
	return w
}

// A partResult says where the check of a part stopped, and why.
type partResult struct {
	size     int   // the size of the lines that are in order
	lines    int64 // their number
	disorder bool  // the next line is out of order
	suspect  bool  // the next line is suspect, and has not been compared
}

// check checks text up to the first line that is out of order or, if
// stopAtSuspect is set, suspect.
func (w *worker) check(text []byte, stopAtSuspect bool) (f partResult) {
	b := &w.batch
	var prev, prevKey []byte // the last line of the previous batch, and its key
	for f.size < len(text) && !f.suspect {
		b.FindLines(text, f.size, math.MaxInt, w.coder.Delimiter())
		keyText := text
		if w.shape.InLine {
			b.FindKeys(w.coder, text, nil, stopAtSuspect)
		} else {
			prevKey = append(w.keys[:0], prevKey...)
			keyText = b.FindKeys(w.coder, text, prevKey, stopAtSuspect)
		}
		f.suspect = b.StoppedAtSuspect
		if len(b.Lines) == 0 {
			break
		}
		if prev != nil {
			key := b.Keys[0].In(keyText)
			if !w.inOrder(prev, b.Lines[0].In(text), len(key), int32(bytes.Compare(key, prevKey))) {
				return partResult{size: f.size, lines: f.lines, disorder: true}
			}
		}
		if i := w.firstDisorder(text); i > 0 {
			return partResult{size: int(b.Lines[i].Start), lines: f.lines + int64(i), disorder: true}
		}
		last := len(b.Lines) - 1
		prev, prevKey = b.Lines[last].In(text), b.Keys[last].In(keyText)
		f.size = int(b.Lines[last].End) + 1
		f.lines += int64(len(b.Lines))
	}
	return f
}

// firstDisorder returns the position in the batch of the first line that is out
// of order, or 0 if there is none.
func (w *worker) firstDisorder(text []byte) int {
	b := &w.batch
	for i := 1; i < len(b.Comparisons); i++ {
		rise := b.Comparisons[i].Rise
		if rise*w.direction < w.minRise && !w.inOrder(b.Lines[i-1].In(text), b.Lines[i].In(text), b.Keys[i].Len(), rise) {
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
		return w.coder.Compare(a, b) <= w.maxCompare
	case w.shape.Tie == order.ByLine:
		return bytes.Compare(a, b) <= w.maxCompare
	}
	return w.coder.CompareTied(a, b) <= w.maxCompare
}
