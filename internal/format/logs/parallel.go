package logs

import (
	"bytes"
	"context"
	"errors"
	"io"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A sort reads a large log on all cores. What a line means may depend on all the lines above it, but what the fast
// path makes of a line depends only on the timeCache and on a few settings. So workers run the fast path on chunks of
// the log, with a guess of the cache (see chunk.go). A section is a series of lines that a worker could convert. The
// reader then takes the chunks in order. It accepts a section, which means that it uses the worker's result, if the
// worker's cache and settings turn out to be equal to its own. It converts all other lines itself:
//
//	in the chunk:  | part of a line | section | line     | section | part of a line           |
//	the reader:    | converts       | accepts | converts | accepts | keeps for the next chunk |
//
// The result is the same as if the reader had converted every line, whatever the workers guess.

// minSizeForChunks is how much of a log is read on one core before the workers are started.
const minSizeForChunks = 2 * chunkSize

// A chunkSource holds the chunks of a log that workers are converting, and the reader's position in the oldest.
type chunkSource struct {
	pipeline *parallel.Pipeline[chunk]
	file     *format.FileText // nil if the reader itself reads the text of each chunk
	offset   int64            // in file, of the next chunk to start
	ended    bool             // no more chunks will be started
	err      error            // if the reader itself has met the end of the input or an error, that error

	current     *chunk // nil between chunks
	at          int    // the offset in the current chunk's text of the next line to convert
	nextSection int
	partialLine []byte // the end of the chunks so far, after their last whole line

	storing sync.WaitGroup // counts the goroutines that Deposit has started
}

// mayStartChunks reports whether the rest of the input is worth giving to workers. The reader's buffer of text,
// r.window, must have no whole line left.
func (r *reader) mayStartChunks() bool {
	return r.sizeRead >= minSizeForChunks && !r.hasUsedChunks && r.canUseFastPath() && !r.fastPath().needsOrder && r.in.Workers() > 1
}

func (r *reader) startChunks() {
	s := &chunkSource{pipeline: parallel.NewDeepPipeline[chunk](r.in.Workers()), partialLine: r.window.TakeAfter(0)}
	if file, ok := r.src.FileText(); ok && file.Accepts == nil && !file.InMerge {
		s.file, s.offset = &file, file.Offset
	}
	r.chunks, r.hasUsedChunks = s, true
	r.in.Memory += int64(s.pipeline.Cap()) * chunkMemory
	r.in.OnClose(func() error {
		s.pipeline.Close()
		return nil
	})
}

// fillPipeline starts workers on as many chunks as there is room for.
func (r *reader) fillPipeline() {
	s := r.chunks
	for !s.ended && s.pipeline.FreePart() != nil {
		c := s.pipeline.FreePart()
		c.text = mem.Grow(c.text[:0], chunkSize+mem.Slack)[:chunkSize]
		switch {
		case s.file == nil:
			var n int
			n, s.err = lineio.Fill(context.Background(), r.src, c.text) // the input itself checks the job's context
			c.text, s.ended = c.text[:n], s.err != nil
		case s.offset+chunkSize > s.file.End:
			s.ended = true // the rest is read as a stream, so that a file that has grown is read to its end
			return
		default:
			c.file, c.offset = s.file.File, s.offset
			s.offset += chunkSize
		}
		c.fast, c.cache, c.lineEnd = r.fastPath(), r.tracker.caches[0], r.lineEnd
		c.parser, c.context = r.parser, times.LogContext{Orders: r.tracker.orders, Year: r.tracker.years.year}
		s.pipeline.Start((*chunk).convert)
	}
}

// nextFromChunks sets r.unread to the keyed lines for the next part of the chunks. It may set it to nothing.
func (r *reader) nextFromChunks() (err error) {
	s, c := r.chunks, r.chunks.current
	if c == nil {
		return r.takeChunk()
	}
	end := c.linesEnd // of the lines that the reader must convert before it comes to a section
	if s.nextSection < len(c.sections) {
		end = c.sections[s.nextSection].start
	}
	r.needsEscapes = c.needsEscapes
	switch {
	case s.at < end:
		var size int
		r.buffer, size, err = r.appendBatch(r.buffer[:0], c.text[s.at:end])
		r.unread = r.buffer
		s.at += size
	case s.at < c.linesEnd:
		r.acceptSection(c, &c.sections[s.nextSection])
		s.nextSection++
	default:
		s.partialLine = append(mem.Grow(s.partialLine, len(c.text)-c.linesEnd+mem.Slack), c.text[c.linesEnd:]...)
		s.current = nil
		if len(s.partialLine) > lineio.MaxLine {
			return lineio.ErrLineTooLong
		}
	}
	return err
}

// takeChunk makes the oldest chunk the current one, and converts the line that ends in it but starts before it.
func (r *reader) takeChunk() (err error) {
	s := r.chunks
	r.fillPipeline()
	if s.pipeline.Len() == 0 {
		return r.leaveChunks(s.offset)
	}
	c, err := s.pipeline.Next()
	if _, panicked := errors.AsType[*parallel.Panic](err); panicked || errors.Is(err, mem.ErrExhausted) {
		return err
	}
	if err != nil { // the file has shrunk or cannot be read, and the stream will find out which
		return r.leaveChunks(c.offset)
	}
	if s.file != nil {
		if err := s.file.Advance(c.offset + chunkSize); err != nil {
			return err
		}
	}
	s.current, s.at, s.nextSection = c, c.linesStart, 0
	if c.linesStart == 0 { // no line ends in the chunk
		return nil
	}
	line := append(mem.Grow(s.partialLine, c.linesStart+mem.Slack), c.text[:c.linesStart]...)
	s.partialLine = line[:0]
	r.needsEscapes = keyed.NeedsEscapes(line)
	r.buffer, _, err = r.appendBatch(r.buffer[:0], line)
	r.unread = r.buffer
	return err
}

// acceptSection moves past a section and sets r.unread to its keyed lines, if the worker's guesses for it were right.
// Otherwise it does nothing.
func (r *reader) acceptSection(c *chunk, accepted *section) {
	if !r.canUseFastPath() || r.fastPath() != c.fast || r.tracker.caches[0] != accepted.cache {
		return
	}
	r.advanceFast(accepted.fastProgress)
	r.chunks.at = accepted.end
	if !r.filter.drops() {
		r.unread, r.unreadSection = c.keyed[accepted.keyedStart:accepted.keyedEnd], accepted
	}
}

// leaveChunks stops the workers, and makes the reader read the rest itself. If the workers have been reading a file,
// the reader continues from offset.
func (r *reader) leaveChunks(offset int64) error {
	s := r.chunks
	s.pipeline.Close()
	s.storing.Wait()
	r.chunks = nil
	if s.file == nil {
		r.window = newWindow(io.MultiReader(bytes.NewReader(s.partialLine), lineio.ErrReader(s.err)), r.lineEnd)
		return nil
	}
	r.window = newWindow(io.MultiReader(bytes.NewReader(s.partialLine), r.src), r.lineEnd)
	return s.file.Resume(offset, r.line)
}

// Deposits implements lineio.Depositor. It reports whether workers are converting the log.
func (r *reader) Deposits() bool { return r.chunks != nil }

// Deposit implements lineio.Depositor. The keyed lines of each large section are copied by a goroutine of their own.
func (r *reader) Deposit(sink lineio.Sink) error {
	const minSizeForGoroutine = 16 << 10
	s := r.chunks
	defer s.storing.Wait()
	for r.chunks != nil && r.spooledPreamble == nil && r.err == nil {
		text, section := r.unread, r.unreadSection
		if len(text) == 0 {
			r.refill()
			continue
		}
		inGoroutine := section != nil && len(text) >= minSizeForGoroutine
		var lines, unfinishedBytes int // how many whole lines the text has, and how many bytes follow the last
		if inGoroutine {
			lines, unfinishedBytes = section.entries, section.keyedEnd-section.lastEntry
		} else {
			lines, unfinishedBytes = bytes.Count(text, []byte{keyed.Delimiter}), len(text)-1-bytes.LastIndexByte(text, keyed.Delimiter)
		}
		store := sink.Reserve(len(text), lines, unfinishedBytes)
		if store == nil {
			return nil
		}
		r.unread = nil
		if !inGoroutine {
			store(text)
			continue
		}
		c := s.current
		c.storing.Add(1)
		s.storing.Go(func() {
			defer c.storing.Done()
			store(text)
		})
	}
	return nil // Read passes on whatever remains, and the error or the end of the input
}
