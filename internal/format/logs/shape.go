package logs

import (
	"bytes"
	"slices"
)

// In most logs an entry starts with its time. In others, each entry repeats a shape of several lines, which
// has the time further down, or has several times:
//
//	commit 4f2a9c1                           Start-Date: 2024-05-02  10:00:00
//	Author: Ann <ann@example.org>            Commandline: apt-get install clay
//	Date:   Thu May 2 10:00:00 2024 +0000    End-Date: 2024-05-02  10:01:30
//
// This file describes such shapes, findshape.go infers one from the sample, and above.go applies it.

// An entryShape says which lines start entries, where the times alone do not show that. The zero value is the
// shape of an ordinary log.
type entryShape struct {
	start     startRule
	startLine int  // the number of a line in the sample that meets start
	optional  bool // only some entries have lines above their time

	// timeLabel is the usual label of the line with the time, or empty. If entries start above their time, a time
	// with any other label counts only as the first after such a start.
	timeLabel label

	otherLabels []label // the lines with these labels have a second time, which starts no entry
}

// hasLinesAbove reports whether entries may start above their times.
func (s *entryShape) hasLinesAbove() bool { return s.start != startRule{} }

// isStrict reports whether every line has to be compared with the shape.
func (s *entryShape) isStrict() bool {
	return s.hasLinesAbove() && !s.optional || len(s.otherLabels) > 0
}

// excludes reports whether a line's label shows that any time in it is not that of an entry. awaitsTime says
// whether an entry has started and has had no time yet.
func (s *entryShape) excludes(line []byte, awaitsTime bool) bool {
	if s.timeLabel != "" && !awaitsTime && !s.timeLabel.starts(line) {
		return true
	}
	return slices.ContainsFunc(s.otherLabels, func(l label) bool { return l.starts(line) })
}

// A startRule recognizes the first line of an entry, by its label or else by what precedes it. An indented
// line never starts an entry.
type startRule struct {
	label label
	after predecessor
}

// A predecessor is a set of facts about what comes before a line.
type predecessor uint8

const (
	blankLine predecessor = 1 << iota // the line above is blank, or the line is the first
	timeLine                          // the nearest line above that is not blank has an entry's time
)

// matches reports whether a line, which has no colour codes, starts an entry.
func (r startRule) matches(line []byte, after predecessor) bool {
	if byteAt(line, 0) <= ' ' {
		return false
	}
	return after&r.after != 0 && !isComment(line) || r.label.starts(line) // a changelog may end with a comment
}

// next returns the predecessor of the line that follows a line whose own predecessor is p.
func (p predecessor) next(line []byte, timed bool) predecessor {
	switch {
	case timed:
		return timeLine
	case len(bytes.TrimSpace(line)) == 0:
		return p | blankLine
	}
	return 0
}
