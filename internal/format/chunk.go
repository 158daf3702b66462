package format

import (
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/order/keyed"
)

// A Parser turns an input's records into the engine's lines, a chunk at a time.
//
// Chunks are parsed side by side, ahead of their turn, on two guesses: that each starts
// with a record, and that nothing in it needs to know what came before, as an error
// needs its line number. A chunk for which either fails is parsed again in its turn.
// Warnings are given once, and conventions learnt once, so that is rare.
type Parser interface {
	// Cut returns where in text, which starts with a record, a later one probably
	// starts, or 0 if it needs more text to tell.
	Cut(text []byte) int

	// Parse does the whole records at the start of a chunk, or all if it is the last.
	Parse(c *Chunk) error
}

// A QuotingParser is a Parser whose records may have line ends in quotes.
type QuotingParser interface {
	Parser
	FindStray(text []byte, ahead io.Reader) (bool, error) // a StrayFinder
}

// A Chunk is a stretch of an input.
type Chunk struct {
	Text          []byte
	Last          bool // the input ends with it
	HasStrayQuote bool // it ends with a line, and no quote that it leaves open is ever closed

	// What Parse sets.
	Lines     []byte // for the engine; it starts empty, with room to append to
	Used      int    // how much of Text that stands for
	Line      int    // how many of Text's lines lie before the record being parsed, and finally within Used
	BlankRows []byte // rows that have no key, with their line ends

	// Provisional is set by Parse if a key in Lines rests on a guess at whether the day or the month comes
	// first. The chunk is parsed again once that is known.
	Provisional bool

	in           *Input
	speculative  bool   // it is being parsed ahead of its turn
	linesBefore  int    // the input's lines before Text, unless it is early
	buffer       []byte // for Lines
	lineCount    int    // of Lines, or 0 if they have not been counted
	memory       int64  // about what its buffers take
	pendingStore func() // copies the Lines of its previous use to the arena, once; it may be nil

	// For a chunk from a fileCutter:
	offset    int64
	lastByte  byte // the line end that the cut was made at
	loaded    bool // Text has been read
	validUTF8 bool // Text has proved to be valid UTF-8
}

// parse has a Parser make the chunk's Lines.
func (c *Chunk) parse(parser Parser, speculative bool) error {
	c.speculative = speculative
	c.Lines = c.buffer[:0]
	c.Used, c.Line, c.lineCount = 0, 0, 0
	c.BlankRows = c.BlankRows[:0]
	c.Provisional = false
	err := parser.Parse(c)
	if !aliases(c.Lines, c.Text) {
		c.buffer = c.Lines
	}
	if speculative { // a worker has time to count them for Deposit
		c.lineCount = countLines(c.Lines)
	}
	return err
}

// aliases reports whether a Parser has passed its text on as it is.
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

// errNeedsOrder is what a chunk that must be parsed in its turn fails with.
var errNeedsOrder = errors.New("out of turn")

// RequireInOrder returns an error, for Parse to pass on, unless all earlier chunks are done.
// Only then may a Parser change what it knows, or warn.
func (c *Chunk) RequireInOrder() error {
	if c.speculative {
		return errNeedsOrder
	}
	return nil
}

// Input returns the input that c is from.
func (c *Chunk) Input() *Input { return c.in }

// NeedsEscapes reports whether the chunk's text has a byte that a keyed line must escape.
func (c *Chunk) NeedsEscapes() bool { return !c.validUTF8 && keyed.NeedsEscapes(c.Text) }

// EndsInput reports whether the chunk is the last, and not just of an excerpt.
func (c *Chunk) EndsInput() bool { return c.Last && !c.in.EndsMidInput }

// LineNumber returns the number of the line on which the record being parsed starts.
func (c *Chunk) LineNumber() int { return c.linesBefore + c.Line + 1 }

// RecordError returns an error about that record.
func (c *Chunk) RecordError(problem string) error {
	return fmt.Errorf("line %d: %s", c.LineNumber(), problem)
}

// A Warning is given once in a job, however many records deserve it.
type Warning struct{ given atomic.Bool }

// Given reports whether there is no need to look for more of them.
func (w *Warning) Given() bool { return w.given.Load() }

// ForRecord warns of the record being parsed. It returns any error of InTurn.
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

// Claim reports whether it falls to the caller to give the warning.
func (w *Warning) Claim() bool { return !w.given.Swap(true) }

// ForInput warns of anything in an input.
func (w *Warning) ForInput(in *Input, err error) {
	if w.Claim() {
		in.Warn(err)
	}
}
