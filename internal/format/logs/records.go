package logs

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format/records"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// This file is for a job in which an option such as --record-start says where each entry starts. The
// three steps in doc.go then take a record at a time instead of a line, and its time may be in any of
// its lines. An entry that has no time has a missing value.

// plainText returns a record without its CRs, its colour codes and its last line end. The result is valid
// until the next call.
func (m *matcher) plainText(record []byte) []byte {
	text, _ := m.stripANSI(records.KeyText(record, &m.keyTextBuffer))
	return text
}

// fillSampleWithRecords is like fillSample for an input that a Splitter divides.
func (f *Format) fillSampleWithRecords(s *sample, l *timeLayout, src *records.Reader) (sampled sampledText, _ error) {
	stalled := func() bool { return f.IsStreaming() && s.timedLines > 1 && src.Stalled() }
	for size := 0; !s.isEnough(size) && !stalled(); {
		record, err := src.Next()
		if err == io.EOF {
			sampled.reachesEOF = true
			break
		} else if err != nil {
			return sampled, err
		}
		size += record.Size
		if len(record.Text) > 0 {
			s.addRecord(l.matcher, l.plainText(record.Text))
		}
		s.lines += record.Lines
		if s.candidates != nil {
			sampled.text = append(sampled.text, record.Text[:record.Size]...) // with any blank lines after it
		}
	}
	return sampled, nil
}

// addRecord adds the matches in the plainText of a record. The record counts as one line would: it adds at
// most one match to each candidate, and weigh favours only its first strong match (see doc.go). The caller
// must advance s.lines.
func (s *sample) addRecord(m *matcher, text []byte) {
	firstLine := s.lines + 1
	if len(bytes.TrimSpace(text)) == 0 {
		return
	}
	if s.firstNonblank == 0 {
		s.firstNonblank = firstLine
	}
	s.unindentedLines++
	lines := [][]byte{text}
	if !m.readsAsOneLine(text) {
		lines = bytes.Split(text, []byte{'\n'})
	}
	hasMatch, hasStrongMatch := false, false
	for n, line := range lines {
		line = line[lineStart(line):]
		matches := m.findTimes(line)
		var first *timeMatch
		if !hasStrongMatch {
			first = firstStrongMatch(matches)
		}
		hasMatch, hasStrongMatch = hasMatch || len(matches) > 0, hasStrongMatch || first != nil
		firstWordEnd := skipWords(line, 0, 1)
		for i := range matches {
			c := s.candidateFor(&matches[i])
			c.countLabel(line[:matches[i].start])
			if !c.hasEntry(firstLine) {
				c.occurrences = append(c.occurrences, s.newPattern(line, &matches[i], firstWordEnd, firstLine+n, firstLine))
				c.score += weigh(&matches[i], first)
			}
		}
	}
	if hasMatch {
		s.timedLines++
	}
}

// readsAsOneLine reports whether a record's plainText is searched as a whole, instead of line by line. That is
// so if a key says where the time is, and for a JSON object that is spread over several lines.
func (m *matcher) readsAsOneLine(text []byte) bool {
	return m.fields != nil || bytes.HasPrefix(text, []byte("{\n"))
}

// A label is the text before a time in its line, such as "Created: ". The times after "Created: " and after
// "Expires: " have the same place, so only their labels tell them apart.
type label struct {
	text  string
	count int
}

// countLabel records the label of one of c's matches.
func (c *candidate) countLabel(text []byte) {
	const mostLabels = 32 // if there are more, that text is more likely a host name or a message
	i := slices.IndexFunc(c.labels, func(l label) bool { return l.text == string(text) })
	if i >= 0 {
		c.labels[i].count++
	} else if len(c.labels) < mostLabels {
		c.labels = append(c.labels, label{string(text), 1})
	}
}

// usualLabel returns the first label that at least nine in ten of the records with one of c's matches have, or
// nil if there is none.
func (c *candidate) usualLabel() []byte {
	for _, l := range c.labels {
		if 10*l.count >= 9*len(c.occurrences) {
			return []byte(l.text)
		}
	}
	return nil
}

