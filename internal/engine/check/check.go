// Package check finds the first line of a stream that is out of order, using
// all cores.
//
// It reads the stream through a window, which is a buffer of whole lines, and works in rounds. In
// each round the lines in the window are cut into parts, and each part is checked together with the
// line before it. Meanwhile one worker moves the window to a second buffer and reads the next
// lines.
package check

import (
	"context"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

const (
	roundBytes = 512 << 10 // for each worker
	partBytes  = 64 << 10
)

// A Result says how much of a stream is in order.
type Result struct {
	Lines, Bytes int64  // the lines that are in order, and their size
	Disorder     []byte // the first line out of order, without its delimiter; nil if there is none
}

type checker struct {
	Result
	src       io.Reader
	delimiter byte
	pool      *parallel.Pool
	workers   []*worker

	window  *lineio.Window
	spare   []byte // the second buffer, for reading ahead
	overlap int    // the size of the window's first line if it has been checked already, or 0
	parts   []part
}

// A part is the lines from start to end. They are checked together with the
// previous line, which begins at prevStart.
type part struct {
	prevStart, start, end int
	partResult
}

// Stream reads src up to the first line that is out of order. coders must have
// one Coder for each of the pool's workers. Stream must run under
// parallel.Guard.
func Stream(ctx context.Context, src io.Reader, pool *parallel.Pool, coders []*order.Coder) (Result, error) {
	size := len(coders) * roundBytes
	buffers, err := mem.Map(2 * size)
	if err != nil {
		return Result{}, err
	}
	defer mem.Unmap(buffers)
	c := &checker{src: src, delimiter: coders[0].Delimiter(), pool: pool, spare: buffers[size : 2*size : 2*size]}
	c.window = lineio.NewWindow(src, c.delimiter, buffers[:0:size], 1)
	for _, coder := range coders {
		c.workers = append(c.workers, newWorker(coder))
	}

	for err == nil && c.Disorder == nil {
		switch {
		case len(c.window.Lines()) > c.overlap:
			err = c.round(ctx)
		case c.window.Ended():
			return c.Result, nil
		default:
			err = c.window.FillPast(ctx, c.overlap)
		}
	}
	return c.Result, err
}

// round checks the lines in the window. It leaves the last one in the window,
// to be compared with the first line of the next round.
func (c *checker) round(ctx context.Context) error {
	text := c.window.Lines()
	c.splitIntoParts(text)
	last := c.lineBefore(text, len(text))
	c.window.Consume(last)
	c.overlap = len(text) - last

	stopAtSuspect := lineio.DefersValidation(c.src)
	var readErr error
	err := c.pool.Each(ctx, 1+len(c.parts), func(worker, task int) error {
		if task == 0 {
			readErr = c.readAhead(ctx)
		} else {
			p := &c.parts[task-1]
			p.partResult = c.workers[worker].check(text[p.prevStart:p.end], stopAtSuspect)
		}
		return nil
	})
	if err != nil {
		return err
	}

	for _, p := range c.parts {
		stop := c.addToResult(p)
		switch {
		case p.disorder:
			line, _ := lineio.Cut(text[stop:], c.delimiter)
			c.Disorder = append(mem.Grow(nil, len(line)+1), line...)
			return nil
		case p.suspect:
			c.startValidation(text[:last], stop)
			return readErr
		}
	}
	return readErr
}

func (c *checker) splitIntoParts(text []byte) {
	c.parts = c.parts[:0]
	for start := c.overlap; start < len(text); {
		end := lineio.LineEnd(text, min(start+partBytes, len(text)-1), c.delimiter)
		c.parts = append(c.parts, part{prevStart: c.lineBefore(text, start), start: start, end: end + 1})
		start = end + 1
	}
}

// lineBefore returns the start of the line that ends at an offset, or 0 if none does.
func (c *checker) lineBefore(text []byte, offset int) int {
	if offset == 0 {
		return 0
	}
	start, _ := lineio.LineBounds(text, offset-1, c.delimiter)
	return start
}

// readAhead moves the window to the spare buffer and fills it. It does nothing
// once the window has grown for a long line, so that only one buffer grows.
func (c *checker) readAhead(ctx context.Context) (err error) {
	if c.window.Cap() == cap(c.spare) {
		c.spare, err = c.window.FillInto(ctx, c.spare)
	}
	return err
}

// addToResult adds the lines of p that are in order to c.Result, except for the
// line before p.start, which the previous part counts. It returns the offset at
// which they end.
func (c *checker) addToResult(p part) (stop int) {
	stop = p.prevStart + p.size
	if stop <= p.start {
		return p.start
	}
	c.Bytes += int64(stop - p.start)
	c.Lines += p.lines
	if p.prevStart < p.start {
		c.Lines--
	}
	return stop
}

// startValidation ends deferred validation at the suspect line at text[offset].
// text is what this round has consumed from the window. The source gets back
// everything that has been read from the previous line on, so that the suspect
// line can still be compared with that line.
func (c *checker) startValidation(text []byte, offset int) {
	prev := c.lineBefore(text, offset)
	c.overlap = offset - prev
	lines := c.Lines
	if c.overlap > 0 {
		lines--
	}
	c.src.(lineio.DeferredValidator).ValidateFrom(slices.Concat(text[prev:], c.window.TakeAfter(0)), lines)
}
