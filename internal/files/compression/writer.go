package compression

import (
	"errors"
	"io"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
)

// A Writer compresses a stream. It must be ended by Close or Abort.
type Writer struct {
	io.Writer
	compressor io.Closer    // nil for plain text, and after Close
	process    *toolProcess // the tool that compresses, or nil if a library does
	out        abortableWriter
}

// NewWriter returns a Writer that compresses to dst in the named format. If name is not a format's name, the
// Writer passes the text through unchanged.
func NewWriter(dst io.Writer, name string, workers int, tools *Tools) (*Writer, error) {
	w := &Writer{Writer: dst, out: abortableWriter{dst: dst}}
	f := formatNamed(name)
	if f == nil {
		return w, nil
	}
	if f.tool != nil {
		w.process = tools.start(f.tool, func(probeOutput string) []string { return f.tool.compressArgs(probeOutput, workers) })
	}
	if w.process != nil {
		compressor := newToolWriter(&w.out, w.process)
		w.Writer, w.compressor = compressor, compressor
		return w, nil
	}
	compressor, err := f.newWriter(&w.out, workers)
	w.Writer, w.compressor = compressor, compressor
	return w, err
}

// Close ends the stream. It does not close dst.
func (w *Writer) Close() error {
	compressor := w.compressor
	if compressor == nil {
		return nil
	}
	w.compressor = nil
	return compressor.Close()
}

// Abort releases the Writer's resources without ending the stream, so that the partial output cannot be
// mistaken for a complete file. After Close it does nothing.
func (w *Writer) Abort() {
	w.out.aborted.Store(true)
	if w.process != nil {
		w.process.Kill()
	}
	_ = w.Close() // w.out now refuses the end of the stream
}

// An abortableWriter passes a compressor's output to dst until it is aborted. It also turns a panic in dst
// into an error, because a compressor may write from goroutines of its own.
type abortableWriter struct {
	dst     io.Writer
	aborted atomic.Bool
}

func (g *abortableWriter) Write(p []byte) (n int, err error) {
	if g.aborted.Load() {
		return 0, errors.New("the output was abandoned")
	}
	err = parallel.Guard(func() (err error) {
		n, err = g.dst.Write(p)
		return err
	})
	return n, err
}
