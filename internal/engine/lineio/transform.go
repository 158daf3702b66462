package lineio

import (
	"bytes"
	"context"
	"io"
	"sync"
)

// A Transform appends to dst what it makes of text, which consists of whole lines and has mem.Slack
// bytes of spare capacity. first is the number of lines in the stream before text. A Transform must be
// safe for concurrent use.
type Transform func(dst, text []byte, first int64) []byte

// A TransformReader yields the lines of a stream after several workers have applied a Transform to them.
type TransformReader struct {
	src     io.Reader
	chunker *Chunker[transformed]
	current *transformed
	unread  []byte // the part of current.text that has not been taken
}

// transformed is what a Transform has made of a chunk.
type transformed struct {
	text  []byte
	lines int // how many lines of text have not been taken

	// store, if not nil, copies text to where Deposit has reserved room for it. It is left to the next
	// worker that uses this chunk, so that the copying is parallel. Only the first call has an effect.
	store func()
}

// NewTransformReader returns a TransformReader for src, which must end with a delimiter. The caller
// must Close it.
func NewTransformReader(ctx context.Context, src io.Reader, delimiter byte, workers int, transform Transform) *TransformReader {
	process := func(c *Chunk[transformed]) {
		result := &c.Result
		if result.store != nil {
			result.store()
		}
		result.text = transform(result.text[:0], c.Text, c.First)
		result.lines = bytes.Count(result.text, []byte{delimiter})
	}
	return &TransformReader{src: src, chunker: NewChunker(ctx, src, delimiter, workers, process)}
}

// refill makes sure that there are unread lines, or returns the error that ended the stream.
func (r *TransformReader) refill() error {
	for len(r.unread) == 0 {
		r.current, r.unread = nil, nil
		chunk, err := r.chunker.Next()
		if err != nil {
			return err
		}
		r.current, r.unread = &chunk.Result, chunk.Result.text
	}
	return nil
}

func (r *TransformReader) Read(p []byte) (int, error) {
	if err := r.refill(); err != nil {
		return 0, err
	}
	n := copy(p, r.unread)
	r.current.lines -= bytes.Count(r.unread[:n], []byte{r.chunker.delimiter})
	r.unread = r.unread[n:]
	return n, nil
}

// Deposits reports true, as a TransformReader is always a Depositor.
func (r *TransformReader) Deposits() bool { return true }

// Deposit implements Depositor.
func (r *TransformReader) Deposit(sink Sink) error {
	stores := map[*transformed]func(){} // the latest for each chunk
	defer func() {
		for _, store := range stores {
			store()
		}
	}()
	for {
		if err := r.refill(); err != nil {
			return err
		}
		text := r.unread
		store := sink.Reserve(len(text), r.current.lines, 0)
		if store == nil {
			return nil
		}
		r.current.store = sync.OnceFunc(func() { store(text) })
		stores[r.current], r.unread = r.current.store, nil
		if r.chunker.long != nil { // a long chunk is dropped instead of reused, so it is copied now
			r.current.store()
		}
	}
}

// Borrowed implements MemoryBorrower. It includes what the source has borrowed.
func (r *TransformReader) Borrowed() int64 { return r.chunker.Memory() + Borrowed(r.src) }

// Close waits for the workers.
func (r *TransformReader) Close() { r.chunker.Close() }
