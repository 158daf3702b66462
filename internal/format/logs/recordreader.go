package logs

import (
	"fmt"
	"io"
)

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
	if !r.filterEntry(e.time) {
		return dst, nil
	}
	if r.Debug {
		r.underlineRecord(&e)
	}
	return r.appendWholeEntry(dst, &e)
}
