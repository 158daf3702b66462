package records

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Fixed is the Splitter for records that all have the same number of lines.
type Fixed struct {
	Lines     int
	Delimiter byte // ends a line
}

// Open lets the input be cut if its first records show how to recognize the start of one.
func (f Fixed) Open(in *format.Input) error {
	in.Divider.FindRecord = nil
	if s := newSignature(in.Preview(f.Delimiter, false).Lines, f.Lines); s != nil {
		in.Divider.FindRecord = s.guessStart
	}
	return nil
}

// Scan implements Splitter.
func (f Fixed) Scan(text []byte, r Record) (_ Record, complete bool) {
	for r.Lines < f.Lines {
		length := bytes.IndexByte(text[r.Size:], f.Delimiter) + 1
		if length == 0 {
			break
		}
		r.Size += length
		r.Lines++
	}
	r.Text, r.LinesMissing = text[:r.Size], f.Lines-r.Lines
	return r, r.LinesMissing == 0
}

// LastStart implements Splitter.
func (f Fixed) LastStart(text []byte) int {
	end := scan.LastIndex(text, f.Delimiter)
	if f.Lines > 1 {
		for range bytes.Count(text, []byte{f.Delimiter}) % f.Lines {
			end = scan.LastIndex(text[:end], f.Delimiter)
		}
	}
	return end + 1
}

// Separated implements Splitter.
func (Fixed) Separated() bool { return false }
