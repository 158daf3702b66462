package logs

import (
	"bytes"
	"cmp"
	"context"

	"github.com/smoothsort/smoothsort/internal/format"
)

// A visitor is called for each entry whose time a timeTracker has parsed in full, and reports
// whether to continue.
type visitor func() bool

// prescan runs t over the whole input, or until visit returns false. All of the input remains
// unread.
func (r *reader) prescan(t *timeTracker, visit visitor) error {
	if r.sampled.reachesEOF {
		visitLines(t, r.sampled.text, visit)
		return nil
	}
	if r.in.Reread == nil {
		return r.src.Scan(0, func(ahead *format.Lookahead) error { return visitInput(t, ahead, visit) })
	}
	// Reading a file twice needs no temporary space, whereas Lookahead.Scan may.
	again, err := r.in.Reread()
	if err != nil {
		return err
	}
	return cmp.Or(visitInput(t, again.Lookahead(), visit), again.Close())
}

func visitInput(t *timeTracker, src *format.Lookahead, visit visitor) error {
	window := newWindow(src, t.lineEnd)
	for more := true; more && !window.Ended(); {
		if err := window.Fill(context.Background()); err != nil { // the input itself checks the job's context
			return err
		}
		more = visitLines(t, window.Lines(), visit)
		window.Consume(len(window.Lines()))
	}
	return nil
}

// visitLines runs t over the lines of text, and reports whether visit wants more.
func visitLines(t *timeTracker, text []byte, visit visitor) (more bool) {
	for len(text) > 0 {
		var line []byte
		line, text, _ = bytes.Cut(text, []byte{t.lineEnd})
		if t.next(line) && t.fullyParsed && !visit() {
			return false
		}
	}
	return true
}
