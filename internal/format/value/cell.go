package value

import (
	"fmt"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// A Cell is the whole text of one key in one record, where the format knows its bounds.
type Cell struct {
	Text       []byte
	Key        *format.Key
	Index      int // of Key among the job's
	Convention *Convention
	Chunk      *format.Chunk
	InLines    bool // its record is a plain line

	// Cure, if not nil, says what in the record shows why the key has no value, or returns "".
	Cure func(*Cell) string

	Unread bool         // set by AddKey if the text holds no value
	Traits times.Traits // of a time, once it has been looked at; 0 if there is none

	instant       times.Instant // of that time
	ambiguousDate bool          // the instant rests on a guess at the order of dates

	unitClues     unitClues // of its column
	ambiguousUnit bool      // they leave its unit in doubt
	scratch       []byte

	// Of the cells that it was before.
	minute times.Minute
	recent times.Recent
}

func (c *Cell) describe(text []byte) string {
	if len(text) == 0 {
		return c.Key.Describe()
	}
	return fmt.Sprintf("%.60q in %s", text, c.Key.Describe())
}

// location returns the input and the line of a cell, for a message that is given later. It must be in turn.
func (c *Cell) location() string {
	return fmt.Sprintf("%s: line %d", quote.UTF8.File(c.Chunk.Input().Name), c.Chunk.LineNumber())
}

func (c *Cell) errorAbout(text []byte, errorAbout string) error {
	return c.Chunk.Problem(c.describe(text) + " " + errorAbout)
}
