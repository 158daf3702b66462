// Package records divides plain text into records of several lines, as --record-lines, --record-start
// and --paragraphs ask. It only finds where records start and end. Packages lines and logs make their keys.
package records

import (
	"bytes"
	"fmt"
	"iter"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Splitter finds the records in a text. It is safe for concurrent use.
type Splitter interface {
	// Open prepares an input whose header has been taken off. It takes off any text that stays above the
	// first record, and sets in.Divider.
	Open(in *format.Input) error

	// Scan reads the lines of the record with which text starts, and reports whether it has found the end
	// of that record. If not, the result covers the lines so far. partial is the zero Record on the first call
	// for a record. To continue once more text has arrived, pass the result of the previous call.
	Scan(text []byte, partial Record) (_ Record, complete bool)

	// LastStart returns the greatest offset in text at which one record is known to end and another may
	// start, or 0 if there is none. text itself starts with a record.
	LastStart(text []byte) int

	// Separated reports whether the output has a blank line between records.
	Separated() bool
}

// A Record is one result of Splitter.Scan. If the input ends after an incomplete one, that is its last record.
type Record struct {
	Text  []byte // the record's lines, with their line ends; empty if there are only blank lines between paragraphs
	Size  int    // the number of bytes to advance by, which includes any blank lines after a paragraph
	Lines int    // the number of lines in those bytes

	LinesMissing int // under --record-lines, how many more lines the record should have had
}

// Problem returns the text of the error for a record that has LinesMissing. The caller adds the number of
// the record's first line.
func (r Record) Problem() string {
	return fmt.Sprintf("the input ends within the record that starts here, after %d of its %d lines", r.Lines, r.Lines+r.LinesMissing)
}

// All yields the records of a text, which must end with a line end. It takes the end of the text for the end
// of the last record, which under --record-lines may then have LinesMissing.
func All(s Splitter, text []byte) iter.Seq[Record] {
	return func(yield func(Record) bool) {
		used := 0
		if fixed, ok := s.(Fixed); ok {
			// Finding all line ends in one pass is faster than a search for each. It matters for FASTQ, whose
			// lines are short.
			size, lines := 0, 0
			for line := range scan.Lines(text, fixed.Delimiter) {
				size += len(line) + 1
				lines++
				if lines < fixed.Lines {
					continue
				}
				if !yield(Record{Text: text[used : used+size], Size: size, Lines: lines}) {
					return
				}
				used, size, lines = used+size, 0, 0
			}
		}
		for used < len(text) { // for Fixed, only an incomplete last record can be left
			record, _ := s.Scan(text[used:], Record{})
			if !yield(record) {
				return
			}
			used += record.Size
		}
	}
}

// KeyText returns the text in which a record's keys are found. That is the record without its last line
// end, and with LF in place of each CRLF. The result is a slice of record if that has no CR, and is otherwise
// stored in *buffer.
func KeyText(record []byte, buffer *[]byte) []byte {
	if bytes.IndexByte(record, '\r') < 0 {
		return record[:len(record)-1]
	}
	text := mem.Grow((*buffer)[:0], len(record)+mem.Slack)
	for line := range bytes.Lines(record) {
		text = append(append(text, trimLineEnd(line)...), '\n')
	}
	*buffer = text
	return text[:len(text)-1]
}

// FirstLine returns the first line of a record, without its line end.
func FirstLine(record []byte) []byte {
	line, _, _ := bytes.Cut(record, []byte{'\n'})
	return bytes.TrimSuffix(line, []byte{'\r'})
}

// lineAt returns the line that starts at an offset in text, with its LF. It returns an empty slice if
// no LF follows.
func lineAt(text []byte, at int) []byte {
	return text[at : at+bytes.IndexByte(text[at:], '\n')+1]
}

// trimLineEnd removes the LF or CRLF with which line ends.
func trimLineEnd(line []byte) []byte {
	line = line[:len(line)-1]
	if last := len(line) - 1; last >= 0 && line[last] == '\r' {
		return line[:last]
	}
	return line
}
