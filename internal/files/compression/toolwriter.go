package compression

import (
	"cmp"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
)

// A toolWriter compresses a stream by piping it through a tool. The tool's output is copied through this
// process rather than sent straight to the destination. That way we report write errors in our own words, and
// a tool that outlives us cannot finish the stream and make a partial output look complete.
type toolWriter struct {
	process *toolProcess
	copied  chan error
	closed  bool
	err     error
}

func newToolWriter(dst io.Writer, process *toolProcess) *toolWriter {
	w := &toolWriter{process: process, copied: make(chan error)}
	go func() {
		err := parallel.ErrExited // stays set if dst calls runtime.Goexit
		defer func() {
			if err != nil {
				process.Kill()
			}
			w.copied <- err
		}()
		_, err = io.Copy(dst, process.Stdout)
	}()
	return w
}

func (w *toolWriter) Write(p []byte) (int, error) {
	n, err := w.process.Stdin.Write(p)
	if err != nil {
		w.err = cmp.Or(w.Close(), w.process.failure(errEarlyExit))
		return n, w.err
	}
	return n, nil
}

func (w *toolWriter) Close() error {
	if !w.closed {
		w.closed = true
		closeErr := w.process.Stdin.Close()
		copyErr := <-w.copied
		w.err = cmp.Or(copyErr, w.process.wait(), closeErr)
	}
	return w.err
}
