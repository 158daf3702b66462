package logs

import (
	"bytes"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// This file lets a merge skip the entries before --since, if an input is an uncompressed file.
//
// The reader first takes probes, which are short pieces of text from evenly spaced offsets. Their times show
// whether the file is in order. A binary search on a file that is not, such as two logs joined by cat, would
// lose entries without notice, so such a file is read in full. Otherwise the search continues between the two
// probes that enclose the start of the window:
//
//	file     |------------------------------------------------|
//	probes   ^       ^       ^       ^       ^       ^       ^
//	search                   ^   ^ ^ ^
//	read     |--|                 |--[window]--|
//
// The start of the file is always read, so that its times are checked as usual.

const (
	probeCount = 32
	probeSize  = 8 << 10

	// searchMargin is how far before the result of the search the reader continues. It allows for entries
	// that are slightly out of order.
	searchMargin = 128 << 10

	// longestProbeGap is the most seconds that may lie between two probes of a log without years.
	longestProbeGap = 4 * week

	// leastSearchedSize is the size below which it is as quick to read all of a file.
	leastSearchedSize = 1 << 20
)

// A probe is a few whole lines from some offset in a file.
type probe struct {
	offset int64
	text   []byte

	// These are set by readTime.
	time  times.Instant // of the first entry
	years yearCounter   // as it was at that entry
}

// A search is the state of the binary search in one file.
type search struct {
	*reader
	file   format.FileText
	probes []probe // in the order of their offsets
}

// newSearch takes the probes of the reader's input. It returns nil if the input cannot be searched. If that is
// a file which might be out of order, it also makes the reader read to the end.
func (r *reader) newSearch(orders times.DateOrders) (*search, error) {
	if !r.filter.maySkip || r.patterns == nil {
		return nil, nil
	}
	file, ok := r.src.FileText()
	size := file.End - file.Offset
	if !ok || file.Accepts != nil {
		return nil, nil
	}
	if size < leastSearchedSize {
		r.filter.maySkip = false // reading on costs little, and finds any disorder
		return nil, nil
	}
	s := &search{reader: r, file: file, probes: []probe{{offset: file.Offset, text: r.sampled.text}}}
	for i := int64(1); i <= probeCount; i++ {
		p, err := s.probeAt(file.Offset + (size-probeSize)*i/probeCount)
		if err != nil {
			return nil, err
		}
		if p.offset >= file.Offset+r.sampled.end {
			s.probes = append(s.probes, p)
		}
	}
	if r.kind == yearless && !s.hasOnlyShortGaps(orders) {
		r.filter.maySkip = false
		return nil, nil
	}
	return s, nil
}

// probeAt returns the whole lines among the probeSize bytes at an offset.
func (s *search) probeAt(offset int64) (probe, error) {
	text := make([]byte, probeSize)
	n, err := s.file.File.ReadAt(text, offset)
	if err != nil && err != io.EOF {
		return probe{}, err
	}
	text = text[:bytes.LastIndexByte(text[:n], s.lineEnd)+1]
	start := bytes.IndexByte(text, s.lineEnd) + 1
	return probe{offset: offset + int64(start), text: text[start:]}, nil
}

// hasOnlyShortGaps reports whether the probes of a log without years are close enough in time that the New Years
// can be counted from them alone. The last probe must have an entry too, since years are counted back from it.
func (s *search) hasOnlyShortGaps(orders times.DateOrders) bool {
	t := newTimeTracker(s.timeLayout, orders)
	previous, found := s.patterns[0].Seconds, false
	isClose := func() bool {
		gap := abs(shortestStep(previous, t.Seconds, fullYear))
		previous, found = t.Seconds, true
		return gap <= longestProbeGap
	}
	for _, p := range s.probes {
		found = false
		if !visitText(t, p.text, isClose) {
			return false
		}
	}
	return found
}

// readTimeBelow is like readTime, given a probe further up the file. It also reports false if the time is out of
// order with that probe's, as a stray time may be, since such a time would mislead the search.
func (s *search) readTimeBelow(p *probe, above probe) bool {
	return s.readTime(p, above.years) && !p.years.atStray() && p.time.Compare(above.time) != -int(s.mergeDirection())
}

// readTime sets the time of a probe, and reports whether it has an entry. years is the counter as it was at an
// entry further up, less than half a year away.
func (s *search) readTime(p *probe, years yearCounter) (found bool) {
	t := newTimeTracker(s.timeLayout, s.tracker.orders)
	t.years = years
	visitText(t, p.text, func() bool {
		p.time, p.years, found = t.Instant, t.years, true
		return false
	})
	return found
}

// findStart returns a probe shortly before the first entry of the window, or nil if no text can be skipped.
// If the file is out of order, it also makes the reader read to the end.
func (s *search) findStart() (*probe, error) {
	d := s.mergeDirection()
	var timed []probe
	years := s.tracker.years
	for _, p := range s.probes {
		if s.readTime(&p, years) {
			timed, years = append(timed, p), p.years
		}
	}
	if !slices.IsSortedFunc(timed, func(a, b probe) int { return a.time.Compare(b.time) * int(d) }) {
		s.filter.maySkip = false
		return nil, nil
	}
	precedesWindow := func(p probe) bool { return s.filter.sideOf(p.time) == s.sideMetFirst() }
	preceding := 0
	for preceding < len(timed) && precedesWindow(timed[preceding]) {
		preceding++
	}
	if preceding == 0 {
		return nil, nil
	}

	low, high := timed[preceding-1], s.file.End
	if preceding < len(timed) {
		high = timed[preceding].offset
	}
	for high-low.offset > 2*probeSize {
		middle := low.offset + (high-low.offset)/2
		p, err := s.probeAt(middle)
		if err != nil {
			return nil, err
		}
		if s.readTimeBelow(&p, low) && precedesWindow(p) {
			low = p
		} else {
			high = middle // also if the probe has no entry, since reading too much loses nothing
		}
	}
	return s.stepBack(low, timed[:preceding])
}

// stepBack returns a probe at least searchMargin before the given one, or nil. earlier holds the evenly spaced
// probes that precede the window.
func (s *search) stepBack(from probe, earlier []probe) (*probe, error) {
	offset := from.offset - searchMargin
	for _, known := range slices.Backward(earlier) {
		if known.offset > offset {
			continue
		}
		p, err := s.probeAt(offset)
		if err != nil || !s.readTimeBelow(&p, known) {
			return &known, err
		}
		return &p, nil
	}
	return nil, nil
}

// A skip is the part of a file that a reader has skipped.
type skip struct {
	file     io.ReaderAt
	from, to int64
}

// skipToStart continues reading at r.skipTarget, if all entries so far have preceded the time window. It must be called
// when the read buffer, r.window, has no whole lines left.
func (r *reader) skipToStart() error {
	start := r.skipTarget
	if start == nil || !r.tracker.started {
		return nil
	}
	r.skipTarget = nil
	file, ok := r.src.FileText()
	if !ok || !r.filter.maySkip || r.filter.side != r.sideMetFirst() || start.offset <= file.Offset {
		return nil
	}
	r.skipped = &skip{file.File, file.Offset, start.offset}
	r.window = newWindow(r.src, r.lineEnd)
	r.above.take()
	r.tracker.resumeAt(start.time, start.years)
	return file.Resume(start.offset, 0)
}

// lineNumber returns the number of the latest line, for a message. Lines that were skipped are counted only
// now, since that means reading them.
func (r *reader) lineNumber() int {
	if s := r.skipped; s != nil {
		r.skipped = nil
		buffer := make([]byte, windowSize)
		for text := io.NewSectionReader(s.file, s.from, s.to-s.from); ; {
			n, err := text.Read(buffer)
			r.line += bytes.Count(buffer[:n], []byte{r.lineEnd})
			if err != nil { // a read error only makes the number too small
				break
			}
		}
	}
	return r.line
}
