package logs

import (
	"bytes"
	"io"

	"github.com/smoothsort/smoothsort/internal/format/records"
)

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
// most one match to each candidate, and pattern.weight favours only its first strong match (see doc.go). The caller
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
		line = bytes.Clone(line[lineStart(line):]) // for pattern.source
		matches := m.findTimes(line)
		var first *timeMatch
		if !hasStrongMatch {
			first = firstStrongMatch(matches)
		}
		hasMatch, hasStrongMatch = hasMatch || len(matches) > 0, hasStrongMatch || first != nil
		firstWordEnd := skipWords(line, 0, 1)
		for i := range matches {
			c := s.candidateFor(&matches[i])
			p := s.newPattern(line, &matches[i], firstWordEnd, firstLine+n, firstLine)
			if c.hasEntry(firstLine) {
				c.laterLabels = append(c.laterLabels, p.label)
			} else {
				c.occurrences = append(c.occurrences, p)
				c.score += p.weight(first == &matches[i])
			}
		}
	}
	if hasMatch {
		s.timedLines++
	}
}
