package compression

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"
)

// A toolReader has a tool decompress an input.
//
//	src ─► Read ─► compressed ─► feed ─► tool ─► drain ─► text ─► Read
//
// Only Read touches the source, so that the caller's reader runs when and where it would
// without a tool, and Close never has to wait for a pipe's writer. Two goroutines do the
// waiting on the tool's pipes, and keep it busy between one Read and the next.
type toolReader struct {
	in      *input
	src     io.Reader
	process *toolProcess

	compressed, text bufferQueue
	copiers          sync.WaitGroup
	current          []byte // the buffer of text that is being read, or nil
	unread           []byte // of that

	srcErr            error // io.EOF once all has been read
	feedErr, drainErr error
	stopped           bool // the process has been waited for
}

// A bufferQueue passes a few buffers back and forth. No send has to wait.
type bufferQueue struct{ empty, full chan []byte }

const (
	compressedBuffers = 2
	textBuffers       = 4
	toolMemory        = (compressedBuffers+textBuffers)*readSize + 1<<20 // those, and a process's own
)

func newBufferQueue(buffers int) bufferQueue {
	r := bufferQueue{make(chan []byte, buffers), make(chan []byte, buffers)}
	for range buffers {
		r.empty <- make([]byte, readSize)
	}
	return r
}

// openWithTool returns what a tool makes of src, which reads in, or nil if a library must do.
func (in *input) openWithTool(t *tool, src io.Reader, args func(probeOutput string) []string) io.ReadCloser {
	process := in.Tools.start(t, args)
	if process == nil {
		return nil
	}
	r := &toolReader{in: in, src: src, process: process, compressed: newBufferQueue(compressedBuffers), text: newBufferQueue(textBuffers)}
	r.copiers.Go(r.feed)
	r.copiers.Go(r.drain)
	return r
}

// tooSmallForTool reports whether a library would be done with the input in about the time that
// it takes to start a process, and that time matters.
func (in *input) tooSmallForTool() bool {
	const small = 32 << 10
	if in.source.Modified.IsZero() || !in.Tools.startedMany() { // a look into a pipe could wait
		return false
	}
	_, err := in.Peek(small)
	return err == io.EOF
}

func (r *toolReader) feed() {
	for buffer := range r.compressed.full {
		if _, r.feedErr = r.process.Stdin.Write(buffer); r.feedErr != nil {
			break // no buffer comes back, so no more is read
		}
		r.compressed.empty <- buffer
	}
	_ = r.process.Stdin.Close() // the process's status tells all
}

func (r *toolReader) drain() {
	defer close(r.text.full)
	for buffer := range r.text.empty {
		n, err := io.ReadFull(r.process.Stdout, buffer[:readSize])
		r.text.full <- buffer[:n]
		if err == io.EOF || err == io.ErrUnexpectedEOF {
			return
		}
		if err != nil {
			r.drainErr = err
			r.process.Kill()
			return
		}
	}
}

func (r *toolReader) Read(p []byte) (int, error) {
	for len(r.unread) == 0 {
		if r.current != nil {
			r.text.empty <- r.current
			r.current = nil
		}
		freeBuffers := r.compressed.empty
		if r.srcErr != nil || len(r.text.full) > 0 && r.in.wouldBlock() {
			freeBuffers = nil
		}
		select {
		case buffer := <-freeBuffers:
			r.readSource(buffer[:readSize])
		case text, more := <-r.text.full:
			if !more {
				return 0, r.finish()
			}
			r.current, r.unread = text, text
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// readSource passes on what comes next. An error is kept until the text before it has been read.
func (r *toolReader) readSource(buffer []byte) {
	n, err := r.src.Read(buffer)
	r.compressed.full <- buffer[:n]
	if err != nil {
		r.endSource(err)
	}
}

func (r *toolReader) endSource(err error) {
	if r.srcErr == nil {
		r.srcErr = err
		close(r.compressed.full)
	}
}

// finish returns io.EOF if the tool has made text of all the input.
func (r *toolReader) finish() error {
	err := r.stop()
	switch {
	case r.srcErr != io.EOF && r.srcErr != errEarlyExit:
		return r.srcErr // for which the tool has found its input cut short
	case err != nil:
		return cmp.Or(r.drainErr, asDataError(err))
	case r.srcErr == errEarlyExit || r.feedErr != nil:
		return r.process.failure(errEarlyExit)
	}
	return io.EOF
}

func (r *toolReader) stop() error {
	r.stopped = true
	r.endSource(errEarlyExit)
	close(r.text.empty)
	r.copiers.Wait()
	return r.process.wait()
}

func (r *toolReader) Close() error {
	if !r.stopped {
		r.process.Kill()
		_ = r.stop() // the rest is not wanted
	}
	return nil
}

// asDataError returns a tool's failure as a library would have, if that lay with the data.
func asDataError(err error) error {
	failure, ok := errors.AsType[*toolError](err)
	if !ok {
		return err
	}
	says := func(words string) bool { return strings.Contains(failure.stderr, words) }
	switch {
	case says(failure.tool.truncatedMessage):
		return io.ErrUnexpectedEOF
	case slices.ContainsFunc(failure.tool.corruptMessages, says):
		return errors.New(strings.TrimSuffix(failure.firstLine(), "."))
	}
	return err
}
