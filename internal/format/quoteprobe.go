package format

import (
	"bytes"
	"io"
)

// A stray quote makes the rest of a table look like one record, which shows to be none only at the
// end of the input. Whoever is collecting a record that has grown long therefore has a Scout read
// on, into temporary space, before taking any more memory for it.

// A StrayFinder reports whether the record that starts text is unfinished because of a quote that
// nothing closes. It reads as much of what follows text as it needs.
type StrayFinder func(text []byte, ahead io.Reader) (stray bool, err error)

// A Scout serves one reader of an input's records. The zero Scout is never due.
type Scout struct {
	in     *Input
	find   StrayFinder
	reach  int // how long the present record may grow before another look
	looked bool
}

// scoutMemory is about what a look leaves in use: the spool's buffers, and chunks that
// have grown with the record.
const scoutMemory = 4 * ChunkMemory

// NewScout returns a Scout that goes by find, which may be nil.
func (in *Input) NewScout(find StrayFinder) Scout { return Scout{in: in, find: find} }

// Due reports whether to Look at a record that is unfinished after so many bytes.
func (s *Scout) Due(size int) bool {
	const free = 64 << 10 // so much needs no look at the budget
	if size <= free {
		s.reach = 0 // it is another record
		return false
	}
	return s.find != nil && size > s.reach && int64(size) > s.in.LongRecord()
}

// Look reads on in src, which follows text, and returns a reader of all of src.
func (s *Scout) Look(text []byte, src io.Reader) (_ io.Reader, stray bool, err error) {
	if !s.looked {
		s.looked = true
		s.in.Memory += scoutMemory
	}
	spool := s.in.NewSpool()
	seen := &countingWriter{dst: spool}
	if stray, err = s.find(text, io.TeeReader(src, seen)); !stray {
		s.reach = len(text) + max(seen.size, len(text)) // so a long record is looked at only a logarithmic number of times
	}
	if stray && s.in.More { // the next excerpt may close the quote
		return src, false, EndsInRecord
	}
	return io.MultiReader(spool, src), stray, err
}

type countingWriter struct {
	dst  io.Writer
	size int
}

func (w *countingWriter) Write(p []byte) (int, error) {
	w.size += len(p)
	return w.dst.Write(p)
}

// WholeLines returns text as far as its last line end, of either kind.
func WholeLines(text []byte) []byte {
	if end := bytes.LastIndexByte(text, '\n'); end >= 0 {
		return text[:end+1]
	}
	return text[:bytes.LastIndexByte(text, '\r')+1]
}