// nextRecord is like next for a whole record, which includes its last line end. It accepts the first line
// whose time fits the layout's main pattern (see layout.go), and prefers a line with that pattern's label. Only if
// there is none does it try the layout's other patterns, and then times that have moved within their line. The offsets that it sets are in the record's plainText.
func (t *timeTracker) nextRecord(record []byte) bool {
	if t.patterns == nil || len(record) == 0 {
		return false
	}
	text := t.plainText(record)
	if t.readsAsOneLine(text) {
		return t.next(text)
	}
	main := &t.patterns[0]
	hasLabel := func(line []byte) bool {
		return bytes.HasPrefix(line, main.label) && t.matchPattern(main, &t.caches[0], line)
	}
	if len(main.label) > 0 && t.acceptInAnyLine(text, hasLabel) {
		return true
	}
	for i := range t.patterns {
		if t.acceptInAnyLine(text, func(line []byte) bool { return t.matchPattern(&t.patterns[i], &t.caches[i], line) }) {
			return true
		}
	}
	return t.acceptInAnyLine(text, t.searchLine)
}

// acceptInAnyLine calls accept for each line of text, until it has accepted a time.
func (t *timeTracker) acceptInAnyLine(text []byte, accept func(line []byte) bool) bool {
	offset := 0
	for line := range bytes.SplitSeq(text, []byte{'\n'}) {
		if skipped := lineStart(line); accept(line[skipped:]) {
			t.start += offset + skipped
			t.end += offset + skipped
			return true
		}
		offset += len(line) + 1
	}
	return false
}

// visitRecord gives t a record, and reports whether visit wants more.
func visitRecord(t *timeTracker, record records.Record, visit visitor) (more bool) {
	timed := t.nextRecord(record.Text)
	return !timed || !t.fullyParsed || visit()
}

// visitRecords runs t over the records of text, and reports whether visit wants more.
func visitRecords(t *timeTracker, text []byte, visit visitor) (more bool) {
	for record := range records.All(t.splitter, text) {
		if !visitRecord(t, record, visit) {
			return false
		}
	}
	return true
}

// visitRecordReader runs t over the records of src, until visit wants no more.
func visitRecordReader(t *timeTracker, src *records.Reader, visit visitor) error {
	for {
		record, err := src.Next()
		if err == io.EOF {
			return nil
		}
		if err != nil || !visitRecord(t, record, visit) {
			return err
		}
	}
}

// appendRecords converts the next few records, and appends the result to dst.
func (r *reader) appendRecords(dst []byte) ([]byte, error) {
	for len(dst) == 0 || len(dst) < windowSize && !r.records.Stalled() {
		record, err := r.records.Next()
		if err == io.EOF {
			r.noteTimeRange()
		}
		if err != nil {
			return dst, err
		}
		r.line++ // messages name the record's first line
		if record.LinesMissing > 0 {
			return dst, fmt.Errorf("line %d: %s", r.line, record.Problem())
		}
		if len(record.Text) > 0 {
			if dst, err = r.appendRecord(dst, record.Text); err != nil {
				return dst, err
			}
		}
		r.line += record.Lines - 1
	}
	return dst, nil
}

func (r *reader) appendRecord(dst, record []byte) ([]byte, error) {
	e := wholeEntry{text: record, line: r.line}
	if !r.tracker.nextRecord(record) {
		e.time = r.missingTime()
		r.warnMissingTime()
		return r.appendWholeEntry(dst, &e)
	}
	if r.Merging && r.history.hasEntryThatGoesLast {
		r.warnOutOfOrder()
	}
	if err := r.validateEntry(); err != nil {
		return dst, err
	}
	e.time = r.tracker.Instant
	if r.Debug {
		r.underlineRecord(&e)
	}
	return r.appendWholeEntry(dst, &e)
}

// missingTime returns a time that sorts where Spec.Missing says, in either direction.
func (r *reader) missingTime() times.Instant {
	if (r.Config.Spec.Missing == order.First) != r.reverse {
		return leastTime(r.kind)
	}
	return greatestTime(r.kind)
}

// warnMissingTime is called for an entry that has no time.
func (r *reader) warnMissingTime() {
	placement := r.Config.Spec.Missing
	if placement == order.DefaultPlacement {
		r.warn(&r.missingTimeWarning, "the entry has no time in the place and form that other entries have; such entries go last; choose with --missing=first or --missing=last")
	}
	if placement != order.First {
		r.history.hasEntryThatGoesLast = true
	} else if r.Merging && r.history.hasPrevious {
		r.warnOutOfOrder()
	}
}
