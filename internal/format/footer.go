package format

import (
	"bufio"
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

// Records tells where a format's records end.
type Records struct {
	// Size returns the size of the record that starts text, with its line end, or 0 if it
	// needs more text to tell. Blank records at the very end do not count as a footer's.
	Size    func(text []byte, last bool) (size int, blank bool)
	LineEnd string // for a last record that has none

	FindStray StrayFinder // nil if a record has no quotes
}

// CutFooter takes the footer off an input, as that is read.
func (in *Input) CutFooter(f Footer, records Records) {
	if f.Records > 0 && !in.More || f.Prefix != "" {
		c := &footerCutter{Footer: f, in: in, reader: recordReader{Records: records, src: in.Reader, scout: in.NewScout(records.FindStray)}, footer: in.addFooter(), passing: -1}
		in.Reader = lineio.NewFilter(c.next)
	}
}

// A footerCutter holds back as many records as might yet prove to be the footer. If
// those take much memory, it sets the whole input aside instead, to count its records.
type footerCutter struct {
	Footer
	in     *Input
	reader recordReader
	footer io.Writer

	held    bytes.Buffer
	sizes   []int // of the held records
	blanks  int   // how many of those, at the end, are blank
	passing int64 // once the records have been counted, how many more are data; until then -1
	passed  bool  // some record has proved to be data
}

const (
	mostHeld  = 256 << 10
	batchSize = 32 << 10
)

func (c *footerCutter) next(dst []byte) ([]byte, error) {
	for len(dst) < batchSize && (len(dst) == 0 || len(c.reader.text) > 0 || !c.in.Waiting()) {
		if c.passing == 0 {
			return c.end(dst)
		}
		record, blank, err := c.nextData()
		if err == io.EOF {
			return c.end(dst)
		} else if err != nil {
			return nil, err
		}
		if c.passing > 0 {
			dst = append(mem.Grow(dst, len(record)), record...)
			c.passing--
			c.passed = true
			continue
		}

		c.hold(record, blank)
		for len(c.sizes)-c.blanks > c.Records {
			dst = append(mem.Grow(dst, c.sizes[0]), c.held.Next(c.sizes[0])...)
			c.sizes = c.sizes[1:]
			c.passed = true
		}
		if c.held.Len()+8*len(c.sizes) > mostHeld && len(c.sizes) > 1 {
			if err := c.count(); err != nil {
				return nil, err
			}
		}
	}
	return dst, nil
}

// end is for when all that is left is the footer, or would be if the input ended here.
func (c *footerCutter) end(dst []byte) ([]byte, error) {
	switch {
	case c.in.More:
		data := bytes.NewBuffer(dst)
		err := c.writeRest(data)
		return data.Bytes(), cmp.Or(err, io.EOF)
	case c.in.Later && !c.passed:
		return nil, HasNoData
	}
	return dst, cmp.Or(c.writeRest(c.footer), io.EOF)
}

// nextData returns the next record, or io.EOF if that has the prefix.
func (c *footerCutter) nextData() (record []byte, blank bool, err error) {
	record, blank, err = c.reader.peek()
	if err == nil && c.Prefix != "" && bytes.HasPrefix(record, []byte(c.Prefix)) {
		err = io.EOF
		if c.in.More {
			err = EndsInFooter
		}
	}
	if err == nil {
		c.reader.text = c.reader.text[len(record):]
	}
	return record, blank, err
}

func (c *footerCutter) hold(record []byte, blank bool) {
	c.held.Write(record)
	c.sizes = append(c.sizes, len(record))
	c.blanks++
	if !blank {
		c.blanks = 0
	}
}

// writeRest writes the held records and all that follows them.
func (c *footerCutter) writeRest(dst io.Writer) error {
	if _, err := c.held.WriteTo(dst); err != nil {
		return err
	}
	return c.reader.writeRest(dst)
}

// count sets the rest of the input aside, to be read again once it is known how many
// of its records are data.
func (c *footerCutter) count() error {
	spool := c.in.NewSpool()
	buffered := bufio.NewWriterSize(spool, batchSize)
	records, blanks := int64(len(c.sizes)), int64(c.blanks)
	_, _ = c.held.WriteTo(buffered) // Flush reports any error
	for {
		record, blank, err := c.nextData()
		if err == io.EOF {
			break
		} else if err != nil {
			return err
		}
		if _, err := buffered.Write(record); err != nil {
			return err
		}
		records++
		blanks++
		if !blank {
			blanks = 0
		}
	}
	if err := cmp.Or(c.reader.writeRest(buffered), buffered.Flush()); err != nil {
		return err
	}
	c.reader = recordReader{Records: c.reader.Records, src: spool, scout: c.in.NewScout(c.reader.FindStray)}
	c.passing = max(records-blanks-int64(c.Records), 0)
	if c.in.More {
		c.passing = records
	}
	return nil
}

// A recordReader reads a stream record by record, and supplies a missing last line end.
type recordReader struct {
	Records
	src    io.Reader
	scout  Scout
	buffer []byte
	text   []byte // the unread end of buffer
	ended  bool
}

// peek returns the next record, which is valid until the next call.
func (r *recordReader) peek() (record []byte, blank bool, err error) {
	for {
		if len(r.text) > 0 {
			if size, blank := r.Size(r.text, r.ended); size > 0 {
				return r.text[:size], blank, nil
			}
		}
		if r.ended {
			return nil, false, io.EOF
		}
		if len(r.text) > lineio.MaxLine {
			return nil, false, lineio.ErrLineTooLong
		}
		if r.scout.Due(len(r.text)) {
			var stray bool
			if r.src, stray, err = r.scout.Look(r.text, r.src); err != nil {
				return nil, false, err
			}
			if lines := WholeLines(r.text); stray && len(lines) > 0 {
				size, blank := r.Size(lines, true)
				return r.text[:size], blank, nil
			}
		}
		// A long record is looked through only a logarithmic number of times.
		enough := len(r.text) + 1
		if len(r.text) > batchSize {
			enough = 2 * len(r.text)
		}
		if err := r.fill(enough); err != nil {
			return nil, false, err
		}
	}
}

// fill reads until there is enough unread text, or the stream ends.
func (r *recordReader) fill(enough int) error {
	lineEnd := r.LineEnd[len(r.LineEnd)-1]
	last := lineEnd
	if len(r.buffer) > 0 {
		last = r.buffer[len(r.buffer)-1]
	}
	r.buffer = mem.Grow(append(r.buffer[:0], r.text...), enough+batchSize)
	for len(r.buffer) < enough && !r.ended {
		n, err := r.src.Read(r.buffer[len(r.buffer):cap(r.buffer)])
		if err != nil && err != io.EOF {
			return err
		}
		r.buffer = r.buffer[:len(r.buffer)+n]
		r.ended = err == io.EOF
	}
	if len(r.buffer) > 0 {
		last = r.buffer[len(r.buffer)-1]
	}
	if r.ended && last != lineEnd {
		r.buffer = append(r.buffer, r.LineEnd...)
	}
	r.text = r.buffer
	return nil
}

func (r *recordReader) writeRest(dst io.Writer) error {
	for {
		if _, err := dst.Write(r.text); err != nil {
			return err
		}
		r.text = nil
		if r.ended {
			return nil
		}
		if err := r.fill(1); err != nil {
			return err
		}
	}
}
