package format

import (
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
)

// RecordBounds tells where a format's records end.
type RecordBounds struct {
	// Size returns the size of the record at the start of text, including its line end, or 0 if it
	// needs more text to tell. last means that no more text follows. Size also reports whether the
	// record is blank, since blank records at the very end do not count towards Footer.Records.
	Size    func(text []byte, last bool) (size int, blank bool)
	LineEnd string // is added to a last record that has no line end

	Separator string // the blank line that goes above a footer, for paragraphs; otherwise empty

	FindStray StrayQuoteFinder // nil if the format has no quotes
}

// A RecordReader reads a stream record by record, and supplies a missing last line end.
type RecordReader struct {
	RecordBounds
	src   *Lookahead
	probe QuoteProbe
	ended bool // all of the remaining text is buffered in src
}

// NewRecordReader returns a reader of the records in src, which is either in.Lookahead() or the reader that
// its Scan provides.
func (in *Input) NewRecordReader(records RecordBounds, src *Lookahead) *RecordReader {
	return &RecordReader{RecordBounds: records, src: src, probe: in.NewQuoteProbe(records.FindStray)}
}

// Next consumes and returns the next record, which is valid until the next call. At the end it returns io.EOF.
func (r *RecordReader) Next() ([]byte, error) {
	record, _, err := r.peek()
	r.src.Discard(len(record))
	return record, err
}

// Stalled reports whether Next would have to wait for the writer of a pipe.
func (r *RecordReader) Stalled() bool {
	if !r.src.SourceStalled() {
		return false
	}
	size, _ := r.Size(r.src.Buffered(), false)
	return size == 0
}

// peek returns the next record, which is valid until the next call.
func (r *RecordReader) peek() (record []byte, blank bool, err error) {
	for {
		text := r.src.Buffered()
		if len(text) > 0 {
			if size, blank := r.Size(text, r.ended); size > 0 {
				return text[:size], blank, nil
			}
		}
		if r.ended {
			return nil, false, io.EOF
		}
		if len(text) > lineio.MaxLine {
			return nil, false, lineio.ErrLineTooLong
		}
		if r.probe.Needed(len(text)) {
			stray, err := r.probe.Scan(text, r.src, len(text))
			if err != nil {
				return nil, false, err
			}
			if lines := WholeLines(text); stray && len(lines) > 0 {
				size, blank := r.Size(lines, true)
				return text[:size], blank, nil
			}
		}
		// Doubling the buffered text means that a long record is searched only a logarithmic number
		// of times.
		enough := len(text) + 1
		if len(text) > batchSize {
			enough = 2 * len(text)
		}
		if err := r.fill(enough); err != nil {
			return nil, false, err
		}
	}
}

// hasMore reports whether any text is unread.
func (r *RecordReader) hasMore() bool {
	_, err := r.src.Peek(1) // a later read returns any error
	return err == nil
}

// fill reads until enough text is buffered, or the stream ends.
func (r *RecordReader) fill(enough int) error {
	err := r.src.Fill(enough, enough+batchSize)
	if err != io.EOF {
		return err
	}
	r.ended = true
	if text := r.src.Buffered(); len(text) > 0 && text[len(text)-1] != r.LineEnd[len(r.LineEnd)-1] {
		r.src.Discard(len(text))
		r.src.Unread(append(text, r.LineEnd...))
	}
	return nil
}

// writeRest writes all of the unread text.
func (r *RecordReader) writeRest(dst io.Writer) error {
	for !r.ended {
		// The last byte stays buffered, so that fill can tell whether the last line end is missing.
		size := max(len(r.src.Buffered())-1, 0)
		if _, err := dst.Write(r.src.Buffered()[:size]); err != nil {
			return err
		}
		r.src.Discard(size)
		if err := r.fill(len(r.src.Buffered()) + 1); err != nil {
			return err
		}
	}
	_, err := io.Copy(dst, r.src)
	return err
}
