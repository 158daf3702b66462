// Package dialect splits CSV into records and cells, given the separator,
// quoting and line end. Package detect infers those.
package dialect

import (
	"bytes"
	"math/bits"
	"slices"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Dialect describes how a file delimits its cells and records. An LF,
// together with any CRs before it, always ends a record. If LoneCR is set, as
// it is for a file with CR line ends, a CR by itself also does.
type Dialect struct {
	Separator byte // NoSeparator for a table of one column
	LoneCR    bool
	Quoting   Quoting
}

// NoSeparator is the Separator of a table that has one column.
const NoSeparator = '\n'

// A Quoting is a way to put separators, quotes and line ends into a cell.
type Quoting uint8

// The quotings.
const (
	RFC4180   Quoting = iota // the cell is enclosed in quotes, and a quote in it is doubled
	Backslash                // as RFC4180, or the special byte follows a backslash
	None                     // no quoting: a quote is ordinary text
	Paired                   // RFC4180 for a cell that is entirely enclosed in quotes, and otherwise None
)

// QuotingNames has the name of each quoting that a user can ask for.
var QuotingNames = []string{RFC4180: "rfc4180", Backslash: "backslash", None: "none"}

// A Record is one row of a table. Its contents are valid until it is reused for
// another row.
type Record struct {
	Raw            []byte   // as in the file, without the line end
	End            []byte   // the line end; empty at the end of the file
	Cells          [][]byte // unquoted; from a Batch, empty until Expand
	Quoted         bool     // some cell was quoted or had an escape
	TextAfterQuote bool     // some cell has text after its closing quote
	Lines          int      // how many lines the record spans

	unquoted []byte // storage for the cells that are not subslices of Raw

	// A Batch sets these fields instead of Cells.
	batch       *Batch
	cellEnds    []uint32 // offsets in the batch's text; the first is the end of the previous record
	needsSearch bool     // the record may have a doubled quote or a quoted LF
}

// Size returns the record's size in the file.
func (r *Record) Size() int { return len(r.Raw) + len(r.End) }

// Filled returns the number of cells that hold more than spaces.
func (r *Record) Filled() (n int) {
	for _, cell := range r.Cells {
		if isFilled(cell) {
			n++
		}
	}
	return n
}

// Blank reports whether the record has nothing but separators and spaces.
func (r *Record) Blank() bool {
	if len(r.Cells) > 0 {
		return !r.Quoted && !slices.ContainsFunc(r.Cells, isFilled)
	}
	for i := range len(r.cellEnds) - 1 {
		if isFilled(r.rawCell(i)) { // a quoted cell always counts as filled
			return false
		}
	}
	return true
}

func isFilled(cell []byte) bool {
	return len(cell) > 0 && (cell[0]-'!' <= '~'-'!' || len(bytes.TrimSpace(cell)) > 0)
}

// An Outcome is the result of Split.
type Outcome uint8

// The outcomes. NeedMore occurs only before the end of the file, and Unclosed
// only at the end.
const (
	Complete Outcome = iota
	NeedMore         // more text is needed to find the record's end
	Unclosed         // a quote is never closed; the record is what comes before it
)

// Split reads the record at the start of text into r. last says whether text
// reaches the end of the file.
//
// Like spreadsheets, Split accepts more than RFC 4180 does: spaces may come
// before an opening quote, text after the closing quote belongs to the cell,
// and any other quote is ordinary text.
func (d Dialect) Split(r *Record, text []byte, last bool) Outcome {
	r.Cells = r.Cells[:0]
	r.unquoted = r.unquoted[:0]
	r.Quoted = false
	r.TextAfterQuote = false
	r.Lines = 1
	if d.splitShort(r, text) {
		return Complete
	}
	for at := 0; ; at++ {
		end, outcome := d.addCell(r, text, at, last)
		if outcome != Complete {
			r.Raw, r.End = text[:end], nil
			return outcome
		}
		at = end
		if at < len(text) && text[at] == d.Separator && d.Separator != NoSeparator {
			continue
		}
		r.Raw = text[:at]
		r.End = text[at : at+d.lineEnd(text[at:])]
		if r.Quoted {
			r.Lines += d.CountLines(r.Raw)
		}
		if last || bytes.HasSuffix(r.End, []byte{'\n'}) || len(bytes.TrimLeft(text[at:], "\r")) > 0 {
			return Complete
		}
		return NeedMore
	}
}

// splitShort is the fast path of Split, for the records of most tables: one
// line of up to 512 bytes, whose quotes, if any, are the first and last bytes
// of cells. It reports false for any other record.
func (d Dialect) splitShort(r *Record, text []byte) bool {
	if d.LoneCR || d.Quoting == Backslash {
		return false
	}
	const maxBlocks = 8
	start := 0
	quoted := false
	for base := 0; base < min(len(text), maxBlocks*scan.Width); base += scan.Width {
		ends := scan.MaskEither(text[base:], d.Separator, '\n')
		for ; ends != 0; ends &= ends - 1 {
			end := base + bits.TrailingZeros64(ends)
			stop := end
			last := text[end] == '\n'
			for last && stop > start && text[stop-1] == '\r' {
				stop--
			}
			cell := text[start:stop]
			if len(cell) > 0 && (cell[0] == '"' || cell[0] == ' ') && d.Quoting != None {
				closing := bytes.IndexByte(cell[1:], '"')
				if cell[0] == '"' && closing < 0 && !last && d.Quoting == RFC4180 {
					continue // this separator is within the quotes
				}
				if cell[0] == ' ' || closing < 0 || closing != len(cell)-2 {
					r.Cells = r.Cells[:0]
					return false
				}
				cell = cell[1 : len(cell)-1]
				quoted = true
			}
			r.Cells = append(r.Cells, cell)
			start = end + 1
			if last {
				r.Raw, r.End = text[:stop], text[stop:start]
				r.Quoted = quoted
				return true
			}
		}
	}
	r.Cells = r.Cells[:0]
	return false
}

// SplitLoosely is like Split, for text that may be notes rather than table
// rows. A line with a quote that is never closed is read without quoting. It
// reports false if it needs more text.
func (d Dialect) SplitLoosely(r *Record, text []byte, last bool) bool {
	outcome := d.Split(r, text, last)
	if outcome == Unclosed {
		outcome = d.Unquoted().Split(r, text, last)
	}
	return outcome == Complete
}

// Unquoted returns d with no quoting.
func (d Dialect) Unquoted() Dialect {
	d.Quoting = None
	return d
}

// LastStart returns the offset at which the last record of text probably
// starts: after the last line end that has an even number of quotes before it.
// text must start with a record.
func (d Dialect) LastStart(text []byte) int {
	terminator := byte('\n')
	if d.LoneCR {
		terminator = '\r'
		text = bytes.TrimSuffix(text, []byte{'\r'}) // an LF may follow
	}
	last := scan.LastIndex(text, terminator) + 1
	if d.LoneCR && last < len(text) && text[last] == '\n' {
		last++
	}
	if d.Quoting != RFC4180 || d.LoneCR {
		return last
	}
	const maxLines = 100 // beyond this, the unmatched quote is probably ordinary text
	quotes := bytes.Count(text[:last], []byte{'"'})
	for start, i := last, 0; start > 0 && i < maxLines; i++ {
		if quotes%2 == 0 {
			return start
		}
		before := scan.LastIndex(text[:start-1], terminator) + 1
		quotes -= bytes.Count(text[before:start], []byte{'"'})
		start = before
	}
	return last
}

// GuessStart returns an offset at which a record probably starts in text, which
// may begin anywhere in a table. width is the usual number of cells in a
// record, or 0 for a table of one column. It returns 0 if text has no line end.
//
// It parses from just after the first line end, as if a record started there.
// If that position is inside quotes, it soon meets a malformed record, and
// tries again from the next line. Once it is aligned with the real records it
// stays aligned, so the end of the last well-formed record is the best guess.
func (d Dialect) GuessStart(text []byte, width int) int {
	lineSize := func(at int) int { return bytes.IndexByte(text[at:], '\n') + 1 }
	guess := lineSize(0)
	var r Record
	for at := guess; at > 0 && at < len(text) && d.Split(&r, text[at:], false) == Complete; {
		if r.TextAfterQuote || width > 0 && len(r.Cells) != width {
			at += lineSize(at)
			continue
		}
		at += r.Size()
		guess = at
	}
	return guess
}
