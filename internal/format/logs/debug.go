package logs

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/rivo/uniseg"
)

// explain says what has been found of an input.
func (r *reader) explain() {
	for _, p := range r.patterns {
		found := fmt.Sprintf("line %d: the time is %v, as in %.60q", p.line, p.place, p.text)
		if p.Orders() != 0 {
			found += fmt.Sprintf(", in the order %v", r.timeline.orders)
		}
		switch r.kind {
		case yearless:
			found += fmt.Sprintf("; the first entry is taken to be from %d", r.timeline.calendar.year)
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
	t := r.timeline
	visible, _ := r.undress(line)
	for i, stretch := range bytes.Split(visible[:t.start], []byte{'\t'}) {
		if i > 0 {
			dst = append(dst, '\t')
		}
		dst = append(dst, bytes.Repeat([]byte{' '}, uniseg.StringWidth(string(stretch)))...)
	}
	dst = append(dst, bytes.Repeat([]byte{'_'}, max(uniseg.StringWidth(string(visible[t.start:t.end])), 1))...)
	return append(dst, r.lineEnd)
}
