package format

import (
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/engine/lineset"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Parser turns an input's records into the engine's lines, a chunk at a time.
//
// Workers parse chunks speculatively: in parallel, before the earlier chunks are done. That assumes
// that each chunk starts with a record, and that nothing in it depends on the earlier chunks, as
// the line number in an error does. If either assumption is wrong, the chunk is parsed again once
// the earlier chunks are done. This is rare, because each warning is given only once, and each
// convention, such as the decimal mark, is inferred only once.
type Parser interface {
	// ChunkEnd returns where to end a chunk: an offset in text at which a record probably starts.
	// It returns 0 if it needs more text to tell. text itself starts with a record.
	ChunkEnd(text []byte) int

	// Parse converts the complete records at the start of a chunk. If the chunk is the last, it
	// converts all of the text.
	Parse(c *Chunk) error
}

// A QuotingParser is a Parser whose records may contain line ends inside quotes.
type QuotingParser interface {
	Parser
	FindStray(text []byte, ahead io.Reader) (bool, error) // a StrayQuoteFinder: it looks for a quote that is never closed
}

// A Chunk is a piece of an input's text, together with the result of parsing it.
type Chunk struct {
	Text          []byte
	Last          bool // the input ends with this chunk
	HasStrayQuote bool // Text ends at a line end, and a quote that it leaves open is never closed

	// Parse sets the following fields.
	Lines       []byte // the lines for the engine; initially empty, with spare capacity
	Used        int    // how many bytes of Text have been parsed
	LinesParsed int    // the number of lines in Text before the current record; after Parse, in Text[:Used]
	BlankRows   []byte // rows that have no key, with their line ends

	// Provisional is set by Parse if a key of Lines rests on a guess at whether the day or the month comes
	// first. The chunk is parsed again once that is known.
	Provisional bool

	in           *Input
	speculative  bool   // the earlier chunks may not be done yet
	linesBefore  int    // the number of input lines before Text; not valid while speculative
	buffer       []byte // the reusable array behind Lines
	lineCount    int    // the number of lines in Lines, or 0 if they have not been counted
	memory       int64  // the approximate size of the chunk's buffers
	pendingStore func() // copies the Lines of the chunk's previous use to the arena, once; may be nil

	long longText // for a chunk that consists of one long record

	forPruner lineset.Chunk
	prepared  bool // forPruner describes Lines

	// The following fields are for a chunk from a fileCutter.
	offset    int64
	lastByte  byte // the line end that the cut was made at
	loaded    bool // Text has been read
	validUTF8 bool // Text is known to be valid UTF-8
}

// NewOrderedChunk returns a Chunk without text, for a format that reads its input in order by itself.
// Such a format keeps LinesParsed up to date, so that package value can name the line in its messages.
func (in *Input) NewOrderedChunk() *Chunk { return &Chunk{in: in} }

// parse resets the chunk's results, and calls parser to make its Lines.
func (c *Chunk) parse(parser Parser, speculative bool) error {
	c.speculative = speculative
	c.Lines = c.buffer[:0]
	c.Used, c.LinesParsed, c.lineCount = 0, 0, 0
	c.BlankRows = c.BlankRows[:0]
	c.Provisional, c.prepared = false, false
	c.long.payloadSize = 0
	err := parser.Parse(c)
	if !aliases(c.Lines, c.Text) {
		c.buffer = c.Lines
	}
	return err
}

// prepare counts the chunk's Lines or, if pruner is not nil, finds their groups and ranks. It normally runs
// on a worker, which saves the converter that work.
func (c *Chunk) prepare(pruner *lineset.Pruner) {
	if c.long.payloadSize > 0 { // the line is not complete until joinPayload
		return
	}
	if pruner == nil {
		c.lineCount = countLines(c.Lines)
		return
	}
	c.Lines = mem.Grow(c.Lines, mem.Slack)
	pruner.Prepare(&c.forPruner, c.Lines)
	c.prepared = true
}

// prune drops the Lines that pruner finds to be of no use to the sort.
func (c *Chunk) prune(pruner *lineset.Pruner) {
	if !c.prepared {
		c.prepare(pruner)
	}
	c.Lines, c.lineCount = pruner.Prune(&c.forPruner, c.Lines)
}

// aliases reports whether lines and text share their memory, as they do when a Parser passes its
// text on unchanged.
func aliases(lines, text []byte) bool {
	return len(lines) > 0 && len(text) > 0 && &lines[0] == &text[0]
}

// finishStoring returns once the Lines of the chunk's previous use have been copied. It is safe for
// concurrent use.
func (c *Chunk) finishStoring() {
	if c.pendingStore != nil {
		c.pendingStore()
	}
}

// errNeedsOrder ends the speculative parse of a chunk that must wait for the earlier chunks.
var errNeedsOrder = errors.New("the chunk must be parsed in order")

// RequireInOrder returns an error if the chunk is being parsed speculatively. Parse must return
// that error, and is then called again once all earlier chunks are done. A Parser may change its
// state or give a warning only after RequireInOrder has returned nil.
func (c *Chunk) RequireInOrder() error {
	if c.speculative {
		return errNeedsOrder
	}
	return nil
}

// Input returns the input that c is from.
func (c *Chunk) Input() *Input { return c.in }

// NeedsEscapes reports whether the chunk's text has a byte that a keyed line must escape. Valid
// UTF-8 never has one.
func (c *Chunk) NeedsEscapes() bool { return !c.validUTF8 && keyed.NeedsEscapes(c.Text) }

// EndsInput reports whether the chunk ends the whole input, rather than only an excerpt of it.
func (c *Chunk) EndsInput() bool { return c.Last && !c.in.EndsMidInput }

// LineNumber returns the number of the line on which the record being parsed starts.
func (c *Chunk) LineNumber() int { return c.linesBefore + c.LinesParsed + 1 }

// RecordError returns an error about the record being parsed, with its line number.
func (c *Chunk) RecordError(problem string) error {
	return fmt.Errorf("line %d: %s", c.LineNumber(), problem)
}

// A Warning is given at most once in a job, however many records it applies to.
type Warning struct{ given atomic.Bool }

// Given reports whether the warning has been given, in which case callers can stop checking for it.
func (w *Warning) Given() bool { return w.given.Load() }

// ForRecord gives the warning about the record being parsed, unless it has been given already. It
// returns any error from RequireInOrder, which Parse must pass on.
func (w *Warning) ForRecord(c *Chunk, message func() string) error {
	if w.Given() {
		return nil
	}
	if err := c.RequireInOrder(); err != nil {
		return err
	}
	w.ForInput(c.in, c.RecordError(message()))
	return nil
}

// Claim marks the warning as given. It reports true only to the first caller, who is then
// responsible for giving it.
func (w *Warning) Claim() bool { return !w.given.Swap(true) }

// ForInput gives err as a warning about an input, unless the warning has been given already.
func (w *Warning) ForInput(in *Input, err error) {
	if w.Claim() {
		in.Warn(err)
	}
}
