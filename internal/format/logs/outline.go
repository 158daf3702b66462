package logs

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A sampleLine is what the sample keeps of each line.
type sampleLine struct {
	number int
	start  []byte      // enough of the line to find its label
	after  predecessor // set by newOutline

	isEntry bool // the line looks like an entry of its own, perhaps another program's
}

func newSampleLine(number int, line []byte) sampleLine {
	const enough = 128
	return sampleLine{number: number, start: bytes.Clone(line[:min(len(line), enough)])}
}

// An outline is the sample's lines, cut at the times of one candidate.
type outline struct {
	main *candidate
	head []sampleLine
	gaps [][]sampleLine

	tail      []sampleLine
	knowsTail bool
}

func (s *sample) newOutline(main *candidate, reachesEOF bool) *outline {
	var pieces [][]sampleLine
	var piece []sampleLine
	after := blankLine
	for _, line := range s.keptLines {
		i, timed := main.search(line.number)
		line.after, after = after, after.next(line.start, timed)
		switch {
		case !timed:
			piece = append(piece, line)
		case len(piece) == 0 && i > 0 && main.occurrences[i].Instant == main.occurrences[i-1].Instant:
			// The entry may repeat its time in several lines, as an audit event does.
		default:
			pieces, piece = append(pieces, piece), nil
		}
	}
	if pieces == nil { // the first time is below the lines that were kept
		return &outline{main: main}
	}
	return &outline{main: main, head: pieces[0], gaps: pieces[1:], tail: piece, knowsTail: reachesEOF && len(s.keptLines) < mostKeptLines}
}

// readTail reads ahead to the end of the input, if it may, and gives o the lines below the last time.
func (f *Format) readTail(in *format.Input, l *timeLayout, o *outline) error {
	const mostLines = 10_000
	if !f.mayReadToEnd(in) {
		return nil
	}
	o.tail, o.knowsTail = nil, true
	mainOnly := *l
	mainOnly.patterns = l.patterns[:1] // as in the outline
	t, after := newTimeTracker(&mainOnly, 0), blankLine
	return readAhead(in, in.Lookahead(), func(_ *format.Input, src *format.Lookahead) error {
		return visitWindows(src, l.lineEnd, func(text []byte) bool {
			for line := range scan.Lines(text, l.lineEnd) {
				timed := t.next(line)
				stripped, start := l.stripANSI(line)
				if timed {
					o.tail = o.tail[:0]
				} else if len(o.tail) < mostLines {
					o.tail = append(o.tail, newSampleLine(0, stripped[start:]))
					o.tail[len(o.tail)-1].after = after
				}
				after = after.next(stripped[start:], timed)
			}
			return true
		})
	})
}
