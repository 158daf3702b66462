package logs

import "github.com/smoothsort/smoothsort/internal/format/jsonl"

// A layout is where an input's lines have their time, and in what form. It does not change once it
// has been detected.
type layout struct {
	*matcher
	patterns []pattern // the main one first; none if the input is blank
	kind     timeKind
	lineEnd  byte
	warnings []error
}

// A pattern is a typical sighting, which stands for those of its place and form.
type pattern struct {
	timeMatch
	line         int        // its number
	words        int        // of the time. Any more are the message's, even if that starts with PM or CET
	hasFraction  bool       // of a second, as most have
	unfinished   bool       // it seems to go on
	nanosPath    jsonl.Path // of the member that has the fraction, if there is such
	firstWordEnd int        // where the first word ends, which is where one that is padded with blanks does too
}

// isPadded reports whether a line's blanks only align a level or a number before its time to the right.
func (p *pattern) isPadded(line []byte) bool {
	return p.mayBePadded(line) && skipWords(line, 0, 1) == p.firstWordEnd
}

// mayBePadded is the part of isPadded that colours have no bearing on.
func (p *pattern) mayBePadded(line []byte) bool {
	first := byteAt(line, skipBlanks(line, 0))
	return p.anchor != atStart && line[0] == ' ' && (first < 'a' || first > 'z')
}
