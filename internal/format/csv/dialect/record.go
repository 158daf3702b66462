// Package dialect splits CSV into records and cells, once it is known how they are set off.
package dialect

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Dialect is how a file sets off its cells and records. LF ends a record, along with
// any CRs before it, and a lone CR does in a file that has no LF.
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
	RFC4180   Quoting = iota // within quotes, with a quote doubled
	Backslash                // likewise, or each after a backslash
	None                     // there is no way, and a quote is text
	Paired                   // RFC4180 for a cell that quotes enclose whole, and otherwise None
)

// QuotingNames has the name of each quoting that a user can ask for.
var QuotingNames = []string{RFC4180: "rfc4180", Backslash: "backslash", None: "none"}

// A Record is valid until the next is split into it.
type Record struct {
	Raw    []byte   // as in the file, without the line end
	End    []byte   // the line end; empty at the end of the file
	Cells  [][]byte // unquoted; after Scan, empty until Expand
	Quoted bool     // some cell was quoted or had an escape
	Trails bool     // some cell went on after its closing quote
	Lines  int      // how many it takes

	unquoted []byte // for the cells that are not a stretch of Raw

	// What Scan finds in place of the Cells.
	separators []uint64 // a bit for each byte of Raw that ends a cell
	width      int
	doubled    bool // some cell has a doubled quote
}

// Size returns the record's size in the file.
func (r *Record) Size() int { return len(r.Raw) + len(r.End) }

// Filled returns the number of cells that hold more than spaces.
func (r *Record) Filled() (n int) {
	for _, cell := range r.Cells {
		if len(bytes.TrimSpace(cell)) > 0 {
			n++
		}
	}
	return n
}

// Blank reports whether the record has nothing but separators and spaces.
func (r *Record) Blank() bool {
	if r.Quoted || len(r.Raw) > 0 && r.Raw[0]-'!' <= '~'-'!' && !r.startsWithSeparator() {
		return false
	}
	r.Expand()
	return r.Filled() == 0
}

func (r *Record) startsWithSeparator() bool {
	if len(r.Cells) == 0 {
		return r.separators[0]&1 != 0
	}
	return len(r.Cells[0]) == 0
}

// An Outcome is what Split made of a text.
type Outcome uint8

// Short cannot be the outcome for the last text of a file, and Unclosed only for that.
const (
	Whole    Outcome = iota
	Short            // it needs more text to find the record's end
	Unclosed         // a quote is never closed; the record is what comes before it
)

// Split reads the record at the start of text into r.
//
// Beyond RFC 4180, it reads as spreadsheets do: spaces may come before an opening quote,
// what follows the closing one belongs to the cell, and any other quote is text.
func (d Dialect) Split(r *Record, text []byte, last bool) Outcome {
	if d.Scan(r, text) {
		r.Expand()
		return Whole
	}
	return d.splitAny(r, text, last)
}

// splitAny is Split without the short cut of Scan.
func (d Dialect) splitAny(r *Record, text []byte, last bool) Outcome {
	r.Cells = r.Cells[:0]
	r.unquoted = r.unquoted[:0]
	r.Quoted = false
	r.Trails = false
	r.Lines = 1
	for at := 0; ; at++ {
		end, outcome := d.addCell(r, text, at, last)
		if outcome != Whole {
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
			return Whole
		}
		return Short
	}
}

// SplitLoosely is Split for what may be notes and not a table: a line with a quote that
// is never closed is read without quoting. It reports false if it needs more text.
func (d Dialect) SplitLoosely(r *Record, text []byte, last bool) bool {
	outcome := d.Split(r, text, last)
	if outcome == Unclosed {
		outcome = d.Unquoted().Split(r, text, last)
	}
	return outcome == Whole
}

// Unquoted returns d with no quoting.
func (d Dialect) Unquoted() Dialect {
	d.Quoting = None
	return d
}

// LastStart returns where in text, which starts with a record, the last one probably
// starts: after a line end that has an even number of quotes before it.
func (d Dialect) LastStart(text []byte) int {
	ender := byte('\n')
	if d.LoneCR {
		ender = '\r'
		text = bytes.TrimSuffix(text, []byte{'\r'}) // an LF may follow
	}
	last := scan.LastIndex(text, ender) + 1
	if d.LoneCR && last < len(text) && text[last] == '\n' {
		last++
	}
	if d.Quoting != RFC4180 || d.LoneCR {
		return last
	}
	const mostLines = 100 // beyond which the odd quote is probably text
	quotes := bytes.Count(text[:last], []byte{'"'})
	for start, i := last, 0; start > 0 && i < mostLines; i++ {
		if quotes%2 == 0 {
			return start
		}
		before := scan.LastIndex(text[:start-1], ender) + 1
		quotes -= bytes.Count(text[before:start], []byte{'"'})
		start = before
	}
	return last
}

// GuessStart returns where a record probably starts in text, which may start anywhere in a table
// whose records mostly have some width, or 0 for one column. It returns 0 if text has no line end.
//
// It reads on from the first line as if a record started there. If that is within quotes, the
// reading soon meets an odd record, and then tries the next line. Once it is right it stays so,
// and the last sound record is the best guess.
func (d Dialect) GuessStart(text []byte, width int) int {
	lineSize := func(at int) int { return bytes.IndexByte(text[at:], '\n') + 1 }
	guess := lineSize(0)
	var r Record
	for at := guess; at > 0 && at < len(text) && d.Split(&r, text[at:], false) == Whole; {
		if r.Trails || width > 0 && len(r.Cells) != width {
			at += lineSize(at)
			continue
		}
		at += r.Size()
		guess = at
	}
	return guess
}
