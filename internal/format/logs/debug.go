package logs

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/rivo/uniseg"
)

// reportLayout tells the user, for --debug, where the input's times are and how they are read.
func (r *reader) reportLayout() {
	for _, p := range r.patterns {
		found := fmt.Sprintf("line %d: the time is %v, as in %.60q", p.line, p.place, p.text)
		if p.Orders() != 0 {
			found += fmt.Sprintf(", in the order %v", r.tracker.orders)
		}
		switch r.kind {
		case yearless:
			found += fmt.Sprintf("; the first entry is assumed to be from %d", r.tracker.years.year)
		case timeOfDay:
			found += "; it has no date"
		case uptime:
			found += "; it counts seconds since startup"
		}
		r.in.Warn(errors.New(found))
	}
	for _, part := range []struct {
		name  string
		field *field
	}{{"date", r.parts.date}, {"time of day", r.parts.clock}, {"zone", r.parts.zone}, {"fraction of a second", r.parts.fraction}} {
		if part.field != nil {
			r.in.Warn(fmt.Errorf("the %s is read from %v", part.name, part.field))
		}
	}
	if r.shape.hasLinesAbove() {
		r.in.Warn(fmt.Errorf("line %d: lines like this start an entry, whose time is further down", r.shape.startLine))
	}
	for _, l := range r.shape.otherLabels {
		r.in.Warn(fmt.Errorf("the time after %q starts no entry", l))
	}
}

// underlineRecord gives e the underline for the time that the tracker has just found in it.
func (r *reader) underlineRecord(e *wholeEntry) {
	text := r.plainText(e.text)
	lineStart := bytes.LastIndexByte(text[:r.tracker.start], '\n') + 1
	e.underline = r.appendUnderline(nil, text, lineStart)
	for range bytes.Count(text[:lineStart], []byte{'\n'}) + 1 {
		e.underlineAt += bytes.IndexByte(e.text[e.underlineAt:], '\n') + 1
	}
}

// appendUnderline appends a line that underlines the time that the tracker has just found. stripped is the
// text that it has read, without colour codes, and lineStart is where the time's line starts in that text.
func (r *reader) appendUnderline(dst, stripped []byte, lineStart int) []byte {
	t := r.tracker
	for i, segment := range bytes.Split(stripped[lineStart:t.start], []byte{'\t'}) {
		if i > 0 {
			dst = append(dst, '\t')
		}
		dst = append(dst, bytes.Repeat([]byte{' '}, uniseg.StringWidth(string(segment)))...)
	}
	dst = append(dst, bytes.Repeat([]byte{'_'}, max(uniseg.StringWidth(string(stripped[t.start:t.end])), 1))...)
	return append(dst, r.lineEnd)
}
