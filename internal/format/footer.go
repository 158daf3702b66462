package format

import (
	"bytes"
	"cmp"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Footer says which records at the end of each input stay at the bottom.
type Footer struct {
	Records int    // the last so many, before any that Prefix takes
	Prefix  string // all from the first that starts with this
}

// RecordBounds tells where a format's records end.
type RecordBounds struct {
	// Size returns the size of the record that starts text, with its line end, or 0 if it
	// needs more text to tell. Blank records at the very end do not count as a footer's.
	Size    func(text []byte, last bool) (size int, blank bool)
	LineEnd string // for a last record that has none

	FindStray StrayQuoteFinder // nil if a record has no quotes
}

// CutFooter takes the footer off an input, as that is read.
func (in *Input) CutFooter(f Footer, records RecordBounds) {
	if f.Records > 0 && !in.EndsMidInput || f.Prefix != "" {
		c := &footerCutter{Footer: f, in: in, reader: in.newRecordReader(records, in.Lookahead()), footer: in.addFooter(), dataLeft: -1}
		in.Reader = lineio.NewFilter(c.next)
	}
}

// A footerCutter holds back as many records as might yet prove to be the footer. If
// those take much memory, it scans the rest of the input instead, to count its records.
type footerCutter struct {
	Footer
	in     *Input
	reader recordReader
	footer io.Writer

	held           bytes.Buffer
	heldSizes      []int // of the held records
	trailingBlanks int   // how many of those, at the end, are blank
	dataLeft       int64 // once the records have been counted, how many more are data; until then -1
	foundData      bool  // some record has proved to be data
}

const (
	maxHeldSize = 256 << 10
	batchSize   = 32 << 10
)

func (c *footerCutter) next(dst []byte) ([]byte, error) {
	for len(dst) < batchSize && (len(dst) == 0 || !c.reader.src.Stalled()) {
		if c.dataLeft == 0 {
			return c.finish(dst)
		}
		record, blank, err := c.nextData(&c.reader)
		if err == io.EOF {
			return c.finish(dst)
		} else if err != nil {
			return nil, err
		}
		if c.dataLeft > 0 {
			dst = append(mem.Grow(dst, len(record)), record...)
			c.dataLeft--
			c.foundData = true
			continue
		}

		c.hold(record, blank)
		for len(c.heldSizes)-c.trailingBlanks > c.Records {
			dst = append(mem.Grow(dst, c.heldSizes[0]), c.held.Next(c.heldSizes[0])...)
			c.heldSizes = c.heldSizes[1:]
			c.foundData = true
		}
		if c.held.Len()+8*len(c.heldSizes) > maxHeldSize && len(c.heldSizes) > 1 {
			if err := c.countDataRecords(); err != nil {
				return nil, err
			}
		}
	}
	return dst, nil
}

// finish is for when all that is left is the footer, or would be if the input ended here.
func (c *footerCutter) finish(dst []byte) ([]byte, error) {
	switch {
	case c.in.EndsMidInput:
		data := bytes.NewBuffer(dst)
		err := c.writeRest(data)
		return data.Bytes(), cmp.Or(err, io.EOF)
	case c.in.StartsMidInput && !c.foundData:
		return nil, ErrHasNoData
	}
	return dst, cmp.Or(c.writeRest(c.footer), io.EOF)
}

// nextData returns the next record, or io.EOF if that has the prefix.
func (c *footerCutter) nextData(r *recordReader) (record []byte, blank bool, err error) {
	record, blank, err = r.peek()
	if err == nil && c.Prefix != "" && bytes.HasPrefix(record, []byte(c.Prefix)) {
		err = io.EOF
		if c.in.EndsMidInput {
			err = ErrEndsInFooter
		}
	}
	if err == nil {
		r.src.Discard(len(record))
	}
	return record, blank, err
}

func (c *footerCutter) hold(record []byte, blank bool) {
	c.held.Write(record)
	c.heldSizes = append(c.heldSizes, len(record))
	c.trailingBlanks++
	if !blank {
		c.trailingBlanks = 0
	}
}

// writeRest writes the held records and all that follows them.
func (c *footerCutter) writeRest(dst io.Writer) error {
	if _, err := c.held.WriteTo(dst); err != nil {
		return err
	}
	return c.reader.writeRest(dst)
}

// countDataRecords puts the held records back, and scans the input to find how many of its records are data.
func (c *footerCutter) countDataRecords() error {
	c.reader.src.Unread(c.held.Bytes())
	c.held = bytes.Buffer{}
	var records, lastNonBlank int64
	err := c.reader.src.Scan(0, func(ahead *Lookahead) error {
		r := c.in.newRecordReader(c.reader.RecordBounds, ahead)
		for {
			_, blank, err := c.nextData(&r)
			if err != nil {
				return err
			}
			records++
			if !blank {
				lastNonBlank = records
			}
		}
	})
	if err != io.EOF {
		return err
	}
	c.dataLeft = max(lastNonBlank-int64(c.Records), 0)
	if c.in.EndsMidInput {
		c.dataLeft = records
	}
	return nil
}

// A recordReader reads a stream record by record, and supplies a missing last line end.
type recordReader struct {
	RecordBounds
	src   *Lookahead
	probe QuoteProbe
	ended bool // all of the remaining text is buffered in src
}

func (in *Input) newRecordReader(records RecordBounds, src *Lookahead) recordReader {
	return recordReader{RecordBounds: records, src: src, probe: in.NewQuoteProbe(records.FindStray)}
}

// peek returns the next record, which is valid until the next call.
func (r *recordReader) peek() (record []byte, blank bool, err error) {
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
		// A long record is looked through only a logarithmic number of times.
		enough := len(text) + 1
		if len(text) > batchSize {
			enough = 2 * len(text)
		}
		if err := r.fill(enough); err != nil {
			return nil, false, err
		}
	}
}

// fill reads until enough text is buffered, or the stream ends.
func (r *recordReader) fill(enough int) error {
	err := r.src.Fill(enough, enough+batchSize)
	if err != io.EOF {
		return err
	}
	r.ended = true
	if text := r.src.Buffered(); len(text) > 0 && text[len(text)-1] != r.LineEnd[len(r.LineEnd)-1] {
		r.src.text = append(text, r.LineEnd...)
	}
	return nil
}

// writeRest writes all of the unread text.
func (r *recordReader) writeRest(dst io.Writer) error {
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
