package format

import (
	"bytes"
	"fmt"
	"io/fs"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/lineset"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A converter is an io.Reader of the lines that a Parser makes of an input. It cuts the input into
// chunks, has workers parse them, and takes them back in the order of the input:
//
//	caller   cut ─┐                                          ┌─► accept, prune, reserve room ─┐
//	worker        └─► read ─► check encoding ─► parse, prepare                                └─► copy to the arena
//
// The caller is the goroutine that calls Read or Deposit. Workers can read their own chunks only from
// a large file that needs no decompressing or decoding (see FileText). From any other input, the
// caller reads them. Workers copy the lines only under Deposit.
//
// Chunks are reused for their buffers. When a worker starts on a chunk, the lines from its previous
// use may still be waiting to be copied, and the worker does that first.
type converter struct {
	in       *Input
	parser   Parser
	pipeline *parallel.Pipeline[*Chunk]
	chunks   chunkPool

	// Chunks come from file if it is not nil, and otherwise from stream. Chunks from the two
	// sources are never in flight together.
	stream       chunkReader
	file         *fileCutter
	streamChunks int // how many chunks have come from the stream
	nextFileTry  int // the value of streamChunks at which the file is tried again

	line           int    // the number of input lines in the chunks that have been accepted
	unparsed       []byte // the incomplete record at the end of the accepted chunks
	lastParsedSize int    // the length of unparsed when it was last parsed
	probe          QuoteProbe

	staysReadable bool // the input is being closed only to free its descriptor, so close must keep the chunks

	current *Chunk // the latest chunk from the pipeline, until it goes back to the pool
	output
}

// Convert replaces in.Reader by a reader of the lines that parser makes from the input.
func (in *Input) Convert(parser Parser) { in.convertFrom(parser, in.Header.Lines) }

// convertFrom converts the rest of an input, of which the given number of lines has been read.
func (in *Input) convertFrom(parser Parser, line int) {
	c := &converter{in: in, parser: parser, stream: chunkReader{src: in.Lookahead(), chunkEnd: parser.ChunkEnd}, line: line}
	c.pipeline = parallel.NewDeepPipeline[*Chunk](in.Workers())
	c.chunks = newChunkPool(in, c.pipeline.Cap())
	c.stream.long, _ = parser.(LongRecordParser)
	if quoting, ok := parser.(QuotingParser); ok {
		c.probe = in.NewQuoteProbe(quoting.FindStray)
	}
	in.reserveBlankRows()
	in.Reader, in.converter = c, c
	in.OnClose(c.close)
}

func (c *converter) close() error {
	c.pipeline.Close()
	if c.staysReadable {
		return nil
	}
	for _, chunk := range c.chunks.all {
		if chunk.isLong() {
			chunk.freeLong()
			c.output = output{err: fs.ErrClosed} // the unread lines may have been in the memory that is now unmapped
		}
	}
	return nil
}

// ParsedAll reports whether a Parser has seen the input's last record.
func (in *Input) ParsedAll() bool { return in.parsedAll }

// next returns the next chunk whose lines are ready for the engine, or io.EOF. The chunk is
// valid until the next call.
func (c *converter) next() (*Chunk, error) {
	chunk, err := c.nextParsed()
	if err != nil {
		return nil, err
	}
	if err := c.resolveDates(chunk); err != nil {
		return nil, err
	}
	chunk.joinPayload()
	// Pruning must wait until now. A chunk that is parsed again may yield other lines or other keys, and
	// what the Pruner has dropped on account of the old ones could not be brought back.
	if pruner := c.in.activePruner(); pruner != nil {
		chunk.prune(pruner)
	}
	return chunk, nil
}

// activePruner returns the input's Pruner, or nil if it has none or that has stopped.
func (in *Input) activePruner() *lineset.Pruner {
	if in.Pruner.Stopped() {
		return nil
	}
	return in.Pruner
}

// nextParsed returns the next chunk that has been parsed and accepted, even if its dates are ambiguous.
func (c *converter) nextParsed() (chunk *Chunk, err error) {
	for chunk == nil && err == nil {
		if c.current != nil {
			c.chunks.put(c.current)
			c.current = nil
		}
		if c.probe.Needed(len(c.unparsed)) {
			chunk, err = c.probeForStrayQuote()
			continue
		}
		c.startChunks()
		switch {
		case c.pipeline.Len() > 0:
			chunk, err = c.takeChunk()
		case c.file != nil: // it has no more chunks
			err = c.leaveFile()
		default:
			err = c.stream.err
		}
	}
	return chunk, err
}

// startChunks hands as many chunks to the workers as the pipeline and the pool allow.
func (c *converter) startChunks() {
	for c.stream.err == nil && c.pipeline.FreePart() != nil && c.chooseSource() {
		if c.pipeline.Len() > 0 && c.stream.src.Stalled() {
			return // the writer of a pipe may be waiting for the output of the chunks in flight
		}
		chunk := c.chunks.get()
		if chunk == nil {
			return
		}
		if !c.fill(chunk) {
			c.chunks.put(chunk)
			return
		}
		c.chunks.measure(chunk)
		c.start(chunk)
	}
}

// chooseSource switches from the stream to the file if it can. It reports false if the switch has
// to wait for the chunks in flight.
func (c *converter) chooseSource() bool {
	if c.file != nil || c.streamChunks < c.nextFileTry {
		return true
	}
	var file *fileCutter
	if text, ok := FileTextOf(c.stream.src); ok && !text.InMerge {
		file = newFileCutter(text, text.Offset-int64(len(c.stream.uncut)), c.in.Divider.FindRecord)
	}
	if file != nil && c.pipeline.Len() > 0 {
		return false
	}
	c.file = file
	c.nextFileTry = 2*c.streamChunks + 1 // back off, since some inputs keep returning to the stream
	return true
}

// fill gives a chunk its text, or its position in the file. It reports false if the current source
// has no chunk to give.
func (c *converter) fill(chunk *Chunk) bool {
	if c.file != nil {
		return c.file.cut(chunk)
	}
	c.streamChunks++
	if chunk.pendingStore != nil && aliases(chunk.Lines, chunk.Text) {
		// The previous text has not been copied yet, so the next text goes into the other buffer.
		chunk.Text, chunk.buffer = chunk.buffer, chunk.Text
	}
	return c.stream.read(chunk)
}

// start has a worker copy the lines from a chunk's previous use, and then parse its new text.
func (c *converter) start(chunk *Chunk) {
	file, pruner := c.file, c.in.activePruner()
	speculate := !chunk.Last && c.pipeline.Cap() > 1 // otherwise the caller may as well parse it
	chunk.loaded, chunk.validUTF8 = file == nil, file != nil && file.Accepts != nil
	*c.pipeline.FreePart() = chunk
	c.pipeline.Start(func(**Chunk) error {
		chunk.finishStoring()
		if file != nil {
			chunk.loaded = file.load(chunk)
		}
		if !speculate || !chunk.loaded {
			return errNeedsOrder
		}
		if err := chunk.parse(c.parser, true); err != nil {
			return err
		}
		chunk.prepare(pruner)
		return nil
	})
}

// takeChunk waits for the oldest chunk in flight, and accepts it. It returns nil if the chunk
// yields no lines yet.
func (c *converter) takeChunk() (*Chunk, error) {
	slot, workerErr := c.pipeline.Next()
	chunk := *slot
	c.current = chunk
	if c.file == nil {
		return c.finish(chunk, workerErr)
	}
	if !chunk.loaded {
		return nil, c.leaveFile()
	}
	if len(c.unparsed) > 0 { // the cut before this chunk was wrong
		c.file.widen()
	}
	c.file.consumed += int64(len(chunk.Text))
	if err := c.file.Advance(c.file.consumed); err != nil {
		return nil, err
	}
	return c.finish(chunk, workerErr)
}

// leaveFile drops the chunks in flight, and makes the stream continue from the start of the first
// of them.
func (c *converter) leaveFile() error {
	for c.pipeline.Len() > 0 {
		slot, _ := c.pipeline.Next()
		c.chunks.put(*slot)
	}
	file := c.file
	c.file, c.stream.uncut = nil, nil
	return file.Resume(file.consumed, c.line+bytes.Count(c.unparsed, []byte{'\n'}))
}

// finish accepts a chunk whose text has been read. It first parses the chunk again if the worker
// returned an error, or if the chunk started in the middle of a record.
func (c *converter) finish(chunk *Chunk, workerErr error) (*Chunk, error) {
	if len(c.unparsed) > 0 {
		c.unparsed = append(mem.Grow(c.unparsed, len(chunk.Text)+mem.Slack), chunk.Text...)
		chunk.freeLong()
		if len(c.unparsed) > lineio.MaxLine {
			return nil, fmt.Errorf("line %d: unclosed quote, or a record longer than the limit of 1 GiB", c.line+1)
		}
		if len(c.unparsed) < 2*c.lastParsedSize && !chunk.Last {
			return nil, nil // a long record is parsed only a logarithmic number of times
		}
		chunk.Text, c.unparsed = c.unparsed, chunk.Text
		chunk.validUTF8 = false
		workerErr = errNeedsOrder
	}
	chunk.linesBefore = c.line
	if workerErr != nil {
		if err := chunk.parse(c.parser, false); err != nil {
			return nil, err
		}
	}
	return chunk, c.accept(chunk)
}

// accept advances the converter past a chunk that has been parsed.
func (c *converter) accept(chunk *Chunk) error {
	if chunk.Last && c.in.EndsMidInput && chunk.Used < len(chunk.Text) {
		return ErrEndsInRecord
	}
	c.in.parsedAll = chunk.Last
	c.line += chunk.LinesParsed
	c.unparsed = append(c.unparsed[:0], chunk.Text[chunk.Used:]...)
	c.lastParsedSize = len(c.unparsed)
	return c.in.addBlankRows(chunk.BlankRows)
}

// probeForStrayQuote looks ahead to see whether an open quote in the unparsed text is ever closed.
// If it is not, the text is parsed now and returned as a chunk. Otherwise the result is nil.
func (c *converter) probeForStrayQuote() (*Chunk, error) {
	if err := c.unreadChunks(); err != nil {
		return nil, err
	}
	stray, err := c.probe.Scan(c.unparsed, c.stream.src, 0)
	if err != nil || !stray {
		return nil, err
	}
	chunk := &Chunk{Text: c.unparsed, HasStrayQuote: true, in: c.in, linesBefore: c.line}
	c.unparsed = nil
	if err := chunk.parse(c.parser, false); err != nil {
		return nil, err
	}
	return chunk, c.accept(chunk)
}

// unreadChunks puts everything that follows the unparsed text back into the stream.
func (c *converter) unreadChunks() error {
	if c.file != nil {
		return c.leaveFile()
	}
	var text []byte
	for c.pipeline.Len() > 0 {
		slot, _ := c.pipeline.Next() // any error recurs when the text is parsed again
		text = append(text, (*slot).Text...)
		c.chunks.put(*slot)
	}
	return c.stream.unread(text)
}
