package logs

import (
	"math"

	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// This file is a short cut for nearly all lines of a log in text: an entry that is in order and whose
// time is like the one before, or an indented line of a trace. Neither has anything to warn of. Nor
// do they need a look at colours, with which they would not match.

func (r *reader) hasUsualLines() bool {
	return r.open && !r.escapes && !r.Debug && !r.labels() && r.patterns[0].anchor <= afterMark
}

// appendUsual is appendLine for the first few of some lines, and returns how many. dst must have room.
func (r *reader) appendUsual(dst, text []byte, lines []scan.Span) (_ []byte, n int) {
	// A short loop for each step lets the processor work on several lines at once.
	n = r.readUsual(text, lines)
	for i, line := range lines[:n] {
		if time := r.times[i]; time != untimed {
			dst = append(dst, keyed.Delimiter)
			dst = putKey(dst, time, r.kind)
		}
		dst = mem.AppendFixed(dst, text[line.Start:line.End+1], mem.Slack)
	}
	r.line += n
	return dst, n
}

// untimed is no time that a line can have.
var untimed = times.Instant{Nanos: math.MaxUint32}

// readUsual sets the times of the first few of some lines, and returns how many.
func (r *reader) readUsual(text []byte, lines []scan.Span) (n int) {
	t, p, m := r.timeline, &r.patterns[0], &r.timeline.memos[0]
	descending, startsLine := r.descends(), p.anchor == atStart && p.lead == ""
	above, entries := r.watch.above, false
	for ; n < len(lines); n++ {
		line := lines[n].In(text)
		if isBlank(byteAt(line, 0)) {
			if !t.skipsIndented || !isIndented(line, 0) || p.mayBePadded(line) {
				break
			}
			r.times[n] = untimed
			continue
		}
		at := 0
		if !startsLine {
			at = p.locate(line)
		}
		time := m.textAt(line, at)
		now, ok := m.recent.Read(time)
		if !ok || now.Before(above) != descending && now != above {
			break
		}
		r.times[n], above, entries = now, now, true
	}
	if entries {
		t.Instant, r.watch.above, r.watch.strays = above, above, 0
	}
	return n
}
