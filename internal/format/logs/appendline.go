package logs

import (
	"bytes"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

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
