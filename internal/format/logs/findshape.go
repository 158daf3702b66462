package logs

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// This file infers where entries start, if that is above their times (see shape.go).
//
// The times cut the sample into a head, gaps and a tail. If entries start with lines above their time, the
// first of those lines is in the head and once in each gap, but not in the tail:
//
//	commit a1     head       TIME message    head is empty
//	Date: TIME               detail          gap
//	commit b7     gap        TIME message
//	Date: TIME               detail          tail
//
// The tail is what tells the left-hand log from a copy of the right-hand one that lacks its first line, as the
// output of tail(1) may.

// A sampleLine is what the sample keeps of each line.
type sampleLine struct {
	number int
	start  []byte      // enough of the line to find its label
	after  predecessor // set by newOutline

	isEntry bool // the line looks like an entry of its own, perhaps another program's
}

func newSampleLine(number int, line []byte) sampleLine {
	const enough = 128
	return sampleLine{number: number, start: bytes.Clone(line[:min(len(line), enough)])}
}

// An outline is the sample's lines, cut at the times of one candidate.
type outline struct {
	main *candidate
	head []sampleLine
	gaps [][]sampleLine

	tail      []sampleLine
	knowsTail bool
}

func (s *sample) newOutline(main *candidate, reachesEOF bool) *outline {
	var parts [][]sampleLine
	var part []sampleLine
	after := blankLine
	for _, line := range s.keptLines {
		timed := main.hasEntry(line.number)
		line.after, after = after, after.next(line.start, timed)
		if timed {
			parts, part = append(parts, part), nil
		} else {
			part = append(part, line)
		}
	}
	if parts == nil { // the first time is below the lines that were kept
		return &outline{main: main}
	}
	return &outline{main: main, head: parts[0], gaps: parts[1:], tail: part, knowsTail: reachesEOF && len(s.keptLines) < mostKeptLines}
}

