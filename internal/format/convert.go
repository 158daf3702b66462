package format

import (
	"bytes"
	"fmt"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// chunkSize keeps a chunk and its lines within a core's second-level cache.
const chunkSize = 128 << 10

// A converter is the reader of the lines that a Parser makes of an input.
type converter struct {
	in       *Input
	src      io.Reader
	parser   Parser
	pipeline *parallel.Pipeline[Chunk]

	uncut   []byte // read, but in no chunk yet
	readErr error

	line     int    // how many have been done, in turn
	unparsed []byte // the end of the chunks so far, which was no whole record
	tried    int    // its length when it was last parsed
	scout    Scout
	held     heldChunks
	unread   []byte // of the latest chunk's lines
	err      error
}

// Convert makes in a reader of the lines that parser makes of it.
func (in *Input) Convert(parser Parser) { in.convertFrom(parser, in.Header.Lines) }

// convertFrom is Convert for the text after so many lines.
func (in *Input) convertFrom(parser Parser, line int) {
	c := &converter{in: in, src: in.Reader, parser: parser, pipeline: parallel.NewPipeline[Chunk](in.Workers), line: line}
	if quoting, ok := parser.(QuotingParser); ok {
		c.scout = in.NewScout(quoting.FindStray)
	}
	in.Reader, in.converter = c, c
	in.Memory += int64(c.pipeline.Cap()) * ChunkMemory
	in.OnClose(func() error {
		c.pipeline.Close()
		return nil
	})
}

// ParsedAll reports whether a Parser has seen the input's last record.
func (in *Input) ParsedAll() bool { return in.parsedAll }

// ChunkMemory is about what a chunk takes, with its lines.
const ChunkMemory = 4 * chunkSize

func (c *converter) Read(p []byte) (int, error) {
	for len(c.unread) == 0 {
		if c.err != nil {
			return 0, c.err
		}
		var chunk *Chunk
		if chunk, c.err = c.next(); c.err == nil {
			c.unread = chunk.Lines
		}
	}
	n := copy(p, c.unread)
	c.unread = c.unread[n:]
	return n, nil
}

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
		if c.scout.Due(len(c.unparsed)) {
			chunk, err = c.lookForStray()
			continue
		}
		c.startChunks()
		if c.pipeline.Len() == 0 {
			return nil, c.readErr
		}
		chunk, err = c.finish(c.pipeline.Next())
	}
	return chunk, err
}

func (c *converter) startChunks() {
	for c.readErr == nil && (c.pipeline.Len() == 0 || !c.in.Waiting()) {
		chunk := c.pipeline.Spare()
		if chunk == nil || !c.read(chunk) {
			return
		}
		chunk.in = c.in
		// Where nothing could be gained by starting early, it is left for its turn.
		if chunk.Last || c.pipeline.Cap() == 1 {
			c.pipeline.Start(func(*Chunk) error { return errEarly })
		} else {
			c.pipeline.Start(func(chunk *Chunk) error { return c.parse(chunk, true) })
		}
	}
}

// read sets a chunk's text, and reports false if the input has failed.
func (c *converter) read(chunk *Chunk) bool {
	text := append(mem.Grow(chunk.Text[:0], len(c.uncut)+chunkSize+mem.Slack), c.uncut...)
	for cut := 0; ; {
		var n int
		n, c.readErr = c.src.Read(text[len(text) : cap(text)-mem.Slack])
		text = text[:len(text)+n]
		if c.readErr != nil {
			chunk.Text, chunk.Last = text, true
			return c.readErr == io.EOF
		}
		full := len(text) == cap(text)-mem.Slack
		if full || n > 0 && len(text) < 2*chunkSize && c.in.Waiting() {
			cut = c.parser.Cut(text)
		}
		if cut > 0 {
			chunk.Text, chunk.Last = text[:cut], false
			c.uncut = append(c.uncut[:0], text[cut:]...)
			return true
		}
		if len(text) > lineio.MaxLine {
			c.readErr = lineio.ErrLineTooLong
			return false
		}
		if full {
			text = mem.Grow(text, min(len(text), lineio.MaxLine+1-len(text))+mem.Slack)
		}
	}
}

func (c *converter) parse(chunk *Chunk, early bool) error {
	chunk.early = early
	chunk.Lines = chunk.buffer[:0]
	chunk.Used = 0
	chunk.Line = 0
	chunk.Provisional = false
	chunk.Blanks = chunk.Blanks[:0]
	err := c.parser.Parse(chunk)
	if !aliases(chunk.Lines, chunk.Text) {
		chunk.buffer = chunk.Lines
	}
	return err
}

// aliases reports whether a Parser has passed its text on as it is.
func aliases(lines, text []byte) bool { return len(lines) > 0 && &lines[0] == &text[0] }

// finish takes a chunk in its turn, given how it went ahead of that. It returns nil if the chunk
// only adds to a record that is not whole yet.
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
		early = errEarly
	}
	chunk.before = c.line
	if early != nil {
		if err := c.parse(chunk, false); err != nil {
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
	c.takeBack()
	var stray bool
	if c.src, stray, err = c.scout.Look(c.unparsed, c.src); err != nil || !stray {
		return nil, err
	}
	chunk := &Chunk{Text: c.unparsed, Stray: true, in: c.in, before: c.line}
	c.unparsed = nil
	if err := c.parse(chunk, false); err != nil {
		return nil, err
	}
	return chunk, c.accept(chunk)
}

// takeBack leaves all that follows the unparsed text to be read again.
func (c *converter) takeBack() {
	var text []byte
	for c.pipeline.Len() > 0 {
		chunk, _ := c.pipeline.Next() // it was parsed on a wrong guess
		text = append(text, chunk.Text...)
	}
	if c.readErr != nil {
		c.src = lineio.Failing(c.readErr)
	} else {
		text = append(text, c.uncut...)
	}
	c.src = io.MultiReader(bytes.NewReader(text), c.src)
	c.uncut, c.readErr = nil, nil
}
