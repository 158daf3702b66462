package logs

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A wholeEntry is an entry whose lines must all be read before its key can be written. That is so if its
// time may be in any line (see records.go), or if --group-by has a pattern, which may match in any line.
type wholeEntry struct {
	text []byte // with its line ends
	line int    // the number of its first line
	time times.Instant

	underline   []byte // for --debug
	underlineAt int    // the offset in text at which to insert underline
}

// appendWholeEntry appends the complete keyed line of e.
func (r *reader) appendWholeEntry(dst []byte, e *wholeEntry) (_ []byte, err error) {
	var keys groupText
	if r.groups != nil {
		keys.entry = r.plainText(e.text)
		keys.fields = keys.entry
		if r.splitter == nil { // fields are counted only in the line that has the time, which is the first
			keys.fields, _, _ = bytes.Cut(keys.entry, []byte{r.lineEnd})
		}
	}
	if dst, err = r.startEntry(dst, e.time, e.line, keys); err != nil {
		return dst, err
	}
	if r.CountName == "" { // a table of counts has none of the entry's text
		dst = keyed.AppendEscaped(dst, e.text[:e.underlineAt])
		dst = append(dst, e.underline...)
		dst = keyed.AppendEscaped(dst, e.text[e.underlineAt:])
	}
	r.inEntry = false
	return append(dst, keyed.Delimiter), nil
}

// holdLine adds a line to r.held. If the line has a time, it first appends the entry that is held to dst,
// and starts another.
func (r *reader) holdLine(dst, line []byte, timed bool) (_ []byte, err error) {
	e := r.held
	if timed {
		if dst, err = r.appendHeld(dst); err != nil {
			return dst, err
		}
		e.line, e.time = r.line, r.tracker.Instant
		if r.Debug {
			stripped, _ := r.stripANSI(line)
			e.underline = r.appendUnderline(nil, stripped, 0)
			e.underlineAt = len(line)
		}
	} else if len(e.text) == 0 {
		return dst, r.addToPreamble(line)
	}
	e.text = append(mem.Grow(e.text, len(line)), line...)
	return dst, nil
}

// appendHeld appends the entry that is held, if there is one.
func (r *reader) appendHeld(dst []byte) (_ []byte, err error) {
	if r.held != nil && len(r.held.text) > 0 {
		dst, err = r.appendWholeEntry(dst, r.held)
		r.held.text = r.held.text[:0]
	}
	return dst, err
}
