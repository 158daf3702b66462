// Package choose decides which lines of each group are written. It works on the engine's sorted
// output, where the lines of a group are adjacent, and holds at most one of them back. A group may
// therefore be of any size.
package choose

import (
	"bytes"
	"errors"
	"io"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Rule says which groups are kept, and what is written for each of them.
type Rule struct {
	Repeated   bool         // keep only the groups that have several lines
	Single     bool         // keep only the groups that have one line
	References []*Reference // keep only the groups that all of these allow

	Limit   int64 // the most lines to write for a group
	OneLine bool  // write one line for each group, which is the first unless Last is set
	Last    bool
	Count   bool // start that line with the size of its group
}

// A LineLayout describes the lines that a Writer is given.
type LineLayout struct {
	Order *order.Order // an order.GroupOrder, for the lines without their count and suffix

	// Counted means that each line starts with a count, and stands for a whole group of that size.
	Counted bool
	// Suffix is the number of bytes at the end of each line that are not part of it for Order.
	Suffix int
	// MayBeUnsorted means that the lines come from a merge, whose inputs may not be in order.
	MayBeUnsorted bool
}

// ErrUnsorted means that an input of a merge was not sorted. The lines of a group are then not adjacent,
// and a Reference, which only reads forward, cannot look up an earlier group.
var ErrUnsorted = errors.New("an input is not sorted by these keys, or has its missing values in another order than that of their text, " +
	"so a merge cannot find its groups; leave out -m")

// A Writer takes whole sorted lines, and passes on those that a Rule keeps. Close must be called after
// the last line.
type Writer struct {
	dst    io.Writer
	rule   Rule
	layout LineLayout
	coder  *order.Coder
	out    []byte

	// The current group. During Write, first and held may point into the caller's text. Before Write
	// returns, it copies them to firstBuffer and heldBuffer.
	first                   *order.LineWithKey // its first line
	size                    int64              // how many lines it has so far; 0 before the first group
	allowed                 bool               // the References allow it
	held                    []byte             // the line that waits for a decision, with its suffix and delimiter, or nil
	firstBuffer, heldBuffer []byte

	next *order.LineWithKey // the line that is compared with first

	thinners sync.Pool // of *thinner
}

// NewWriter returns a Writer that writes to dst.
func NewWriter(dst io.Writer, rule Rule, layout LineLayout) *Writer {
	rule.OneLine = rule.OneLine || rule.Single
	w := &Writer{dst: dst, rule: rule, layout: layout, coder: order.NewCoder(layout.Order), first: new(order.LineWithKey), next: new(order.LineWithKey)}
	w.thinners.New = func() any { return &thinner{coder: order.NewCoder(layout.Order)} }
	return w
}

func (w *Writer) Write(text []byte) (int, error) {
	w.out = w.out[:0]
	for line := range scan.Lines(text, w.coder.Delimiter()) {
		count := int64(1)
		if w.layout.Counted {
			count, line = emit.CutCount(line)
		}
		if err := w.findGroup(line[:len(line)-w.layout.Suffix]); err != nil {
			return 0, err
		}
		w.size += count
		if w.allowed {
			w.add(line[:len(line)+1], w.size == count)
		}
	}
	w.saveFirstAndHeld()
	if _, err := w.dst.Write(w.out); err != nil {
		return 0, err
	}
	return len(text), nil
}

// findGroup ends the current group and starts a new one, unless line belongs to the current group.
func (w *Writer) findGroup(line []byte) (err error) {
	if w.size > 0 && bytes.Equal(line, w.first.Line) { // an identical line is in the same group, so its key is not needed
		return nil
	}
	w.coder.Load(w.next, line)
	if w.size > 0 {
		comparison := w.coder.CompareLoaded(w.first, w.next)
		if comparison == 0 {
			return nil
		}
		if comparison > 0 && w.layout.MayBeUnsorted {
			return ErrUnsorted
		}
	}
	w.endGroup()
	w.first, w.next = w.next, w.first
	w.allowed = true
	for _, r := range w.rule.References {
		if w.allowed, err = r.allows(w.coder, w.first); !w.allowed {
			break
		}
	}
	return err
}

// add writes, holds or drops the latest line of the current group.
func (w *Writer) add(line []byte, isFirst bool) {
	switch {
	case w.rule.OneLine:
		if isFirst || w.rule.Last {
			w.held = line
		}
	case w.size > w.rule.Limit:
		w.writeHeld()
	case isFirst && w.rule.Repeated:
		w.held = line // only a second line can show that the group is kept
	default:
		w.writeHeld()
		w.write(line)
	}
}

func (w *Writer) endGroup() {
	wrongSize := w.rule.Repeated && w.size == 1 || w.rule.Single && w.size > 1
	if w.held != nil && !wrongSize && w.rule.Limit > 0 {
		if w.rule.Count {
			w.out = emit.AppendCount(w.out, w.size)
		}
		w.write(w.held)
	}
	w.held, w.size = nil, 0
}

func (w *Writer) writeHeld() {
	if w.held != nil {
		w.write(w.held)
		w.held = nil
	}
}

func (w *Writer) write(line []byte) {
	w.out = mem.AppendFixed(mem.Grow(w.out, len(line)+mem.Slack), line, mem.Slack)
}

// saveFirstAndHeld copies the lines that the current group still needs, since the caller of Write may reuse
// their memory.
func (w *Writer) saveFirstAndHeld() {
	if w.size > 0 && !startsAt(w.first.Line, w.firstBuffer) {
		w.firstBuffer = append(mem.Grow(w.firstBuffer[:0], len(w.first.Line)+mem.Slack), w.first.Line...)
		w.coder.Load(w.first, w.firstBuffer)
	}
	if w.held != nil && !startsAt(w.held, w.heldBuffer) {
		w.heldBuffer = append(mem.Grow(w.heldBuffer[:0], len(w.held)), w.held...)
		w.held = w.heldBuffer
	}
}

// startsAt reports whether line is the text of buffer, and so has been copied already.
func startsAt(line, buffer []byte) bool {
	return len(line) > 0 && len(buffer) > 0 && &line[0] == &buffer[0]
}

// Close writes what is left of the last group.
func (w *Writer) Close() error {
	w.out = w.out[:0]
	w.endGroup()
	_, err := w.dst.Write(w.out)
	return err
}
