package records

import (
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order/pattern"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// StartingAt is the Splitter for records that each start with a line that a pattern matches.
type StartingAt struct{ Pattern *pattern.Pattern }

// startsRecord reports whether the pattern matches a line, which includes its line end.
func (s StartingAt) startsRecord(line []byte) bool { return s.Pattern.Matches(trimLineEnd(line)) }

// Open takes off the lines above the first match. It returns an error if the input has text, but no match.
func (s StartingAt) Open(in *format.Input) error {
	in.Divider.FindRecord = func(text []byte) int {
		start, _ := firstLineWhere(text, s.startsRecord)
		return start
	}
	src := in.Lookahead()
	size, lines, err := s.measurePreamble(src)
	switch {
	case err == io.EOF && size == 0:
		return nil
	case err == io.EOF:
		return errors.New("no line matches the pattern of --record-start, /" + s.Pattern.String() + "/")
	case err != nil || size == 0:
		return err
	}
	preamble := mem.Grow(nil, size)[:size]
	if _, err := io.ReadFull(src, preamble); err != nil {
		return err
	}
	in.Frame.AddPreamble(string(preamble))
	in.Header.Lines += lines
	return nil
}

// measurePreamble returns the number of bytes and of lines above the first match, and leaves them unread.
// The error is io.EOF if there is no match. Meanwhile the text waits in temporary space and not in memory,
// because with a mistaken pattern it would be all of the input.
func (s StartingAt) measurePreamble(src *format.Lookahead) (size, lines int, err error) {
	err = src.Scan(0, func(ahead *format.Lookahead) error {
		for size <= lineio.MaxLine {
			line, err := ahead.PeekLine(0, '\n', lineio.MaxLine)
			switch {
			case err == nil && s.startsRecord(line):
				return nil
			case err == io.EOF && len(line) > 0 && s.startsRecord(append(line[:len(line):len(line)], '\n')):
				return nil
			}
			size += len(line)
			lines++
			if err != nil {
				return err
			}
			ahead.Discard(len(line))
		}
		return errors.New("no line in the first 1 GiB matches the pattern of --record-start, /" + s.Pattern.String() + "/")
	})
	return size, lines, err
}

// Scan implements Splitter. A record is complete once the first line of the next is there.
func (s StartingAt) Scan(text []byte, r Record) (_ Record, complete bool) {
	for {
		line := lineAt(text, r.Size)
		if len(line) == 0 || r.Lines > 0 && s.startsRecord(line) {
			r.Text = text[:r.Size]
			return r, len(line) > 0
		}
		r.Size += len(line)
		r.Lines++
	}
}

// LastStart implements Splitter.
func (s StartingAt) LastStart(text []byte) int {
	start, _ := lastLineWhere(text, s.startsRecord)
	return start
}

// Separated implements Splitter.
func (StartingAt) Separated() bool { return false }
