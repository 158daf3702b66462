package csv

import (
	"bytes"
	"fmt"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/csv/detect"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
)

// This file lets a detector see the start of an input without consuming it.

// fill reads until size bytes are buffered, or the input ends.
func (det *detector) fill(size int) error {
	if len(det.src.Buffered()) > lineio.MaxLine {
		return fmt.Errorf("line %d: unclosed quote, or a record longer than the limit of 1 GiB", det.header.Lines+1)
	}
	err := det.src.Fill(size, size)
	if err == io.EOF {
		det.ended, err = true, nil
	}
	return err
}

// preview returns the start of the unread text. It is the same for a file and for a slow pipe.
func (det *detector) preview() (detect.Preview, error) {
	if err := det.fill(detect.PreviewSize + 1); err != nil {
		return detect.Preview{}, err
	}
	size := det.previewSize()
	err := det.fill(size + 1)
	text := det.src.Buffered()
	return detect.Preview{Text: text[:min(len(text), size)], Whole: len(text) <= size, LinesBefore: det.header.Lines}, err
}

// previewSize returns detect.PreviewSize, unless most of a preview of that size would be one
// unfinished line. The table is then very wide, and the preview is extended so that it has a few
// whole rows.
func (det *detector) previewSize() int {
	const (
		extraLines  = 3        // a header and two rows
		maxLineSize = 16 << 20 // for all but the first line, which has to be read in any case
	)
	size := detect.PreviewSize
	text := det.src.Buffered()
	if len(text) <= size {
		return size
	}
	lineEnd := det.lineEnd[len(det.lineEnd)-1]
	start := bytes.LastIndexByte(text[:size], lineEnd) + 1
	if start > size/2 {
		return size
	}
	for range extraLines {
		limit := maxLineSize
		if start == 0 && det.header.Rows == nil {
			limit = lineio.MaxLine
		}
		line, _ := det.src.PeekLine(start, lineEnd, limit) // a later read returns any error
		start += len(line)
	}
	return max(size, start)
}

// peekRecord splits the next record into r without consuming it. It reports false at the end of the
// input.
func (det *detector) peekRecord(r *dialect.Record, d dialect.Dialect) (bool, error) {
	for {
		if len(det.src.Buffered()) == 0 && det.ended {
			return false, nil
		}
		outcome, err := det.splitBuffered(r, d)
		if err != nil {
			return false, err
		}
		switch outcome {
		case dialect.Complete:
			return true, nil
		case dialect.Unclosed:
			return false, fmt.Errorf("line %d: %s", det.header.Lines+1+d.CountLines(r.Raw), unclosedQuote)
		}
		if err := det.fill(2*len(det.src.Buffered()) + detect.PreviewSize); err != nil {
			return false, err
		}
	}
}

// splitBuffered splits the first record of the buffered text. If the record is unfinished because
// of a stray quote, it is split as if the input ended with the buffered lines, instead of asking
// for more text.
func (det *detector) splitBuffered(r *dialect.Record, d dialect.Dialect) (dialect.Outcome, error) {
	text := det.src.Buffered()
	outcome := d.Split(r, text, det.ended)
	if outcome != dialect.NeedMore || d.Quoting == dialect.None || !det.probe.Needed(len(text)) {
		return outcome, nil
	}
	stray, err := det.probe.Scan(text, det.src, len(text))
	lines := format.WholeLines(text)
	if !stray || len(lines) == 0 {
		return outcome, err
	}
	return d.Split(r, lines, true), nil
}
