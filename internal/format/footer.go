package format

import (
	"bytes"
	"cmp"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Footer says which records at the end of each input are left unsorted at the bottom of the
// output.
type Footer struct {
	Records int    // this many records at the end, or directly above the one that has Prefix
	Prefix  string // the first record that starts with this, and all that follow it
}

// RemoveFooter wraps in.Reader so that it yields only the data. The footer is saved in the Frame.
func (in *Input) RemoveFooter(f Footer, records RecordBounds) {
	if f.Records > 0 && !in.EndsMidInput || f.Prefix != "" {
		c := &footerRemover{Footer: f, in: in, reader: in.NewRecordReader(records, in.Lookahead()), footer: in.addFooter(), dataLeft: -1}
		in.Reader = lineio.NewFilter(c.next)
	}
}

// A footerRemover holds back as many records as might still turn out to be the footer. If the held
// records use too much memory, it scans the rest of the input instead, and counts its records.
type footerRemover struct {
	Footer
	in     *Input
	reader *RecordReader
	footer io.Writer

	held           bytes.Buffer
	heldSizes      []int // the size of each held record
	trailingBlanks int   // how many of the held records at the end are blank
	dataLeft       int64 // how many more records are data, or -1 if they have not been counted
	foundData      bool  // at least one record has turned out to be data
}

const (
	maxHeldSize = 256 << 10
	batchSize   = 32 << 10
)

func (c *footerRemover) next(dst []byte) ([]byte, error) {
	for len(dst) < batchSize && (len(dst) == 0 || !c.reader.src.Stalled()) {
		if c.dataLeft == 0 {
			return c.finish(dst)
		}
		record, blank, err := c.nextData(c.reader)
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

// finish saves the held records and the rest of the input as the footer. In an excerpt that ends
// before the input does, that text is data, and is appended to dst instead.
func (c *footerRemover) finish(dst []byte) ([]byte, error) {
	switch {
	case c.in.EndsMidInput:
		data := bytes.NewBuffer(dst)
		err := c.writeRest(data)
		return data.Bytes(), cmp.Or(err, io.EOF)
	case c.in.StartsMidInput && !c.foundData:
		return nil, ErrStartsInFooter
	}
	if c.held.Len() > 0 || c.reader.hasMore() {
		if _, err := io.WriteString(c.footer, c.reader.Separator); err != nil {
			return nil, err
		}
	}
	return dst, cmp.Or(c.writeRest(c.footer), io.EOF)
}

// nextData consumes and returns the next record. If the record starts with the footer's Prefix, it
// is left unread, and the error is io.EOF, or ErrEndsInFooter if another excerpt follows.
func (c *footerRemover) nextData(r *RecordReader) (record []byte, blank bool, err error) {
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

func (c *footerRemover) hold(record []byte, blank bool) {
	c.held.Write(record)
	c.heldSizes = append(c.heldSizes, len(record))
	c.trailingBlanks++
	if !blank {
		c.trailingBlanks = 0
	}
}

// writeRest writes the held records and all that follows them.
func (c *footerRemover) writeRest(dst io.Writer) error {
	if _, err := c.held.WriteTo(dst); err != nil {
		return err
	}
	return c.reader.writeRest(dst)
}

// countDataRecords puts the held records back, and scans the input to find how many of its records
// are data.
func (c *footerRemover) countDataRecords() error {
	c.reader.src.Unread(c.held.Bytes())
	c.held = bytes.Buffer{}
	var records, lastNonBlank int64
	err := c.reader.src.Scan(0, func(ahead *Lookahead) error {
		r := c.in.NewRecordReader(c.reader.RecordBounds, ahead)
		for {
			_, blank, err := c.nextData(r)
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
