package lineio

import (
	"bytes"
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// chunkSize is small enough for a chunk and its result to stay in a core's cache.
const chunkSize = 128 << 10

// A Chunk is some whole lines of a stream, and what a worker has made of them. Chunks are reused, so
// Result may still hold the buffers of an earlier chunk.
type Chunk[T any] struct {
	Text   []byte // has mem.Slack bytes of spare capacity
	First  int64  // the number of lines in the stream before Text
	Result T
}

// A Chunker cuts a stream into chunks, has workers process them, and returns them in their original
// order. The stream must end with a delimiter. Only the goroutine that calls Next reads the stream.
type Chunker[T any] struct {
	ctx       context.Context
	src       io.Reader
	delimiter byte
	process   func(*Chunk[T])
	pipeline  *parallel.Pipeline[Chunk[T]]

	lines      int64  // how many lines have been given to workers
	unfinished []byte // the start of the line that follows the latest chunk
	err        error  // what ended the stream
}

// NewChunker returns a Chunker that calls process for each chunk. The caller must Close it.
func NewChunker[T any](ctx context.Context, src io.Reader, delimiter byte, workers int, process func(*Chunk[T])) *Chunker[T] {
	return &Chunker[T]{ctx: ctx, src: src, delimiter: delimiter, process: process, pipeline: parallel.NewDeepPipeline[Chunk[T]](workers)}
}

// Next returns the next chunk, which is valid until the next call. After the last chunk it returns
// the error that ended the stream, which is normally io.EOF.
func (c *Chunker[T]) Next() (*Chunk[T], error) {
	for c.err == nil && c.pipeline.FreePart() != nil {
		chunk := c.pipeline.FreePart()
		chunk.Text, c.err = c.read(chunk.Text)
		chunk.First = c.lines
		c.lines += int64(bytes.Count(chunk.Text, []byte{c.delimiter}))
		c.pipeline.Start(func(chunk *Chunk[T]) error {
			c.process(chunk)
			return nil
		})
	}
	if c.pipeline.Len() == 0 {
		return nil, c.err
	}
	return c.pipeline.Next()
}

// read returns the next whole lines. It reuses buffer, unless a long line has made that large.
func (c *Chunker[T]) read(buffer []byte) ([]byte, error) {
	if cap(buffer) > 4*chunkSize {
		buffer = nil
	}
	text := append(mem.Grow(buffer[:0], len(c.unfinished)+chunkSize+mem.Slack), c.unfinished...)
	for {
		start := len(text)
		n, err := Fill(c.ctx, c.src, text[start:start+chunkSize])
		text = text[:start+n]
		if last := scan.LastIndex(text[start:], c.delimiter); last >= 0 {
			end := start + last + 1
			c.unfinished = append(c.unfinished[:0], text[end:]...)
			return text[:end], err
		}
		if err != nil {
			return text[:0], err
		}
		if len(text) > MaxLine {
			return text[:0], ErrLineTooLong
		}
		if cap(text)-len(text) < chunkSize+mem.Slack {
			text = mem.Grow(text, len(text)+mem.Slack)
		}
	}
}

// Rest returns a reader of the stream from the first line that Next has not returned. The Chunker
// must not be used afterwards, except that it may be closed.
func (c *Chunker[T]) Rest() io.Reader {
	var parts []io.Reader
	for c.pipeline.Len() > 0 {
		chunk, _ := c.pipeline.Next() // only its text is needed, so it does not matter whether processing failed
		parts = append(parts, bytes.NewReader(chunk.Text))
	}
	if c.err != nil {
		return io.MultiReader(append(parts, ErrReader(c.err))...)
	}
	return io.MultiReader(append(parts, bytes.NewReader(c.unfinished), c.src)...)
}

// Close waits for the workers.
func (c *Chunker[T]) Close() { c.pipeline.Close() }

// A Transform appends to dst what it makes of text, which consists of whole lines. first is the number
// of lines in the stream before text. It must be safe for concurrent use.
type Transform func(dst, text []byte, first int64) []byte

// A TransformReader yields the lines of a stream after several workers have applied a Transform to them.
type TransformReader struct {
	chunker *Chunker[[]byte]
	unread  []byte
}

// NewTransformReader returns a TransformReader for src, which must end with a delimiter. The caller
// must Close it.
func NewTransformReader(ctx context.Context, src io.Reader, delimiter byte, workers int, transform Transform) *TransformReader {
	process := func(c *Chunk[[]byte]) { c.Result = transform(c.Result[:0], c.Text, c.First) }
	return &TransformReader{chunker: NewChunker(ctx, src, delimiter, workers, process)}
}

func (r *TransformReader) Read(p []byte) (int, error) {
	for len(r.unread) == 0 {
		chunk, err := r.chunker.Next()
		if err != nil {
			return 0, err
		}
		r.unread = chunk.Result
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// Close waits for the workers.
func (r *TransformReader) Close() { r.chunker.Close() }
