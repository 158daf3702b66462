package logs

import (
	"bytes"
	"cmp"
	"context"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/records"
)

// A visitor is called for each entry that a timeTracker finds, and reports whether to continue.
type visitor func() bool

// prescan runs t over the whole input, or until visit returns false. All of the input remains
// unread.
func (r *reader) prescan(t *timeTracker, visit visitor) error {
	if r.sampled.reachesEOF {
		visitText(t, r.sampled.text, visit)
		return nil
	}
	return readAhead(r.in, r.src, func(in *format.Input, src *format.Lookahead) error { return visitInput(t, in, src, visit) })
}

// mayReadToEnd reports whether a prescan may wait for the end of an input. In a merge or a check, the writer of
// a pipe may never end it.
func (f *Format) mayReadToEnd(in *format.Input) bool {
	return !f.IsStreaming() || !in.Modified.IsZero()
}

// readAhead calls read with a second reader of an input, whose own reader is src. All of src remains unread.
func readAhead(in *format.Input, src *format.Lookahead, read func(*format.Input, *format.Lookahead) error) error {
	if in.Reread == nil {
		return src.Scan(0, func(ahead *format.Lookahead) error { return read(in, ahead) })
	}
	// Reading a file twice needs no temporary space, whereas Lookahead.Scan may.
	again, err := in.Reread()
	if err != nil {
		return err
	}
	return cmp.Or(read(again, again.Lookahead()), again.Close())
}

// visitInput runs t over src until visit wants no more. src is either in.Lookahead() or the reader that its
// Scan provides.
func visitInput(t *timeTracker, in *format.Input, src *format.Lookahead, visit visitor) error {
	if t.splitter != nil {
		return visitRecordReader(t, records.NewReader(t.splitter, in, src), visit)
	}
	return visitWindows(src, t.lineEnd, func(text []byte) bool { return visitText(t, text, visit) })
}

// visitWindows passes the text of src to visit, in pieces of whole lines, until visit returns false.
func visitWindows(src *format.Lookahead, lineEnd byte, visit func(text []byte) bool) error {
	window := newWindow(src, lineEnd)
	for more := true; more && !window.Ended(); {
		if err := window.Fill(context.Background()); err != nil { // the input itself checks the job's context
			return err
		}
		more = visit(window.Lines())
		window.Consume(len(window.Lines()))
	}
	return nil
}

// visitText runs t over the lines or the records of text, and reports whether visit wants more.
func visitText(t *timeTracker, text []byte, visit visitor) (more bool) {
	if t.splitter != nil {
		return visitRecords(t, text, visit)
	}
	for len(text) > 0 {
		var line []byte
		line, text, _ = bytes.Cut(text, []byte{t.lineEnd})
		if t.next(line) && !visit() {
			return false
		}
	}
	return true
}
