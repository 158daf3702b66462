package logs

import (
	"context"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/records"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A reader turns one input into keyed lines. Since the key comes first, it can pass on each line of
// an entry as it arrives. Only a wholeEntry is held in memory until its end.
type reader struct {
	*Format
	*timeLayout
	in      *format.Input
	src     *format.Lookahead
	sampled sampledText  // dropped once the prescans are done
	label   []byte       // a field with the input's name
	groups  *groupWriter // nil without --group-by

	records *records.Reader // nil unless the job has a Splitter, in which case it takes the place of window
	held    *wholeEntry     // the entry that is being read; nil unless --group-by has a pattern and there is no Splitter

	tracker  *timeTracker // nil until prepare has run
	history  history
	line     int  // the number of the latest line
	inEntry  bool // a keyed line has been started, and has no delimiter yet
	preamble preamble
	above    linesAbove

	filter     filter
	skipTarget *probe // where to continue once the start of the input has been read, or nil (see seek.go)
	skipped    *skip  // the text whose lines have not been added to line, or nil

	chunks        *chunkSource // not nil while workers convert the input, in which case it takes the place of window
	hasUsedChunks bool
	sizeRead      int64 // through window

	window       *lineio.Window
	needsEscapes bool // the lines in window have bytes that must be escaped
	finder       scan.Finder
	batch        [scan.BatchSize]scan.Span
	batchTimes   [scan.BatchSize]times.Instant // set by the fast path for the lines in batch

	spooledPreamble io.Reader // the part of a long preamble that comes before buffer, or nil
	buffer          []byte    // keyed lines
	unread          []byte    // the keyed lines that Read has not yet returned, in buffer or in a chunk
	unreadSection   *section  // not nil if unread is all the keyed lines of this section of a chunk
	err             error     // returned once unread is empty
}

// convert replaces in.Reader with a reader of keyed lines.
func (f *Format) convert(in *format.Input, l *timeLayout, sampled sampledText) (err error) {
	r := &reader{Format: f, timeLayout: l, in: in, src: in.Lookahead(), sampled: sampled, line: in.Header.Lines}
	r.label = keyed.AppendField(nil, []byte(in.Label+":"))
	if len(f.groupKeys) > 0 {
		if r.groups, err = f.newGroupWriter(in); err != nil {
			return err
		}
	}
	groupsByPattern := slices.ContainsFunc(f.groupKeys, func(k format.Key) bool { return k.Pattern() != nil })
	if groupsByPattern && l.splitter == nil { // a Splitter yields whole entries already
		r.held = new(wholeEntry)
	}
	if err := r.setUpFilter(); err != nil {
		return err
	}
	in.Reader = r
	if !f.Debug {
		return nil // the prescans wait for the first read, which a merge makes on all cores
	}
	if err := r.prepare(); err != nil {
		return err
	}
	r.reportLayout()
	return nil
}

// prepare infers the order of the input's dates and its years, which may take a prescan each, and
// then sets up the tracker.
func (r *reader) prepare() error {
	orders, err := r.inferDateOrder()
	if err != nil {
		return err
	}
	s, err := r.newSearch(orders)
	if err != nil {
		return err
	}
	t := newTimeTracker(r.timeLayout, orders)
	t.days.direction = r.sampleSteps.direction()
	if r.kind == yearless {
		if t.years, err = r.inferYears(orders, s); err != nil {
			return err
		}
	}
	r.tracker = t
	if s != nil {
		if r.skipTarget, err = s.findStart(); err != nil {
			return err
		}
	}
	if r.splitter != nil {
		r.records = records.NewReader(r.splitter, r.in, r.src)
	} else {
		r.window = newWindow(r.src, r.lineEnd)
	}
	r.sampled = sampledText{}
	return nil
}

// Read implements io.Reader. It builds the keyed lines in a buffer that stays in the CPU's cache.
// Copying them from there is faster than building them in p, which does not stay in the cache.
func (r *reader) Read(p []byte) (n int, _ error) {
	for {
		if r.spooledPreamble != nil { // set only before any output, so n is 0
			if n, err := r.spooledPreamble.Read(p); err != io.EOF {
				return n, err
			}
			r.spooledPreamble = nil
		}
		copied := copy(p[n:], r.unread)
		r.unread, r.unreadSection = r.unread[copied:], nil
		n += copied
		switch {
		case n == len(p), n > 0 && (r.err != nil || r.window == nil || len(r.window.Lines()) == 0):
			return n, nil
		case r.err != nil:
			return 0, r.err
		}
		r.refill()
	}
}

// refill sets r.unread, which must be empty, to the next keyed lines if there are any, and r.err to any error after them.
func (r *reader) refill() {
	r.unreadSection = nil
	if r.chunks != nil {
		r.err = r.nextFromChunks()
		return
	}
	r.buffer, r.err = r.next(r.buffer[:0])
	r.unread = r.buffer
}

// next converts the next batch of lines, and appends the result to dst.
func (r *reader) next(dst []byte) (_ []byte, err error) {
	if r.tracker == nil {
		if err := r.prepare(); err != nil {
			return dst, err
		}
	}
	if r.isPastWindow() {
		r.filter.hasStopped = true
		r.noteTimeRange()
		return dst, io.EOF
	}
	if r.records != nil {
		return r.appendRecords(dst)
	}
	if len(r.window.Lines()) == 0 {
		if err := r.skipToStart(); err != nil {
			return dst, err
		}
		if r.mayStartChunks() {
			r.startChunks()
			return dst, nil
		}
		if err := r.window.Fill(context.Background()); err != nil { // the input itself checks the job's context
			return dst, err
		}
		r.needsEscapes = keyed.NeedsEscapes(r.window.Lines())
	}
	if len(r.window.Lines()) > 0 {
		dst, size, err := r.appendBatch(dst, r.window.Lines())
		r.window.Consume(size)
		r.sizeRead += int64(size)
		return dst, err
	}

	if dst, err = r.releaseAbove(dst); err != nil {
		return dst, err
	}
	if dst, err = r.appendHeld(dst); err != nil {
		return dst, err
	}
	if !r.preamble.empty() { // the input has no time, and is all one entry
		time := times.Instant{} // without --missing, the input has only blank lines, which are still kept
		if r.Config.Spec.Missing != order.DefaultPlacement {
			time = r.missingTime()
		}
		if dst, err = r.startEntry(dst, time, r.in.Header.Lines+1, groupText{}); err != nil {
			return dst, err
		}
	}
	if r.inEntry {
		dst = append(dst, keyed.Delimiter)
	}
	r.noteTimeRange()
	return dst, io.EOF
}

// appendBatch converts the first lines of text, at most scan.BatchSize of them, and returns their size in text. The
// text must be whole lines, and have mem.Slack bytes of spare capacity.
func (r *reader) appendBatch(dst, text []byte) (_ []byte, size int, err error) {
	lines := r.finder.Find(r.batch[:], text, 0, r.lineEnd)
	size = int(lines[len(lines)-1].End) + 1
	for len(lines) > 0 && err == nil {
		fast := 0
		if r.canUseFastPath() {
			dst = mem.Grow(dst, size-int(lines[0].Start)+len(lines)*entryOverhead+mem.Slack)
			dst, fast = r.appendFast(dst, text, lines)
		}
		lines = lines[fast:]
		if len(lines) > 0 {
			dst, err = r.appendLine(dst, text[lines[0].Start:lines[0].End+1])
			lines = lines[1:]
		}
	}
	return dst, size, err
}
