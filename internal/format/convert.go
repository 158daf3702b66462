package format

import (
	"bytes"
	"fmt"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A converter is the reader of the lines that a Parser makes of an input. The goroutine that reads
// from it only hands out chunks, and takes them back in order. Workers do the rest:
//
//	reader   cut ─┐                        ┌─► accept, reserve room ─┐
//	worker        └─► read ─► check ─► parse                         └─► store
//
// That is for a large file which the layers leave as it is. From any other input, the reading
// goroutine reads the chunks itself. Workers store the lines only if the engine calls Deposit.
type converter struct {
	in       *Input
	parser   Parser
	pipeline *parallel.Pipeline[*Chunk]
	chunks   chunkPool

	// Chunks come from the file if that is not nil, and otherwise from the stream. The two are
	// never under way together.
	stream      chunkReader
	file        *fileCutter
	streamed    int // how many chunks have come from the stream
	nextFileTry int // how many must have, before the file is tried again

	line     int    // how many have been done, in turn
	unparsed []byte // the end of the chunks so far, which was no whole record
	tried    int    // its length when it was last parsed
	scout    Scout
	held     heldChunks

	taken *Chunk // the latest from the pipeline, until it goes back to the pool
	output
}

// Convert makes in a reader of the lines that parser makes of it.
func (in *Input) Convert(parser Parser) { in.convertFrom(parser, in.Header.Lines) }

// convertFrom is Convert for the text after so many lines.
func (in *Input) convertFrom(parser Parser, line int) {
	c := &converter{in: in, parser: parser, stream: in.newChunkReader(parser), line: line}
	c.pipeline = parallel.NewDeepPipeline[*Chunk](in.Workers)
	c.chunks = newChunkPool(in, c.pipeline.Cap())
	if quoting, ok := parser.(QuotingParser); ok {
		c.scout = in.NewScout(quoting.FindStray)
	}
	in.reserveBlankRows()
	in.Reader, in.converter = c, c
	in.OnClose(func() error {
		c.pipeline.Close()
		return nil
	})
}

func (in *Input) newChunkReader(parser Parser) chunkReader {
	return chunkReader{src: in.Reader, cut: parser.Cut, waiting: in.Waiting}
}

// ParsedAll reports whether a Parser has seen the input's last record.
func (in *Input) ParsedAll() bool { return in.parsedAll }

// next returns the next chunk whose lines are ready for the engine, or io.EOF. The chunk is
// valid until the next call.
func (c *converter) next() (*Chunk, error) {
	if c.held.count > 0 {
		return c.release()
	}
	chunk, err := c.nextParsed()
	if err != nil || !c.mustHold(chunk) {
		return chunk, err
	}
	if err := c.hold(chunk); err != nil {
		return nil, err
	}
	if err := c.in.Settle(); err != nil {
		return nil, err
	}
	return c.release()
}

// nextParsed is next without regard to doubts.
func (c *converter) nextParsed() (chunk *Chunk, err error) {
	for chunk == nil && err == nil {
		if c.taken != nil {
			c.chunks.put(c.taken)
			c.taken = nil
		}
		if c.scout.Due(len(c.unparsed)) {
			chunk, err = c.lookForStray()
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

// startChunks has the workers start on as many chunks as there is room for.
func (c *converter) startChunks() {
	for c.stream.err == nil && c.pipeline.Spare() != nil && c.chooseSource() {
		if c.pipeline.Len() > 0 && c.in.Waiting() {
			return // the writer of a pipe may be waiting for what is under way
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

// chooseSource moves from the stream to the file if it can. It reports false if that has to wait
// for the chunks that are under way.
func (c *converter) chooseSource() bool {
	if c.file != nil || c.streamed < c.nextFileTry {
		return true
	}
	var file *fileCutter
	if text, ok := FileTextOf(c.stream.src); ok {
		file = newFileCutter(text, text.Offset-int64(len(c.stream.uncut)), c.in.Divider.FindRecord)
	}
	if file != nil && c.pipeline.Len() > 0 {
		return false
	}
	c.file = file
	c.nextFileTry = 2*c.streamed + 1 // so an input that often needs the stream loses little by the tries
	return true
}

// fill gives a chunk its text, or its place in the file. It reports false if there is none.
func (c *converter) fill(chunk *Chunk) bool {
	if c.file != nil {
		return c.file.cut(chunk)
	}
	c.streamed++
	if chunk.storing != nil && aliases(chunk.Lines, chunk.Text) {
		chunk.Text, chunk.buffer = chunk.buffer, chunk.Text // its former text is yet to be stored
	}
	return c.stream.read(chunk)
}

// start has a worker store the former lines of a chunk, and then parse its new text.
func (c *converter) start(chunk *Chunk) {
	file := c.file
	early := !chunk.Last && c.pipeline.Cap() > 1 // or else nothing could be gained by not waiting for its turn
	chunk.loaded, chunk.checked = file == nil, file != nil && file.Accepts != nil
	*c.pipeline.Spare() = chunk
	c.pipeline.Start(func(**Chunk) error {
		chunk.finishStoring()
		if file != nil {
			chunk.loaded = file.load(chunk)
		}
		if !early || !chunk.loaded {
			return errEarly
		}
		return chunk.parse(c.parser, true)
	})
}

// takeChunk takes the oldest chunk that is under way, in its turn. It returns nil if that gives no
// lines yet.
func (c *converter) takeChunk() (*Chunk, error) {
	slot, early := c.pipeline.Next()
	chunk := *slot
	c.taken = chunk
	if c.file == nil {
		return c.finish(chunk, early)
	}
	if !chunk.loaded {
		return nil, c.leaveFile()
	}
	if len(c.unparsed) > 0 { // the cut before this chunk was wrong
		c.file.widen()
	}
	c.file.taken += int64(len(chunk.Text))
	if err := c.file.Advance(c.file.taken); err != nil {
		return nil, err
	}
	return c.finish(chunk, early)
}

// leaveFile drops the chunks that are under way, and has the stream go on from the first of them.
func (c *converter) leaveFile() error {
	for c.pipeline.Len() > 0 {
		slot, _ := c.pipeline.Next()
		c.chunks.put(*slot)
	}
	file := c.file
	c.file, c.stream.uncut = nil, nil
	return file.Resume(file.taken, c.line+bytes.Count(c.unparsed, []byte{'\n'}))
}

// finish is takeChunk for a chunk that has its text, given how its parse went ahead of its turn.
func (c *converter) finish(chunk *Chunk, early error) (*Chunk, error) {
	if len(c.unparsed) > 0 {
		c.unparsed = append(mem.Grow(c.unparsed, len(chunk.Text)+mem.Slack), chunk.Text...)
		if len(c.unparsed) > lineio.MaxLine {
			return nil, fmt.Errorf("line %d: unclosed quote, or a record longer than the limit of 1 GiB", c.line+1)
		}
		if len(c.unparsed) < 2*c.tried && !chunk.Last {
			return nil, nil // a long record is parsed only a logarithmic number of times
		}
		chunk.Text, c.unparsed = c.unparsed, chunk.Text
		chunk.checked = false
		early = errEarly
	}
	chunk.before = c.line
	if early != nil {
		if err := chunk.parse(c.parser, false); err != nil {
			return nil, err
		}
	}
	return chunk, c.accept(chunk)
}

// accept moves on past a chunk that has been parsed.
func (c *converter) accept(chunk *Chunk) error {
	if chunk.Last && c.in.More && chunk.Used < len(chunk.Text) {
		return EndsInRecord
	}
	c.in.parsedAll = chunk.Last
	c.line += chunk.Line
	c.unparsed = append(c.unparsed[:0], chunk.Text[chunk.Used:]...)
	c.tried = len(c.unparsed)
	return c.in.addBlankRows(chunk.Blanks)
}

// lookForStray parses what is unparsed at once, if there is no use in waiting for more.
// Otherwise it returns nil.
func (c *converter) lookForStray() (_ *Chunk, err error) {
	if err := c.takeBack(); err != nil {
		return nil, err
	}
	var stray bool
	if c.stream.src, stray, err = c.scout.Look(c.unparsed, c.stream.src); err != nil || !stray {
		return nil, err
	}
	chunk := &Chunk{Text: c.unparsed, Stray: true, in: c.in, before: c.line}
	c.unparsed = nil
	if err := chunk.parse(c.parser, false); err != nil {
		return nil, err
	}
	return chunk, c.accept(chunk)
}

// takeBack leaves all that follows the unparsed text to be read again, from the stream.
func (c *converter) takeBack() error {
	if c.file != nil {
		return c.leaveFile()
	}
	var text []byte
	for c.pipeline.Len() > 0 {
		slot, _ := c.pipeline.Next() // it was parsed on a wrong guess
		text = append(text, (*slot).Text...)
		c.chunks.put(*slot)
	}
	c.stream.unread(text)
	return nil
}
