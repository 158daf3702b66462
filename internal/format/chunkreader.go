package format

import (
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A chunkReader cuts a stream into chunks, each of which probably starts with a record.
type chunkReader struct {
	src      *Lookahead
	chunkEnd func(text []byte) int // Parser.ChunkEnd, which guesses where a record starts
	long     LongRecordParser      // nil if the parser is not one

	uncut []byte // text that has been read, but is in no chunk yet
	err   error  // io.EOF once the last chunk has been read
}

// read sets a chunk's text, and reports false if the input has failed.
func (r *chunkReader) read(chunk *Chunk) bool {
	limit := len(r.uncut) + chunkSize
	text := append(mem.Grow(chunk.Text[:0], limit+mem.Slack), r.uncut...)
	for cut := 0; ; {
		var n int
		n, r.err = r.src.Read(text[len(text):limit])
		text = text[:len(text)+n]
		if r.err != nil {
			chunk.Text, chunk.Last = text, true
			return r.err == io.EOF
		}
		full := len(text) == limit
		if full || n > 0 && len(text) < 2*chunkSize && r.src.Stalled() {
			cut = r.chunkEnd(text)
		}
		if cut > 0 {
			chunk.Text, chunk.Last = text[:cut], false
			r.uncut = append(r.uncut[:0], text[cut:]...)
			return true
		}
		if r.long != nil && len(text) > longRecord {
			return r.readLong(chunk, text)
		}
		if len(text) > lineio.MaxLine {
			r.err = lineio.ErrLineTooLong
			return false
		}
		if full { // growing by half means that a long record is searched only a logarithmic number of times
			limit = min(limit+limit/2, lineio.MaxLine+1)
			text = mem.Grow(text, limit-len(text)+mem.Slack)
		}
	}
}

// unread puts back the text of the latest chunks, and the uncut text that follows them.
func (r *chunkReader) unread(text []byte) error {
	if r.err == nil {
		text = append(text, r.uncut...)
	} else if r.err != io.EOF {
		return r.err
	}
	r.src.Unread(text)
	r.uncut, r.err = nil, nil
	return nil
}
