package logs

import (
	"math"

	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// This file is a fast path for nearly all the lines of a plain-text log. It handles two cases. One
// is an entry that is in order, and whose time differs from the one in the timeCache at most in its
// minutes, seconds and fraction. It must also be on the same side of the time window as the entry above. The other is an indented line, as in a stack trace. Neither can
// call for a warning. Colour codes need not be stripped first, since a line is left to the general
// path if they are in the way.

func (r *reader) canUseFastPath() bool {
	countsEntries := r.filter.maySkip && r.filter.entriesPastEnd > 0
	isPlain := !r.shape.isStrict() && !r.tracker.awaitsTime && r.parts.isEmpty() && !r.mixesPrecision
	return (r.inEntry || r.filter.drops()) && !countsEntries && isPlain &&
		!r.needsEscapes && !r.Debug && !r.hasLabels() && r.groups == nil && r.patterns[0].anchor <= afterPunctuation
}

// appendFast does the work of appendLine for the leading lines that the fast path can handle, and
// returns their number. dst must have room for all of lines.
func (r *reader) appendFast(dst, text []byte, lines []scan.Span) (_ []byte, n int) {
	// A short loop for each step lets the processor work on several lines at once.
	n = r.readTimesFast(text, lines)
	r.line += n
	if r.filter.drops() {
		return dst, n
	}
	for i, line := range lines[:n] {
		if time := r.batchTimes[i]; time != noTime {
			dst = append(dst, keyed.Delimiter)
			dst = putKey(dst, time, r.kind)
		}
		dst = mem.AppendFixed(dst, text[line.Start:line.End+1], mem.Slack)
	}
	return dst, n
}

// noTime marks a line in batchTimes that starts no entry. It is not a valid time.
var noTime = times.Instant{Nanos: math.MaxUint32}

// readTimesFast stores in batchTimes the times of the leading lines that the fast path can handle,
// and returns their number.
func (r *reader) readTimesFast(text []byte, lines []scan.Span) (n int) {
	t, p, cache := r.tracker, &r.patterns[0], &r.tracker.caches[0]
	descending, startsLine := r.descends(), p.anchor == atStart && p.marker == ""
	previous, sawEntry := r.history.previous, false
	first, last := r.filter.sameSideSeconds()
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
		if !ok || now.Before(previous) != descending && now != previous || now.Seconds < first || now.Seconds > last {
			break
		}
		r.batchTimes[n], previous, sawEntry = now, now, true
	}
	if sawEntry {
		t.Instant, r.history.previous, r.history.unexpectedTimes = previous, previous, 0
	}
	return n
}
