package format

import (
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A record may have hundreds of megabytes, as a chromosome does. An ordinary chunk would hold it twice, as
// text and as a keyed line, and would leave several copies as garbage while it grows. So a long record gets a
// chunk of its own, whose memory is mapped from the system, and it becomes a keyed line where it lies:
//
//	as read       | fieldsSize bytes | record, with its line end |
//	as a line     |         | fields | payload       | Delimiter |
//
// The pages are given back as the engine copies the line, so the record is in memory about once at any time.
// Only if the payload needs escapes, or the fields do not fit, is the record copied as in an ordinary chunk.

// A LongRecordParser is a Parser that lets a long record be read in that way. Its Parse should call
// Chunk.LeavePayloadInPlace.
type LongRecordParser interface {
	Parser

	// NewRecordSizer returns a function that is called with ever more of a text that starts with a record.
	// It returns the size of that record, or 0 if it needs more text. It must not search the same text
	// again on each call.
	NewRecordSizer() func(text []byte) int
}

const (
	longRecord = 2 << 20  // the size from which a record is long
	fieldsSize = 64 << 10 // the space that is left in front of the record, for the fields of its keyed line
)

var errRecordTooLong = errors.New("a record is longer than the limit of 1 GiB")

// A longText is the memory of a chunk that holds a long record. It is zero for any other chunk.
type longText struct {
	region       []byte // from mem.Map; the chunk's Text starts at fieldsSize
	payloadSize  int    // as given to LeavePayloadInPlace, until joinPayload has been called
	keyedLineEnd int    // where the keyed line ends in region, or 0 unless joinPayload has left it there
	released     int    // how much of region has been given back
}

func (c *Chunk) isLong() bool { return c.long.region != nil }

// readLong reads the rest of a long record, of which head is the start, and makes it the text of chunk. It
// reports false if the input has failed.
func (r *chunkReader) readLong(chunk *Chunk, head []byte) bool {
	recordSize := r.long.NewRecordSizer()
	chunk.Text = head
	for r.err == nil {
		if r.err = chunk.growLong(); r.err != nil {
			break
		}
		text := chunk.Text
		var n int
		n, r.err = r.src.Read(text[len(text) : len(text)+chunkSize])
		text = text[:len(text)+n]
		chunk.Text, chunk.Last = text, r.err == io.EOF
		if size := recordSize(text); size > 0 {
			r.uncut, r.err = append(r.uncut[:0], text[size:]...), nil // the next read returns any error again
			chunk.Text, chunk.Last = text[:size], false
			return true
		}
	}
	return r.err == io.EOF
}

// growLong makes sure that c.Text is in a region that has room for chunkSize more bytes.
func (c *Chunk) growLong() error {
	const growth = 4 // pages cost nothing until they are touched, but each move copies the text
	size := len(c.Text)
	if size > lineio.MaxLine {
		return errRecordTooLong
	}
	if c.isLong() && cap(c.Text)-size >= chunkSize+mem.Slack {
		return nil
	}
	grownSize := min(size, lineio.MaxLine/growth) * growth // never more than the longest record
	region, err := mem.Map(fieldsSize + grownSize + chunkSize + mem.Slack)
	if err != nil {
		return err
	}
	for at := 0; at < size; at += mem.HugePage {
		end := min(at+mem.HugePage, size)
		copy(region[fieldsSize+at:], c.Text[at:end])
		if c.isLong() {
			mem.Release(c.long.region, at, end) // as offsets in the region, these trail the copy by fieldsSize
		}
	}
	c.freeLong()
	c.long.region, c.Text = region, region[fieldsSize:fieldsSize+size]
	return nil
}

// LeavePayloadInPlace is called by Parse once it has written the fields of a keyed line, whose payload is
// the first payloadSize bytes of its record. If that is a long record with a chunk of its own, it reports
// true, and Parse must then write neither the payload nor the delimiter.
func (c *Chunk) LeavePayloadInPlace(recordSize, payloadSize int) bool {
	sharesChunk := recordSize < len(c.Text) // the input's last line may be a further record, if it has no line end
	if !c.isLong() || sharesChunk || payloadSize == 0 {
		return false
	}
	c.long.payloadSize = payloadSize
	return true
}

// joinPayload completes the line for which LeavePayloadInPlace has reported true, if there is one. That
// overwrites the end of the record, so the chunk cannot be parsed again.
func (c *Chunk) joinPayload() {
	fields, size := c.Lines, c.long.payloadSize
	switch {
	case size == 0:
		return
	case len(fields) > fieldsSize:
		c.Lines = append(mem.Grow(fields, size+1+mem.Slack), c.Text[:size]...)
	default:
		c.Lines = c.long.region[fieldsSize-len(fields) : fieldsSize+size]
		copy(c.Lines, fields)
		c.long.keyedLineEnd = fieldsSize + size + 1
	}
	c.Lines = append(c.Lines, keyed.Delimiter)
	c.long.payloadSize, c.lineCount = 0, 1
}

// releaseAllBut gives back the pages of a long record's line that the engine has read. unread is the rest of
// that line.
func (c *Chunk) releaseAllBut(unread []byte) {
	l := &c.long
	if read := (l.keyedLineEnd - len(unread)) / mem.HugePage * mem.HugePage; read > l.released {
		mem.Release(l.region, l.released, read)
		l.released = read
	}
}

// freeLong frees the memory of a long record, if the chunk has one.
func (c *Chunk) freeLong() {
	if c.isLong() {
		mem.Unmap(c.long.region)
		c.long, c.Text, c.Lines = longText{}, nil, nil
	}
}