// matchesIn returns the indexes of the lines that meet the rule.
func (r startRule) matchesIn(lines []sampleLine) (indexes []int) {
	for i, line := range lines {
		if r.matches(line.start, line.after) && !line.isEntry {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// A possibleStart is a rule that matches once in nearly every gap.
type possibleStart struct {
	startRule
	line            int  // the number of the first line that it matches in a gap
	inHead          bool // it matches in the head too
	startsParagraph bool // the lines that it matches in the gaps follow blank lines
}

// nearlyAll reports whether n is at least nine tenths of total.
func nearlyAll(n, total int) bool { return 10*n >= 9*total }

// try reports whether a rule is a possibleStart.
func (o *outline) try(rule startRule) (p possibleStart, ok bool) {
	p.startRule = rule
	height := 0 // how many lines above the first time the rule matches
	if found := rule.matchesIn(o.head); len(found) > 0 {
		height = len(o.head) - found[len(found)-1]
	} else if rule.after == timeLine {
		height = len(o.head)
	}
	once, afterBlank := 0, 0
	for _, gap := range o.gaps {
		found := rule.matchesIn(gap)
		// A rule without a label says little, so it must also match at the same height everywhere.
		if len(found) != 1 || rule.label == "" && len(gap)-found[0] != height {
			continue
		}
		line := gap[found[0]]
		once, p.line = once+1, cmp.Or(p.line, line.number)
		if line.after&blankLine != 0 {
			afterBlank++
		}
	}
	p.inHead, p.startsParagraph = height > 0, nearlyAll(afterBlank, once)
	return p, once > 0 && nearlyAll(once, len(o.gaps))
}

// possibleStarts returns the rules that may mark the start of an entry, those that match further up first.
func (o *outline) possibleStarts() (starts []possibleStart) {
	const mostLines, leastGapsWithoutLabel = 100, 2
	if len(o.gaps) == 0 {
		return nil
	}
	gap := o.gaps[0]
	tried := map[startRule]bool{}
	for _, line := range gap[max(len(gap)-mostLines, 0):] {
		rules := []startRule{{label: labelOf(line.start)}}
		if len(o.gaps) >= leastGapsWithoutLabel {
			rules = append(rules, startRule{after: line.after & blankLine})
			if !o.main.startsLines() {
				rules = append(rules, startRule{after: line.after & timeLine})
			}
		}
		for _, rule := range rules {
			if tried[rule] || !rule.matches(line.start, line.after) {
				continue
			}
			tried[rule] = true
			if p, ok := o.try(rule); ok {
				starts = append(starts, p)
			}
		}
	}
	// A rule need not match in the head if the input has been cut within its first entry. There must then be
	// other signs that entries start above their time, and that they start at this line.
	startsAbove := o.main.endsLines() || slices.ContainsFunc(starts, func(p possibleStart) bool { return p.inHead })
	isIndented := o.main.occurrences[0].indented
	return slices.DeleteFunc(starts, func(p possibleStart) bool {
		return !p.inHead && !(startsAbove && (p.startsParagraph || isIndented))
	})
}

// isCertain reports whether p marks the start of an entry whatever the tail has. The input may then end within
// an entry, as the output of head(1) does.
func (o *outline) isCertain(p possibleStart) bool {
	isIndented := o.main.occurrences[0].indented
	return p.inHead && p.label != "" && o.main.endsLines() && (p.startsParagraph || isIndented)
}

// opensInput reports whether p is certain, and matches the first line that is not blank.
func (o *outline) opensInput(p possibleStart) bool {
	return o.isCertain(p) && o.matchesTop(p)
}

// matchesTop reports whether p matches the first line that is not blank.
func (o *outline) matchesTop(p possibleStart) bool {
	first := slices.IndexFunc(o.head, func(l sampleLine) bool { return len(bytes.TrimSpace(l.start)) > 0 })
	return slices.Contains(p.matchesIn(o.head), first)
}

// fitsTail reports whether the tail is as it should be if p marks the start of an entry. If the tail is not
// known, as in a merge of a pipe, the top of the input has to do. The reader warns at the end if that was wrong.
func (o *outline) fitsTail(p possibleStart) bool {
	if o.knowsTail {
		return len(p.matchesIn(o.tail)) == 0
	}
	return o.matchesTop(p) && !o.main.startsLines() && !o.main.occurrences[0].inComment
}

// findStart returns the rule for the first line of an entry, if entries start above their time. It calls
// readTail if it needs the tail and the sample does not reach it.
func (o *outline) findStart(readTail func(*outline) error) (_ *possibleStart, err error) {
	starts := o.possibleStarts()
	i := slices.IndexFunc(starts, o.opensInput)
	if i < 0 && len(starts) > 0 {
		if !o.knowsTail {
			err = readTail(o)
		}
		i = slices.IndexFunc(starts, o.fitsTail)
	}
	if i < 0 {
		i = slices.IndexFunc(starts, o.isCertain)
	}
	if i < 0 || err != nil {
		return nil, err
	}
	return &starts[i], nil
}

// optionalStart returns the label of a line that starts an entry above its time in only some entries, or "".
func (s *sample) optionalStart(o *outline) label {
	first := &o.main.occurrences[0]
	top := labelOf(s.topLine)
	isDateInHeader := func(c *candidate) bool { return c.outranked && c.occurrences[0].line < first.line }
	switch usual := o.main.usualLabel(); {
	// The time follows a message in brackets, which may have several lines: <![LOG[message]LOG]!><time="10:00:01"
	case first.anchor == afterName && strings.HasSuffix(string(usual), "["):
		return usual
	// A header of comments with a date, as in W3C logs, is written again after each restart.
	case isComment(s.topLine) && !first.inComment && slices.ContainsFunc(s.candidates, isDateInHeader):
		return top
	// The first entry fills the sample, so nothing has had a chance to recur.
	case len(o.gaps) == 0 && !o.knowsTail && first.isField && first.line > s.firstNonblank:
		return top
	}
	return ""
}

// doubt returns a warning if the line above the first time recurs above many others, although no rule was
// found for the start of an entry.
func (o *outline) doubt() error {
	first := &o.main.occurrences[0]
	if len(o.head) == 0 || len(o.gaps) == 0 || !o.main.endsLines() || first.inComment {
		return nil
	}
	above := o.head[len(o.head)-1]
	l, recurs := labelOf(above.start), 0
	for _, gap := range o.gaps {
		if len(gap) > 0 && l.starts(gap[len(gap)-1].start) {
			recurs++
		}
	}
	if 2*recurs < len(o.gaps) || !hasText([]byte(l)) || isBlank(byteAt(above.start, 0)) {
		return nil
	}
	return fmt.Errorf("line %d: lines like this recur just above the times, but are taken to end the entry before%s", above.number, startHint)
}

const startHint = "; say where entries start with --record-start"

// findShape sets l.shape, apart from its otherLabels, and may add a warning to l.
func (s *sample) findShape(l *timeLayout, reachesEOF bool, readTail func(*outline) error) error {
	o := s.newOutline(s.candidates[0], reachesEOF)
	start, err := o.findStart(readTail)
	if start != nil {
		l.shape.start, l.shape.startLine, l.shape.timeLabel = start.startRule, start.line, l.patterns[0].usualLabel
		l.patterns = l.patterns[:1] // any other time is within an entry
	} else if optional := s.optionalStart(o); optional != "" {
		l.shape.start, l.shape.startLine, l.shape.optional = startRule{label: optional}, s.firstNonblank, true
	} else if doubt := o.doubt(); doubt != nil {
		l.warnings = append(l.warnings, doubt)
	}
	return err
}
