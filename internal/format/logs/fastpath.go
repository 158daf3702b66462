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

func (r *reader) canUseFastPath() bool {
	return r.inEntry && !r.needsEscapes && !r.Debug && !r.hasLabels() && r.patterns[0].anchor <= afterPunctuation
}

// appendFast is appendLine for the first few of some lines, and returns how many. dst must have room.
func (r *reader) appendFast(dst, text []byte, lines []scan.Span) (_ []byte, n int) {
	// A short loop for each step lets the processor work on several lines at once.
	n = r.readTimesFast(text, lines)
	for i, line := range lines[:n] {
		if time := r.batchTimes[i]; time != noTime {
			dst = append(dst, keyed.Delimiter)
			dst = putKey(dst, time, r.kind)
		}
		dst = mem.AppendFixed(dst, text[line.Start:line.End+1], mem.Slack)
	}
	r.line += n
	return dst, n
}

// noTime is no time that a line can have.
var noTime = times.Instant{Nanos: math.MaxUint32}

// readTimesFast sets the times of the first few of some lines, and returns how many.
func (r *reader) readTimesFast(text []byte, lines []scan.Span) (n int) {
	t, p, cache := r.tracker, &r.patterns[0], &r.tracker.caches[0]
	descending, startsLine := r.descends(), p.anchor == atStart && p.marker == ""
	previous, entries := r.history.previous, false
	for ; n < len(lines); n++ {
		line := lines[n].In(text)
		if isBlank(byteAt(line, 0)) {
			if !t.skipsIndented || !isIndented(line, 0) || p.mayBePadded(line) {
				break
			}
			r.batchTimes[n] = noTime
			continue
		}
		at := 0
		if !startsLine {
			at = p.locate(line)
		}
		time := cache.textAt(line, at)
		now, ok := cache.template.Read(time)
		if !ok || now.Before(previous) != descending && now != previous {
			break
		}
		r.batchTimes[n], previous, entries = now, now, true
	}
	if entries {
		t.Instant, r.history.previous, r.history.unexpectedTimes = previous, previous, 0
	}
	return n
}
