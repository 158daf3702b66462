package records

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/format"
)

// Paragraphs is the Splitter for records that blank lines separate. A line is blank if it has only
// spaces, tabs and CRs.
type Paragraphs struct{}

// Open keeps a blank line between the header and the first paragraph, if the input has one there.
func (Paragraphs) Open(in *format.Input) error {
	in.Divider.FindRecord = func(text []byte) int {
		_, end := firstLineWhere(text, isBlank)
		return end
	}
	if len(in.Header.Text) == 0 || len(in.Frame.Preambles()) > 0 {
		return nil
	}
	const longestBlank = 1 << 10
	line, err := in.Lookahead().PeekLine(0, '\n', longestBlank) // a later read returns any error
	if err == nil && isBlank(line) {
		in.Frame.AddPreamble(in.LineEnd)
	}
	return nil
}

// Scan implements Splitter. A record is complete once the first line of the next is there. If text starts
// with blank lines, they are a Record without Text.
func (Paragraphs) Scan(text []byte, r Record) (_ Record, complete bool) {
	end := len(r.Text) // of the paragraph, without the blank lines after it
	for {
		line := lineAt(text, r.Size)
		blank := len(line) > 0 && isBlank(line)
		if len(line) == 0 || !blank && r.Size > end {
			r.Text = text[:end]
			return r, len(line) > 0
		}
		if !blank {
			end += len(line)
		}
		r.Size += len(line)
		r.Lines++
	}
}

// LastStart implements Splitter.
func (Paragraphs) LastStart(text []byte) int {
	_, end := lastLineWhere(text, isBlank)
	return end
}

// Separated implements Splitter.
func (Paragraphs) Separated() bool { return true }

// isBlank reports whether one or more lines, which include their line ends, are all blank.
func isBlank(lines []byte) bool {
	return lines[0] <= ' ' && len(bytes.TrimLeft(lines, " \t\r\n")) == 0
}
