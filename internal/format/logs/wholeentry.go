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

	timeLineAt int // the offset in text of the line that has the time; only without a Splitter

	underline   []byte // for --debug
	underlineAt int    // the offset in text at which to insert underline
}

// appendWholeEntry appends the complete keyed line of e.
func (r *reader) appendWholeEntry(dst []byte, e *wholeEntry) (_ []byte, err error) {
	var keys groupText
	if r.groups != nil {
		keys.entry = r.plainText(e.text)
		keys.fields = keys.entry
		if r.splitter == nil { // fields are counted only in the line that has the time
			for range bytes.Count(e.text[:e.timeLineAt], []byte{r.lineEnd}) {
				_, keys.fields, _ = bytes.Cut(keys.fields, []byte{r.lineEnd})
			}
			keys.fields, _, _ = bytes.Cut(keys.fields, []byte{r.lineEnd})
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

// holdEntry appends the entry that is held to dst, and puts the start of another in r.held: any lines above
// its time, and the line with the time. number is that of its first line.
func (r *reader) holdEntry(dst, above, line []byte, number int) ([]byte, error) {
	dst, err := r.appendHeld(dst)
	e := r.held
	e.line, e.time, e.timeLineAt = number, r.tracker.Instant, len(above)
	e.add(above)
	e.add(line)
	if r.Debug {
		stripped, _ := r.stripANSI(line)
		e.underline = r.appendUnderline(nil, stripped, 0)
		e.underlineAt = len(e.text)
	}
	return dst, err
}

func (e *wholeEntry) add(lines []byte) { e.text = append(mem.Grow(e.text, len(lines)), lines...) }

// appendHeld appends the entry that is held, if there is one.
func (r *reader) appendHeld(dst []byte) (_ []byte, err error) {
	if r.held != nil && len(r.held.text) > 0 {
		dst, err = r.appendWholeEntry(dst, r.held)
		r.held.text = r.held.text[:0]
	}
	return dst, err
}
