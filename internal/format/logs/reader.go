package logs

import (
	"bytes"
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

	window       *lineio.Window
	needsEscapes bool // the lines in window have bytes that must be escaped
	finder       scan.Finder
	batch        [scan.BatchSize]scan.Span
	batchTimes   [scan.BatchSize]times.Instant // set by readTimesFast for the lines in batch

	spooledPreamble io.Reader // the part of a long preamble that comes before buffer, or nil
	buffer          []byte    // keyed lines
	unread          []byte    // the part of buffer that Read has not yet returned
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
		r.unread = r.unread[copied:]
		n += copied
		switch {
		case n == len(p), n > 0 && (r.err != nil || r.window == nil || len(r.window.Lines()) == 0):
			return n, nil
		case r.err != nil:
			return 0, r.err
		}
		r.buffer, r.err = r.next(r.buffer[:0])
		r.unread = r.buffer
	}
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
		if err := r.window.Fill(context.Background()); err != nil { // the input itself checks the job's context
			return dst, err
		}
		r.needsEscapes = keyed.NeedsEscapes(r.window.Lines())
	}
	if len(r.window.Lines()) > 0 {
		return r.appendBatch(dst)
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

// appendBatch converts and consumes the first lines of the window, at most scan.BatchSize of them.
func (r *reader) appendBatch(dst []byte) (_ []byte, err error) {
	text := r.window.Lines()
	lines := r.finder.Find(r.batch[:], text, 0, r.lineEnd)
	size := int(lines[len(lines)-1].End) + 1
	r.window.Consume(size)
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
	return dst, err
}

// appendLine converts one line, which includes its line end.
func (r *reader) appendLine(dst, line []byte) (_ []byte, err error) {
	t := r.tracker
	r.line++
	isFirstEntry := !t.started
	timed := r.patterns != nil && t.next(line[:len(line)-1])
	switch {
	case timed:
		if err := r.validateEntry(); err != nil {
			return dst, err
		}
	case t.unexpectedTime != nil:
		r.warnUnexpectedTime(t.unexpectedTime)
	}
	if t.atFirstLine {
		if dst, err = r.releaseAbove(dst); err != nil {
			return dst, err
		}
	}
	if t.awaitsTime {
		r.above.add(line, r.line)
		return dst, nil
	}
	if !timed {
		return r.continueEntry(dst, line, r.needsEscapes)
	}

	above, number := r.above.take(), r.line
	if !r.filterEntry(t.Instant) {
		return r.dropEntry(dst)
	}
	if len(above) > 0 {
		number = r.above.first
	} else if r.shape.hasLinesAbove() && !r.shape.optional && !isFirstEntry {
		r.warn(&r.shapeWarning, "this time lacks the lines that are above the others, so its entry is taken to start here"+startHint)
	}
	if r.held != nil {
		return r.holdEntry(dst, above, line, number)
	}
	return r.appendEntryStart(dst, above, line, number)
}

// appendEntryStart starts an entry, and appends its lines up to the one that has its time. number is that of
// its first line.
func (r *reader) appendEntryStart(dst, above, line []byte, number int) (_ []byte, err error) {
	var keys groupText
	if r.groups != nil {
		keys.fields, _ = r.stripANSI(bytes.TrimRight(line, "\r\n"))
	}
	if dst, err = r.startEntry(dst, r.tracker.Instant, number, keys); err != nil {
		return dst, err
	}
	if len(above) > 0 {
		dst = r.appendText(dst, above, true)
	}
	dst = r.appendText(dst, line, r.needsEscapes)
	if r.Debug {
		stripped, _ := r.stripANSI(line)
		dst = r.appendUnderline(dst, stripped, 0)
	}
	return dst, nil
}

// continueEntry adds lines to the latest entry, or to the preamble if there has been none.
func (r *reader) continueEntry(dst, lines []byte, mayNeedEscapes bool) ([]byte, error) {
	switch {
	case r.filter.drops():
		return dst, nil
	case r.held != nil && len(r.held.text) > 0:
		r.held.add(lines)
		return dst, nil
	case !r.inEntry:
		return dst, r.addToPreamble(lines)
	}
	return r.appendText(dst, lines, mayNeedEscapes), nil
}

func (r *reader) appendText(dst, lines []byte, mayNeedEscapes bool) []byte {
	switch {
	case r.CountName != "": // a table of counts has none of the entry's text
		return dst
	case mayNeedEscapes:
		return keyed.AppendEscaped(dst, lines)
	}
	return append(mem.Grow(dst, len(lines)), lines...)
}

// dropEntry is called at the start of an entry that is outside the time window. It ends the previous entry.
func (r *reader) dropEntry(dst []byte) ([]byte, error) {
	if r.inEntry {
		dst = append(dst, keyed.Delimiter)
	}
	r.preamble, r.inEntry = preamble{}, false // a preamble belongs to the first entry
	return r.appendHeld(dst)
}

func (r *reader) addToPreamble(line []byte) error {
	if r.CountName != "" {
		return nil
	}
	return r.preamble.add(r.in, line)
}

// startEntry ends the previous entry, and appends what goes before the new entry's first line: its
// key, any label, and for the first entry the preamble. number is the number of that line.
func (r *reader) startEntry(dst []byte, time times.Instant, number int, keys groupText) (_ []byte, err error) {
	if r.inEntry {
		dst = append(dst, keyed.Delimiter)
	}
	if r.groups == nil {
		dst = putKey(mem.Grow(dst, 2*entryOverhead), time, r.kind)
	} else if dst, err = r.groups.appendSortKeys(dst, time, r.kind, keys, number); err != nil {
		return dst, err
	}
	switch {
	case r.CountName != "":
		dst = r.groups.appendCountRow(dst)
	case r.Checking:
		dst = format.AppendLineNumber(dst, number)
	case r.WithName:
		dst = append(dst, r.label...)
	}
	if r.inEntry {
		return dst, nil
	}
	isMarked := r.WholeRecords && r.groups == nil && r.tracker.started && !r.preamble.empty()
	if isMarked {
		dst = append(dst, keyed.Mark...)
	}
	if r.preamble.spool != nil { // dst holds only this entry's key and label
		r.spooledPreamble = r.preambleReader(r.preamble.spool, slices.Clone(dst))
		dst = dst[:0]
	}
	dst = append(dst, r.preamble.buffered...)
	if isMarked {
		dst = append(dst, keyed.Mark...)
	}
	r.preamble, r.inEntry = preamble{}, true
	return dst, nil
}
