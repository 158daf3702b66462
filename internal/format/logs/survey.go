package logs

import (
	"bytes"
	"cmp"
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/format"
)

// A visitor is called when a timeline has a fresh stamp, and reports whether to go on.
type visitor func() bool

// lookAhead takes a timeline through an input, and leaves all of that to be read. A file is
// opened again for it. What comes from a pipe is set aside.
func (r *reader) lookAhead(t *timeline, visit visitor) error {
	if r.whole {
		visitLines(t, r.sample, visit)
		return nil
	}
	if r.in.Reread != nil {
		again, err := r.in.Reread()
		if err != nil {
			return err
		}
		return cmp.Or(visitInput(t, again, again.Reader, visit), again.Close())
	}
	spool := r.in.NewSpool()
	err := visitInput(t, r.in, io.TeeReader(r.src, spool), visit)
	r.src = io.MultiReader(spool, r.src)
	return err
}

func visitInput(t *timeline, in *format.Input, src io.Reader, visit visitor) error {
	window := newWindow(in, src, t.lineEnd)
	for more := true; more && !window.Ended(); {
		if err := window.Fill(context.Background()); err != nil { // the input itself heeds the job's context
			return err
		}
		more = visitLines(t, window.Lines(), visit)
		window.Consume(len(window.Lines()))
	}
	return nil
}

func visitLines(t *timeline, text []byte, visit visitor) (more bool) {
	for len(text) > 0 {
		var line []byte
		line, text, _ = bytes.Cut(text, []byte{t.lineEnd})
		if t.next(line) && t.fresh && !visit() {
			return false
		}
	}
	return true
}
