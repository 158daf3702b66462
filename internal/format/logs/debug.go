package logs

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/rivo/uniseg"
)

// reportLayout says what has been found of an input.
func (r *reader) reportLayout() {
	for _, p := range r.patterns {
		found := fmt.Sprintf("line %d: the time is %v, as in %.60q", p.line, p.place, p.text)
		if p.Orders() != 0 {
			found += fmt.Sprintf(", in the order %v", r.tracker.orders)
		}
		switch r.kind {
		case yearless:
			found += fmt.Sprintf("; the first entry is taken to be from %d", r.tracker.years.year)
		case timeOfDay:
			found += "; it has no date"
		case uptime:
			found += "; it counts the seconds since a start"
		}
		r.in.Warn(errors.New(found))
	}
}

// appendUnderline appends a line that marks the time in the latest one.
func (r *reader) appendUnderline(dst, line []byte) []byte {
	t := r.tracker
	stripped, _ := r.stripANSI(line)
	for i, segment := range bytes.Split(stripped[:t.start], []byte{'\t'}) {
		if i > 0 {
			dst = append(dst, '\t')
		}
		dst = append(dst, bytes.Repeat([]byte{' '}, uniseg.StringWidth(string(segment)))...)
	}
	dst = append(dst, bytes.Repeat([]byte{'_'}, max(uniseg.StringWidth(string(stripped[t.start:t.end])), 1))...)
	return append(dst, r.lineEnd)
}
