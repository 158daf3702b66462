package logs

import (
	"math"

	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// This file is a fast path for nearly all the lines of a plain-text log. It handles two cases, and neither can call for
// a warning. One is an entry whose time differs from the one in the timeCache at most in its minutes, seconds and
// fraction. It must be on the same side of the time window as the entry above, and in order if that matters. The other
// is an indented line, as in a stack trace. Colour codes need not be stripped first, since a line is left to the
// general path if they are in the way.

// A fastPath is what the fast path needs to know about a reader. It has no pointer to anything that changes, so a
// worker can use a copy of it (see parallel.go).
type fastPath struct {
	pattern       *pattern
	kind          timeKind
	skipsIndented bool
	needsOrder    bool // an entry that is out of order may call for a warning
	descending    bool

	firstSecond, lastSecond int64 // the range of times that are on the same side of the window as the latest entry
}

func (r *reader) fastPath() fastPath {
	f := fastPath{pattern: &r.patterns[0], kind: r.kind, skipsIndented: r.tracker.skipsIndented, descending: r.descends()}
	f.needsOrder = r.IsStreaming() || !r.kind.hasDay()
	f.firstSecond, f.lastSecond = r.filter.sameSideSeconds()
	return f
}

// A fastProgress describes some consecutive lines that the fast path has handled.
type fastProgress struct {
	lines, entries int
	latest         times.Instant // the time of the last entry; if there is none, the time of the entry before the lines
}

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
	f := r.fastPath()
	read := f.readTimes(r.batchTimes[:], text, lines, &r.tracker.caches[0], r.history.previous)
	r.advanceFast(read)
	if !r.filter.drops() {
		dst, _ = f.appendLines(dst, text, lines[:read.lines], r.batchTimes[:])
	}
	return dst, read.lines
}

// advanceFast moves the reader past lines that the fast path has handled.
func (r *reader) advanceFast(read fastProgress) {
	r.line += read.lines
	if read.entries > 0 {
		r.tracker.Instant, r.history.previous, r.history.unexpectedTimes = read.latest, read.latest, 0
	}
}

// noTime stands for the time of a line that starts no entry. It is not a valid time.
var noTime = times.Instant{Nanos: math.MaxUint32}

// readTimes stores in dst the times of the leading lines that the fast path can handle. previous is the time of the
// entry before them.
func (f *fastPath) readTimes(dst []times.Instant, text []byte, lines []scan.Span, cache *timeCache, previous times.Instant) fastProgress {
	p := f.pattern
	startsLine := p.anchor == atStart && p.marker == ""
	n, entries := 0, 0
	for ; n < len(lines); n++ {
		line := lines[n].In(text)
		if isBlank(byteAt(line, 0)) {
			if !f.skipsIndented || !isIndented(line, 0) || p.mayBePadded(line) {
				break
			}
			dst[n] = noTime
			continue
		}
		at := 0
		if !startsLine {
			at = p.locate(line)
		}
		now, ok := cache.template.Read(cache.textAt(line, at))
		if !ok || now.Seconds < f.firstSecond || now.Seconds > f.lastSecond {
			break
		}
		if f.needsOrder && now.Before(previous) != f.descending && now != previous {
			break
		}
		dst[n], previous = now, now
		entries++
	}
	return fastProgress{n, entries, previous}
}

// appendLines appends lines whose times readTimes has stored in lineTimes. dst must have room for them. It also returns
// the offset in dst at which the last of their entries starts, or -1 if they start no entry.
func (f *fastPath) appendLines(dst, text []byte, lines []scan.Span, lineTimes []times.Instant) (_ []byte, lastEntry int) {
	lastEntry = -1
	for i, line := range lines {
		if time := lineTimes[i]; time != noTime {
			dst = append(dst, keyed.Delimiter)
			lastEntry = len(dst)
			dst = putKey(dst, time, f.kind)
		}
		dst = mem.AppendFixed(dst, text[line.Start:line.End+1], mem.Slack)
	}
	return dst, lastEntry
}
