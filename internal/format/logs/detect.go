package logs

import (
	"bytes"
	"fmt"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/format/records"
)

// A sampledText is the first lines of an input, from which its layout was detected. It omits any
// lines above the first that has a time.
type sampledText struct {
	text       []byte
	end        int64 // how many bytes were sampled, including those that text omits
	reachesEOF bool  // the input has no more lines
}

// detect looks ahead at enough lines to infer the input's layout. The lines remain unread. With a
// noTimeError, it also returns a layout that has no patterns.
func (f *Format) detect(in *format.Input) (l *timeLayout, sampled sampledText, err error) {
	l = &timeLayout{lineEnd: '\n', splitter: f.Splitter}
	if l.matcher, err = f.newMatcher(in); err != nil {
		return nil, sampled, err
	}
	s := &sample{parser: l.parser, byKey: map[candidateKey]*candidate{}, lines: in.Header.Lines}
	err = in.Lookahead().Scan(0, func(ahead *format.Lookahead) (err error) {
		if l.splitter != nil {
			sampled, err = f.fillSampleWithRecords(s, l, records.NewReader(l.splitter, in, ahead))
			return err
		}
		l.lineEnd = peekLineEnd(ahead)
		sampled, err = f.fillSample(s, l, ahead)
		return err
	})
	if err != nil {
		return nil, sampled, err
	}

	switch {
	case s.firstNonblank == 0 && sampled.reachesEOF:
		return l, sampled, nil
	case s.multilineJSON:
		return nil, sampled, fmt.Errorf("line %d: JSON values that span several lines cannot be read as log entries; "+
			`put each on one line, as jq -c does, or say where each starts, as with --record-start='^\{'`, s.firstNonblank)
	case s.candidates == nil:
		return l, sampled, f.newNoTimeError(sampled)
	}
	s.choosePatterns(l, sampled.reachesEOF)
	if !l.findsEntry(sampled.text) {
		l.patterns, l.kind = nil, dated
		return l, sampled, f.newNoTimeError(sampled)
	}
	s.findParts(l)
	if l.splitter == nil {
		err = s.findShape(l, sampled.reachesEOF, func(o *outline) error { return f.readTail(in, l, o) })
	}
	if f.key == nil && f.TimeFormat == "" {
		l.warnings = append(l.warnings, s.warnings(l)...)
	}
	return l, sampled, err
}

// peekLineEnd returns the byte that ends the input's lines: LF, or CR if that is used alone.
func peekLineEnd(src *format.Lookahead) byte {
	const enough = 64 << 10              // if this much text has no LF, a CR is taken to end a line
	_, _ = src.PeekLine(0, '\n', enough) // a later read returns any error
	text := src.Buffered()
	if charset.FirstLineEnd(text[:min(len(text), enough)]) == "\r" {
		return '\r'
	}
	return '\n'
}

// fillSample adds the first lines of src to s until there are enough, and returns their text.
func (f *Format) fillSample(s *sample, l *timeLayout, src *format.Lookahead) (sampledText, error) {
	size, kept := 0, 0 // the bytes in all lines so far, and in the lines still buffered in src
	// A merge or a check stops sampling early if a pipe has no further line ready, provided that at
	// least two lines have had a time. The pipe's writer may be waiting for our output, or may log
	// nothing more for hours.
	stalled := func() bool {
		return f.IsStreaming() && s.timedLines > 1 && bytes.IndexByte(src.Buffered()[kept:], l.lineEnd) < 0 && src.SourceStalled()
	}
	for !s.isEnough(size) && !stalled() {
		if s.candidates == nil {
			src.Discard(kept)
			kept = 0
		}
		line, err := src.PeekLine(kept, l.lineEnd, lineio.MaxLine)
		if err != nil && err != io.EOF {
			return sampledText{}, err
		}
		if len(line) == 0 {
			return sampledText{text: src.Buffered(), end: int64(size), reachesEOF: true}, nil
		}
		size += len(line)
		kept += len(line)
		stripped, start := l.stripANSI(bytes.TrimSuffix(line, []byte{l.lineEnd}))
		s.add(stripped[start:], l.findTimes(stripped[start:]))
	}
	return sampledText{text: src.Buffered()[:kept], end: int64(size)}, nil
}

// findsEntry reports whether any line of text starts an entry. None does if all the sample's
// matches only happened to look like times.
func (l *timeLayout) findsEntry(text []byte) bool {
	stopAtFirstEntry := func() bool { return false }
	return !visitText(newTimeTracker(l, 0), text, stopAtFirstEntry)
}
