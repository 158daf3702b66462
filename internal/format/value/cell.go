package value

import (
	"fmt"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// A Cell is the whole text of one key in one record, as delimited by the
// format. A parser reuses one Cell for many records.
type Cell struct {
	Text       []byte
	Key        *format.Key
	Index      int // of Key among the job's keys
	Convention *Convention
	Chunk      *format.Chunk
	InLines    bool // the record is plain text, in which a value may be followed by other text

	// Hint, if not nil, is called when the key has no value. It returns a hint
	// for the user that is based on the rest of the record, or "".
	Hint func(*Cell) string

	NoValue    bool             // set by AddKey if the text holds no value
	Properties times.Properties // of the time in Text, once it has been read; 0 if there is none

	instant           times.Instant // the time in Text
	groupKeyUnmatched bool          // in the current record, a pattern that defines the groups has no match

	unitClues     unitClues // from the first rows of the column
	ambiguousUnit bool      // the suffix B could mean bytes or billions
	scratch       []byte

	// These cache the times of earlier records, to speed up parsing.
	minute   times.MinuteCache
	template times.Template
}

func (c *Cell) describe(text []byte) string {
	if len(text) == 0 {
		return c.Key.Describe()
	}
	return fmt.Sprintf("%.60q in %s", text, c.Key.Describe())
}

// location returns the input name and line number of c, for a message that is
// reported later. The cell's chunk must be parsed in order (see format.Chunk.RequireInOrder).
func (c *Cell) location() string {
	return fmt.Sprintf("%s: line %d", quote.UTF8.File(c.Chunk.Input().Name), c.Chunk.LineNumber())
}

func (c *Cell) errorAbout(text []byte, errorAbout string) error {
	return c.Chunk.RecordError(c.describe(text) + " " + errorAbout)
}
