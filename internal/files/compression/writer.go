package compression

import (
	"errors"
	"io"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
)

// A Writer compresses a stream.
type Writer struct {
	io.Writer
	compressor io.Closer    // nil for plain text, and once it is closed
	process    *toolProcess // the compressor's, or nil
	out        abortableWriter
}

// NewWriter returns a Writer to dst in the named format, or for any other name
// one that passes text on as it is.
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

// Abort frees the Writer without ending the stream, so that what was written
// cannot pass for whole. After Close it does nothing.
func (w *Writer) Abort() {
	w.out.aborted.Store(true)
	if w.process != nil {
		w.process.Kill()
	}
	_ = w.Close() // it fails at the gate
}

// A abortableWriter stands between dst and a compressor, which writes from goroutines of its own.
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
