package logs

import (
	"github.com/smoothsort/smoothsort/internal/format/records"
)

// A timeLayout says where an input's lines have their time, and in what notation. It does not
// change once it has been detected.
type timeLayout struct {
	*matcher
	patterns []pattern // the main pattern comes first; nil if the input has no time
	kind     timeKind
	shape    entryShape
	parts    timeParts

	mixesPrecision bool // some patterns have a fraction of a second, and some have none

	lineEnd  byte
	splitter records.Splitter // nil if the times themselves show where entries start
	warnings []error

	sampleSteps stepCount // the steps between the main pattern's times in the sample
}

// A pattern describes the times of one place and notation by an example, which is a match from the
// sample together with some facts about its line. A candidate has one for each of its matches, and
// a timeLayout keeps only a typical one.
type pattern struct {
	timeMatch
	line             int    // the number of the line that has the match
	entry            int    // the number of the first line of its record; without a Splitter, the same as line
	words            int    // the words in the time; any more belong to the message, even PM or CET
	hasFraction      bool   // the time has a fraction of a second
	unfinished       bool   // the text after the time seems to be more of it
	source           []byte // the line that has the match; nil in a typical pattern
	label            label  // of the text before the time
	usualLabel       label  // the result of candidate.usualLabel; only in a typical pattern
	isLabelledValue  bool   // the line has nothing but a label and the time, as in "End-Date: 2024-05-02 10:00:01"
	inComment        bool   // the line starts with #
	followsBlankLine bool   // the line above is blank
	firstWordEnd     int    // the offset at which the line's first word ends
}

// isPadded reports whether the blanks that start a line only right-align a level or a number before
// its time, as with " INFO" below "ERROR". The first word then ends where the pattern's does.
func (p *pattern) isPadded(line []byte) bool {
	return p.mayBePadded(line) && skipWords(line, 0, 1) == p.firstWordEnd
}

// mayBePadded is the part of isPadded that can be tested without stripping colour codes.
func (p *pattern) mayBePadded(line []byte) bool {
	first := byteAt(line, skipBlanks(line, 0))
	return p.anchor != atStart && line[0] == ' ' && (first < 'a' || first > 'z')
}
