package merge_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/merge"
)

// An isolatedWriter lets the merge write while it reads. A write beyond limit
// bytes fails.
type isolatedWriter struct {
	text  bytes.Buffer
	limit int
}

var errFull = errors.New("full")

func (*isolatedWriter) Isolated() bool { return true }

func (w *isolatedWriter) Write(p []byte) (int, error) {
	if w.text.Len()+len(p) > w.limit {
		return 0, errFull
	}
	return w.text.Write(p)
}

func TestWritesDuringReadsAreCompleteOrFail(t *testing.T) {
	// The sources take turns at first. The second half of the lines all come
	// from one source, which copyNonOverlapping handles if it is a run.
	const lines, sources = 60_000, 3
	var want strings.Builder
	var texts [sources]strings.Builder
	for n := range lines {
		from := 0
		if n < lines/2 {
			from = n % sources
		}
		fmt.Fprintf(io.MultiWriter(&want, &texts[from]), "%0200d\n", n)
	}
	for _, runs := range []bool{false, true} {
		var srcs []merge.Source
		for i := range texts {
			src := source(texts[i].String())
			src.Run = runs
			srcs = append(srcs, src)
		}
		for _, limit := range []int{want.Len(), want.Len() - 1, want.Len() / 2, want.Len() / 5} {
			dst := &isolatedWriter{limit: limit}
			_, err := merge.Merge(t.Context(), dst, srcs, merge.Options{Workers: 2})
			complete := err == nil && dst.text.String() == want.String()
			failed := err == errFull && strings.HasPrefix(want.String(), dst.text.String())
			if limit == want.Len() && !complete || limit < want.Len() && !failed {
				t.Errorf("runs %v, limit %d of %d bytes: %v after %d", runs, limit, want.Len(), err, dst.text.Len())
			}
		}
	}
}

// A pausedReader reports that it is stalled once its text has been read. If it
// is read again, it records what had been written to dst by then.
type pausedReader struct {
	text    *strings.Reader
	dst     *isolatedWriter
	waited  bool
	written string
}

func (r *pausedReader) Close() error { return nil }

func (r *pausedReader) Stalled() bool { return r.text.Len() == 0 }

func (r *pausedReader) Read(p []byte) (int, error) {
	if r.Stalled() {
		r.waited = true
		r.written = r.dst.text.String()
	}
	return r.text.Read(p)
}

func TestAllIsWrittenBeforeWaitingForInput(t *testing.T) {
	const text = "a\nb\n"
	for _, limit := range []int{len(text), 0} {
		dst := &isolatedWriter{limit: limit}
		paused := &pausedReader{text: strings.NewReader(text), dst: dst}
		open := func() (io.ReadCloser, error) { return paused, nil }
		_, err := merge.Merge(t.Context(), dst, []merge.Source{{Open: open}}, merge.Options{Workers: 2})
		if limit > 0 && (err != nil || paused.written != text) {
			t.Errorf("%v, or only %q had been written", err, paused.written)
		}
		if limit == 0 && (err != errFull || paused.waited) {
			t.Errorf("%v, or it waited for input after the output had failed", err)
		}
	}
}
