package logs

import (
	"errors"
	"fmt"
	"io"

	"github.com/smoothsort/smoothsort/internal/format"
)

// detect reads as many lines as show an input's layout, and leaves them to be read again.
func (f *Format) detect(in *format.Input) (_ *layout, err error) {
	l := new(layout)
	if l.viewer, err = f.newViewer(in); err != nil {
		return nil, err
	}
	h := &head{in: in}
	s := &sample{parser: l.parser, byPattern: map[patternKey]*candidate{}, lines: in.Header.Lines}
	// The writer of a pipe may be waiting for the output, or have nothing more to say for hours.
	stalled := func() bool { return f.streams() && s.timed > 1 && !h.hasLine() && in.Waiting() }
	for !l.whole && !s.suffices(h.size()) && !stalled() {
		if s.candidates == nil { // lines without any time are of no use in the sample
			if err := h.setAside(); err != nil {
				return nil, err
			}
		}
		line, err := h.next()
		if l.whole = err == io.EOF; err == nil {
			visible, start := l.undress(line)
			s.add(visible[start:], l.sight(visible[start:]))
		} else if !l.whole {
			return nil, err
		}
	}
	h.unread()
	l.lineEnd = h.lineEnd
	l.sample = h.text[:h.used]

	switch {
	case s.firstText == 0 && l.whole:
		return l, nil
	case s.opensJSON:
		return nil, fmt.Errorf("line %d: JSON that takes several lines has its time in the middle of an entry; put each on one line, as jq -c does", s.firstText)
	case s.candidates == nil:
		return nil, f.noTime(l)
	}
	s.conclude(l)
	if !l.findsEntry() {
		return nil, f.noTime(l)
	}
	if f.key == nil && f.TimeFormat == "" {
		l.doubts = s.doubts(l)
	}
	return l, nil
}

// findsEntry reports whether a timeline takes any of the sample's lines, as it does not if all were accidents.
func (l *layout) findsEntry() bool {
	stop := func() bool { return false }
	return !visitLines(newTimeline(l, 0, calendar{}), l.sample, stop)
}

func (f *Format) noTime(l *layout) error {
	problem := "no line has a time"
	if !l.whole {
		problem = "none of the first lines has a time"
	}
	switch {
	case f.TimeFormat != "":
		problem += fmt.Sprintf(" of the form %q", f.TimeFormat)
	case f.key != nil:
		problem += " in the key"
	}
	return errors.New(problem + "; say where it is with -k or --by, and how it is written with --time-format")
}
