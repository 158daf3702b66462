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

// isLong reports whether a long line has made the chunk much larger than usual.
func (c *Chunk[T]) isLong() bool { return len(c.Text) > 2*chunkSize }

// A Chunker cuts a stream into chunks, has workers process them, and returns them in their original
// order. The stream must end with a delimiter. Only the goroutine that calls Next reads the stream.
//
// At most one long chunk (see isLong) is in flight, and that chunk's buffers are dropped after use. The
// memory for long lines is therefore not multiplied by the number of workers.
type Chunker[T any] struct {
	ctx       context.Context
	src       io.Reader
	delimiter byte
	process   func(*Chunk[T])
	pipeline  *parallel.Pipeline[Chunk[T]]

	lines      int64 // how many lines have been given to workers
	mostLines  int64 // in any one chunk
	mostBytes  int64
	long       *Chunk[T] // the latest chunk, if it is long
	unfinished []byte    // the start of the line that follows the latest chunk
	err        error     // what ended the stream
}

// NewChunker returns a Chunker that calls process for each chunk. The caller must Close it.
func NewChunker[T any](ctx context.Context, src io.Reader, delimiter byte, workers int, process func(*Chunk[T])) *Chunker[T] {
	return &Chunker[T]{ctx: ctx, src: src, delimiter: delimiter, process: process, pipeline: parallel.NewDeepPipeline[Chunk[T]](workers)}
}

// Next returns the next chunk, which is valid until the next call. After the last chunk it returns
// the error that ended the stream, which is normally io.EOF.
func (c *Chunker[T]) Next() (*Chunk[T], error) {
	if c.long != nil && c.pipeline.Len() == 0 { // the caller is done with it
		*c.long, c.long = Chunk[T]{}, nil
	}
	for c.err == nil && c.long == nil && c.pipeline.FreePart() != nil {
		chunk := c.pipeline.FreePart()
		chunk.Text, c.err = c.read(chunk.Text)
		chunk.First = c.lines
		lines := c.countLines(chunk.Text)
		c.lines += lines
		c.mostLines, c.mostBytes = max(c.mostLines, lines), max(c.mostBytes, int64(len(chunk.Text)))
		if chunk.isLong() {
			c.long = chunk
		}
		c.pipeline.Start(func(chunk *Chunk[T]) error {
			c.process(chunk)
			return nil
		})
	}
	if c.pipeline.Len() == 0 {
		c.Close()
		return nil, c.err
	}
	return c.pipeline.Next()
}

// A LineCounter is a reader that counts the delimiters that it has returned. A Chunker must be given
// one before anything has been read from it.
type LineCounter interface {
	Lines() int64
}

// countLines returns the number of lines in the chunk that has just been read. On long lines, counting
// them a second time would add a tenth to the work that only one core can do.
func (c *Chunker[T]) countLines(text []byte) int64 {
	if counter, ok := c.src.(LineCounter); ok {
		return counter.Lines() - c.lines
	}
	return int64(bytes.Count(text, []byte{c.delimiter}))
}

// read returns the next whole lines, in buffer if they fit.
func (c *Chunker[T]) read(buffer []byte) ([]byte, error) {
	text := append(mem.Grow(buffer[:0], chunkSize+mem.Slack), c.unfinished...) // c.unfinished is shorter than chunkSize
	for {
		start := len(text)
		n, err := Fill(c.ctx, c.src, text[start:start/chunkSize*chunkSize+chunkSize])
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
	c.Close()
	if c.err != nil {
		return io.MultiReader(append(parts, ErrReader(c.err))...)
	}
	return io.MultiReader(append(parts, bytes.NewReader(c.unfinished), c.src)...)
}

// Memory estimates the size of the chunks and their results.
func (c *Chunker[T]) Memory() int64 {
	const (
		perChunk   = 4 * chunkSize // the text and the result of a chunk that is not long, each up to 2*chunkSize
		perLine    = 16            // the most that a result adds to a line
		longCopies = 4             // a long line exists as text, as a result, and about twice as garbage
	)
	return int64(c.pipeline.Cap())*(perChunk+perLine*c.mostLines) + longCopies*c.mostBytes
}

// Close waits for the workers, and drops the chunks. It may be called more than once.
func (c *Chunker[T]) Close() {
	c.pipeline.Close()
	c.pipeline, c.long = parallel.NewPipeline[Chunk[T]](1), nil
}
