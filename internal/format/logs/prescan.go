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
	if r.in.Reread == nil {
		return r.src.Scan(0, func(ahead *format.Lookahead) error { return visitInput(t, r.in, ahead, visit) })
	}
	// Reading a file twice needs no temporary space, whereas Lookahead.Scan may.
	again, err := r.in.Reread()
	if err != nil {
		return err
	}
	return cmp.Or(visitInput(t, again, again.Lookahead(), visit), again.Close())
}

// visitInput runs t over src until visit wants no more. src is either in.Lookahead() or the reader that its
// Scan provides.
func visitInput(t *timeTracker, in *format.Input, src *format.Lookahead, visit visitor) error {
	if t.splitter != nil {
		return visitRecordReader(t, records.NewReader(t.splitter, in, src), visit)
	}
	window := newWindow(src, t.lineEnd)
	for more := true; more && !window.Ended(); {
		if err := window.Fill(context.Background()); err != nil { // the input itself checks the job's context
			return err
		}
		more = visitText(t, window.Lines(), visit)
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
