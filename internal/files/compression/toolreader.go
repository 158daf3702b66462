package compression

import (
	"cmp"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/smoothsort/smoothsort/internal/sys/pipe"
)

// A toolReader decompresses an input by piping it through a tool.
//
//	src ─► Read ─► compressed ─► feed ─► tool ─► drain ─► text ─► Read
//
// Only Read reads from src. The caller's reader therefore runs at the same times and on the same goroutine as
// it would without a tool, and Close never has to wait for the writer of an input pipe. The goroutines feed
// and drain block on the tool's pipes, and keep the tool busy between one Read and the next.
type toolReader struct {
	in      *input
	src     io.Reader
	process *toolProcess

	compressed, text bufferQueue
	copiers          sync.WaitGroup
	current          []byte // the buffer of text that is being read, or nil
	unread           []byte // the part of current that has not been returned yet

	srcErr            error // io.EOF once all of src has been read
	feedErr, drainErr error
	stopped           bool // the process has been waited for
}

// A bufferQueue passes a fixed set of buffers between a producer and a consumer. Each channel can hold all
// the buffers, so a send never blocks.
type bufferQueue struct{ empty, full chan []byte }

const (
	compressedBuffers = 2
	textBuffers       = 4
	toolMemory        = (compressedBuffers+textBuffers)*readSize + 1<<20 // the buffers, plus 1 MiB for the process
)

func newBufferQueue(buffers int) bufferQueue {
	r := bufferQueue{make(chan []byte, buffers), make(chan []byte, buffers)}
	for range buffers {
		r.empty <- make([]byte, readSize)
	}
	return r
}

// openWithTool starts the tool t, and returns a reader of what it decompresses from src, which must read from
// in. It returns nil if the tool cannot be started, and the caller must then use a library.
func (in *input) openWithTool(t *tool, src io.Reader, args func(probeOutput string) []string) io.ReadCloser {
	process := in.Tools.start(t, args)
	if process == nil {
		return nil
	}
	if output, ok := process.Stdout.(*os.File); ok && in.Workers > 1 {
		// With a larger buffer the tool can go on while its text is indexed. The pipes of a user share a quota, but only
		// one input of a job at a time has several workers.
		const wideSize = 1 << 20
		pipe.Widen(output, wideSize)
	}
	r := &toolReader{in: in, src: src, process: process, compressed: newBufferQueue(compressedBuffers), text: newBufferQueue(textBuffers)}
	r.copiers.Go(r.feed)
	r.copiers.Go(r.drain)
	return r
}

// tooSmallForTool reports whether a library should read this input because starting a process would take
// about as long. That is so for a small regular file, once the job has started many processes.
func (in *input) tooSmallForTool() bool {
	const small = 32 << 10
	if in.source.Modified.IsZero() || !in.Tools.startedMany() { // peeking into a pipe could block
		return false
	}
	_, err := in.Peek(small)
	return err == io.EOF
}

func (r *toolReader) feed() {
	for buffer := range r.compressed.full {
		_, r.feedErr = r.process.Stdin.Write(buffer)
		if r.feedErr != nil {
			break // the buffer is not returned, so Read soon stops reading from src
		}
		r.compressed.empty <- buffer
	}
	_ = r.process.Stdin.Close() // any failure shows in the exit status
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

// readSource reads from src into buffer, and queues it for the tool. A read error is held back until the text
// before it has been returned.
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

// finish waits for the tool after its output has ended. It returns io.EOF if the tool decompressed the whole
// input, and otherwise the error that best explains why it did not.
func (r *toolReader) finish() error {
	err := r.stop()
	switch {
	case r.srcErr != io.EOF && r.srcErr != errEarlyExit:
		return r.srcErr // the tool can only have complained that its input was truncated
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

// asDataError converts a tool's failure into the error that a library would return, if the tool's message
// says that the data is truncated or corrupt. It returns other errors unchanged.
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
