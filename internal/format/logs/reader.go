package logs

import (
	"context"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A reader makes the keyed lines of one input. It passes each line on as it comes, since the key
// goes first, so an entry may be of any length.
type reader struct {
	*Format
	*layout
	in      *format.Input
	src     *format.Lookahead
	preview preview // until the surveys are done
	label   []byte  // a field with its name

	tracker  *timeTracker // nil until the first read
	history  history
	line     int  // the number of the latest
	inEntry  bool // an entry has been started
	preamble preamble

	window       *lineio.Window
	needsEscapes bool // its lines need some
	finder       scan.Finder
	batch        [scan.BatchSize]scan.Span
	batchTimes   [scan.BatchSize]times.Instant // of the batch's usual lines

	spooledPreamble io.Reader // what comes before the buffer, if the banner was long
	buffer          []byte    // of keyed lines
	unread          []byte    // the end of that
	err             error     // which comes after it
}

// convert makes in a reader of keyed lines.
func (f *Format) convert(in *format.Input, l *layout, first preview) error {
	r := &reader{Format: f, layout: l, in: in, src: in.Lookahead(), preview: first, line: in.Header.Lines}
	r.label = keyed.AppendField(nil, []byte(in.Label+":"))
	in.Reader = r
	if !f.Debug {
		return nil // the surveys wait for the first read, which a merge makes on all cores
	}
	if err := r.prepare(); err != nil {
		return err
	}
	r.reportLayout()
	return nil
}

// prepare does the surveys.
func (r *reader) prepare() error {
	orders, err := r.inferDateOrder()
	if err != nil {
		return err
	}
	var c yearCounter
	if r.kind == yearless {
		if c, err = r.inferYears(orders); err != nil {
			return err
		}
	}
	r.tracker = newTimeTracker(r.layout, orders, c)
	r.window = newWindow(r.src, r.lineEnd)
	r.preview = preview{}
	return nil
}

// Read makes lines in a buffer that stays in the cache. To copy that costs less than to make them in p, which does not.
func (r *reader) Read(p []byte) (n int, _ error) {
	for {
		if r.spooledPreamble != nil { // it is set before anything has been read
			if n, err := r.spooledPreamble.Read(p); err != io.EOF {
				return n, err
			}
			r.spooledPreamble = nil
		}
		copied := copy(p[n:], r.unread)
		r.unread = r.unread[copied:]
		n += copied
		switch {
		case n == len(p), n > 0 && (r.err != nil || len(r.window.Lines()) == 0):
			return n, nil
		case r.err != nil:
			return 0, r.err
		}
		r.buffer, r.err = r.next(r.buffer[:0])
		r.unread = r.buffer
	}
}

// next appends what the next few lines become.
func (r *reader) next(dst []byte) (_ []byte, err error) {
	if r.tracker == nil {
		if err := r.prepare(); err != nil {
			return dst, err
		}
	}
	if len(r.window.Lines()) == 0 {
		if err := r.window.Fill(context.Background()); err != nil { // the input itself heeds the job's context
			return dst, err
		}
		r.needsEscapes = keyed.NeedsEscapes(r.window.Lines())
	}
	if len(r.window.Lines()) > 0 {
		return r.appendBatch(dst)
	}

	if !r.preamble.empty() { // all is blank, which is no reason to lose it
		dst = r.startEntry(dst, times.Instant{})
	}
	if r.inEntry {
		dst = append(dst, keyed.Delimiter)
	}
	r.noteTimeRange()
	return dst, io.EOF
}

// appendBatch takes the first few of the window's lines.
func (r *reader) appendBatch(dst []byte) (_ []byte, err error) {
	text := r.window.Lines()
	lines := r.finder.Find(r.batch[:], text, 0, r.lineEnd)
	size := int(lines[len(lines)-1].End) + 1
	r.window.Consume(size)
	for len(lines) > 0 && err == nil {
		usual := 0
		if r.canUseFastPath() {
			dst = mem.Grow(dst, size-int(lines[0].Start)+len(lines)*entryOverhead+mem.Slack)
			dst, usual = r.appendFast(dst, text, lines)
		}
		if lines = lines[usual:]; len(lines) > 0 {
			dst, err = r.appendLine(dst, text[lines[0].Start:lines[0].End+1])
			lines = lines[1:]
		}
	}
	return dst, err
}

// appendLine takes one with its end.
func (r *reader) appendLine(dst, line []byte) ([]byte, error) {
	t := r.tracker
	r.line++
	timed := r.patterns != nil && t.next(line[:len(line)-1])
	switch {
	case timed:
		if err := r.validateEntry(); err != nil {
			return dst, err
		}
		dst = r.startEntry(dst, t.Instant)
	case t.unexpectedTime != nil:
		r.warnUnexpectedTime(t.unexpectedTime)
	}

	switch {
	case !r.inEntry:
		return dst, r.preamble.add(r.in, line)
	case r.needsEscapes:
		dst = keyed.AppendEscaped(dst, line)
	default:
		dst = append(mem.Grow(dst, len(line)), line...)
	}
	if timed && r.Debug {
		dst = r.appendUnderline(dst, line)
	}
	return dst, nil
}

// startEntry ends the one before, and appends all that goes before the latest line.
func (r *reader) startEntry(dst []byte, time times.Instant) []byte {
	if r.inEntry {
		dst = append(dst, keyed.Delimiter)
	}
	dst = putKey(mem.Grow(dst, 2*entryOverhead), time, r.kind)
	switch {
	case r.Checking:
		dst = format.AppendLineNumber(dst, r.line)
	case r.WithName:
		dst = append(dst, r.label...)
	}
	if r.inEntry {
		return dst
	}
	if r.preamble.spool != nil { // dst has nothing but the start of this entry
		r.spooledPreamble = r.preambleReader(r.preamble.spool, slices.Clone(dst))
		dst = dst[:0]
	}
	dst = append(dst, r.preamble.buffered...)
	r.preamble, r.inEntry = preamble{}, true
	return dst
}
