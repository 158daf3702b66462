package format

import (
	"encoding/binary"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// Some records cannot be ordered until a later one has been seen: 01/02/2024 waits for a date
// that tells the day from the month. From the first such record on, a converter holds its chunks
// back in a spool. It reads on, and then has the job read on into later inputs, until some date shows
// which comes first. Input.Doubt returns an error until then. A chunk whose keys were made on a guess
// is parsed again when it is released.

// heldChunks is a queue of chunks that have been parsed and accepted.
type heldChunks struct {
	spools io.Reader // one for each period of doubt, in order; nil if there has been none
	count  int
	chunk  Chunk // the one that was released last
}

// A heldHeader stands before the text of each chunk in a spool.
type heldHeader struct {
	Size        int64
	Provisional bool // the text is the chunk's Text, and not its Lines

	// What Parse needs to know, besides the text.
	Before      int64
	Last, Stray bool
}

func (h *heldChunks) addSpool(spool io.Reader) {
	if h.spools != nil {
		spool = io.MultiReader(h.spools, spool)
	}
	h.spools = spool
}

// add writes a chunk to the latest spool.
func (h *heldChunks) add(spool io.Writer, chunk *Chunk) error {
	text := chunk.Lines
	if chunk.Provisional {
		text = chunk.Text
	}
	header := heldHeader{int64(len(text)), chunk.Provisional, int64(chunk.before), chunk.Last, chunk.Stray}
	if err := binary.Write(spool, binary.LittleEndian, header); err != nil {
		return err
	}
	h.count++
	_, err := spool.Write(text)
	return err
}

// HoldWhileInDoubt reads an input ahead of its turn: at least its next records, and more for as long
// as the job has a Doubt. They are read from it later as if that had not happened.
func (in *Input) HoldWhileInDoubt() error {
	if in.converter == nil { // so far its lines have needed no inspection
		return nil
	}
	return in.converter.hold(nil)
}

// MayHold reports whether any of an input's records may have to wait, and none have been held so far.
func (in *Input) MayHold() bool {
	return in.Doubt != nil && in.converter != nil && in.converter.held.spools == nil
}

// mustHold reports whether the lines of a chunk that has been accepted must wait.
func (c *converter) mustHold(chunk *Chunk) bool {
	return c.in.Doubt != nil && len(chunk.Lines) > 0 && (chunk.Provisional || c.in.Doubt() != nil)
}

// hold spools chunk, if it is not nil, and the following chunks until it is known whether days or
// months come first.
func (c *converter) hold(chunk *Chunk) (err error) {
	spool := c.in.NewSpool()
	c.held.addSpool(spool)
	for {
		if chunk != nil && len(chunk.Lines) > 0 {
			if err := c.held.add(spool, chunk); err != nil {
				return err
			}
			if c.in.Doubt() == nil {
				return nil
			}
		}
		if chunk, err = c.nextParsed(); err == io.EOF {
			return c.in.Close() // this frees its descriptor and buffers, as many inputs may have to wait
		} else if err != nil {
			return err
		}
	}
}

// release returns the first chunk that is held, with its final lines.
func (c *converter) release() (*Chunk, error) {
	var header heldHeader
	if err := binary.Read(c.held.spools, binary.LittleEndian, &header); err != nil {
		return nil, lineio.NoEOF(err)
	}
	chunk := &c.held.chunk
	chunk.Text = mem.Grow(chunk.Text[:0], int(header.Size)+mem.Slack)[:header.Size]
	if _, err := io.ReadFull(c.held.spools, chunk.Text); err != nil {
		return nil, lineio.NoEOF(err)
	}
	c.held.count--
	if !header.Provisional {
		chunk.Lines = chunk.Text
		return chunk, nil
	}
	// Its warnings have been given and its blank rows have been taken, so only its lines are used.
	chunk.in, chunk.before = c.in, int(header.Before)
	chunk.Last, chunk.Stray = header.Last, header.Stray
	return chunk, chunk.parse(c.parser, false)
}
