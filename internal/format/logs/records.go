package logs

import (
	"bytes"
	"io"

	"github.com/smoothsort/smoothsort/internal/format/records"
)

// In some jobs, an option such as --record-start says where each entry starts. The three steps in doc.go
// then take a record at a time instead of a line, and its time may be in any of its lines.
// An entry that has no time has a missing value.
//
// This file finds the time in a record, recordsample.go detects the layout from the first records, and
// recordreader.go turns records into keyed lines.

// plainText returns a record without its CRs, its colour codes and its last line end. The result is valid
// until the next call.
func (m *matcher) plainText(record []byte) []byte {
	text, _ := m.stripANSI(records.KeyText(record, &m.keyTextBuffer))
	return text
}

// readsAsOneLine reports whether a record's plainText is searched as a whole, instead of line by line. That is
// so if a key says where the time is, and for a JSON object that is spread over several lines.
func (m *matcher) readsAsOneLine(text []byte) bool {
	return m.fields != nil || bytes.HasPrefix(text, []byte("{\n"))
}

// nextRecord is like next for a whole record, which includes its last line end. It accepts the first line
// whose time fits the layout's main pattern (see layout.go), and prefers a line with that pattern's label. Only if
// there is none does it try the layout's other patterns, and then times that have moved within their line.
// The offsets that it sets are in the record's plainText.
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
		return main.usualLabel.starts(line) && t.matchPattern(main, &t.caches[0], line)
	}
	if main.usualLabel != "" && t.acceptInAnyLine(text, hasLabel) {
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
	return !t.nextRecord(record.Text) || visit()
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
