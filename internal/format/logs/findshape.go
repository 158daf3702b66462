package logs

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
)

// This file infers where entries start, if that is above their times (see shape.go).
//
// The times cut the sample into a head, gaps and a tail. If entries start with lines above their time, the
// first of those lines is in the head and once in each gap, but not in the tail. If it is in the tail too,
// the log is an ordinary one that has lost its first line:
//
//	        starts above its time    ordinary, but cut
//	head    commit a1                detail
//	        Date: TIME               TIME message
//	gap     commit b7                detail
//	        Date: TIME               TIME message
//	tail    (no commit)              detail
//
// An input may also be cut at its end, or at both ends. Blank lines and indentation then decide, where there are
// any; see findStart.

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
	misses          int  // how many gaps have no line that it matches
	inHead          bool // it matches in the head too
	startsParagraph bool // the lines that it matches in the gaps follow blank lines
	fillsGaps       bool // it always matches a gap's first line, so that no entry has lines below its time
}

// nearlyAll reports whether n is at least nine tenths of total.
func nearlyAll(n, total int) bool { return 10*n >= 9*total }

// heightInHead returns how many lines above the first time a rule matches, or 0 if it does not.
func (o *outline) heightInHead(rule startRule) int {
	if rule.after == timeLine { // for the first entry, the start of the input takes the place of a time
		rule.after = blankLine
		if found := rule.matchesIn(o.head); len(found) > 0 {
			return len(o.head) - found[0]
		}
	}
	if found := rule.matchesIn(o.head); len(found) > 0 {
		return len(o.head) - found[len(found)-1]
	}
	return 0
}

// asPossibleStart compares a rule with the gaps, and reports whether it is a possibleStart.
func (o *outline) asPossibleStart(rule startRule) (p possibleStart, ok bool) {
	height := o.heightInHead(rule)
	p = possibleStart{startRule: rule, inHead: height > 0, fillsGaps: true}
	// The evidence is weak if the rule has no label, or if the time starts its line as an entry's would. The rule
	// must then match at the same height everywhere. The exception is a time that ends each entry, as in a changelog.
	needsSameHeight := rule.label == "" || o.main.startsLines()
	if rule.after == timeLine && o.main.lacksMessages() {
		needsSameHeight = false
	}
	once, afterBlank := 0, 0
	for _, gap := range o.gaps {
		found := rule.matchesIn(gap)
		if len(found) == 0 {
			p.misses++
		}
		if len(found) != 1 || needsSameHeight && len(gap)-found[0] != height {
			continue
		}
		line := gap[found[0]]
		once++
		p.line, p.fillsGaps = cmp.Or(p.line, line.number), p.fillsGaps && found[0] == 0
		if line.after&blankLine != 0 {
			afterBlank++
		}
	}
	p.startsParagraph = nearlyAll(afterBlank, once)
	return p, once > 0 && nearlyAll(once, len(o.gaps))
}

// rulesFor returns the rules that are worth trying for a line of the first gap.
func (o *outline) rulesFor(line sampleLine) []startRule {
	rules := []startRule{{label: labelOf(line.start)}}
	// One gap is too little evidence for a rule without a label, unless the time's line cannot start an entry.
	if len(o.gaps) > 1 || o.main.followsBlanks() {
		rules = append(rules, startRule{after: line.after & blankLine})
		if !o.main.startsLines() {
			rules = append(rules, startRule{after: line.after & timeLine})
		}
	}
	return slices.DeleteFunc(rules, func(r startRule) bool { return !r.matches(line.start, line.after) })
}

// possibleStarts returns the rules that may mark the start of an entry, those that match further up first. Of the
// rules for the same line, the one that misses the fewest gaps comes first.
func (o *outline) possibleStarts() (starts []possibleStart) {
	const mostLines = 100
	if len(o.gaps) == 0 {
		return nil
	}
	gap := o.gaps[0]
	tried := map[startRule]bool{}
	for _, line := range gap[max(len(gap)-mostLines, 0):] {
		earlier := len(starts)
		for _, rule := range o.rulesFor(line) {
			if tried[rule] {
				continue
			}
			tried[rule] = true
			if p, ok := o.asPossibleStart(rule); ok {
				starts = append(starts, p)
			}
		}
		slices.SortStableFunc(starts[earlier:], func(a, b possibleStart) int { return cmp.Compare(a.misses, b.misses) })
	}
	// A rule need not match in the head if the input has been cut within its first entry. There must then be
	// other signs that entries start above their time, and that they start at this line.
	startsAbove := o.main.lacksMessages() || slices.ContainsFunc(starts, func(p possibleStart) bool { return p.inHead })
	return slices.DeleteFunc(starts, func(p possibleStart) bool {
		const leastGaps = 3
		fitsCutInput := startsAbove && o.isSetOff(p) && len(o.gaps) >= leastGaps
		return !p.inHead && !fitsCutInput
	})
}

// isSetOff reports whether a blank line, or the indentation of the time, marks the lines of p as first lines.
func (o *outline) isSetOff(p possibleStart) bool { return p.startsParagraph || o.main.followsBlanks() }

// isStrong reports whether there is enough evidence for p without the tail.
func (o *outline) isStrong(p possibleStart) bool {
	return p.inHead && p.label != "" && o.main.lacksMessages() && o.isSetOff(p)
}

// matchesTop reports whether p matches the first line that is not blank.
func (o *outline) matchesTop(p possibleStart) bool {
	first := slices.IndexFunc(o.head, func(l sampleLine) bool { return len(bytes.TrimSpace(l.start)) > 0 })
	return slices.Contains(p.matchesIn(o.head), first)
}

// isObvious reports whether p is strong, and the input starts with an entry by it.
func (o *outline) isObvious(p possibleStart) bool {
	return o.isStrong(p) && o.matchesTop(p) && p.misses == 0
}

// fitsTail reports whether the tail is as it should be if p marks the start of an entry. If the tail is not
// known, as in a merge of a pipe, the top of the input has to do. The reader warns at the end if that was wrong.
func (o *outline) fitsTail(p possibleStart) bool {
	if !o.knowsTail {
		return o.matchesTop(p) && !o.main.startsLines() && !o.main.occurrences[0].inComment
	}
	// In the history of a shell, commands may be above the first time, and one of them may recur by chance.
	hasUnexplainedTail := o.main.startsLines() && p.fillsGaps && len(o.tail) > 0
	return len(p.matchesIn(o.tail)) == 0 && !hasUnexplainedTail
}

// findStart returns the rule for the first line of an entry, or nil if entries start with their time. It takes the
// first of these that it finds:
//
//  1. An obvious rule. That saves reading the tail.
//  2. A rule that fits the tail, for which it calls readTail if the sample does not reach that far. This also
//     finds the right rule if the input's start has been cut.
//  3. A strong rule, for an input whose end has been cut as well.
func (o *outline) findStart(readTail func(*outline) error) (*possibleStart, error) {
	starts := o.possibleStarts()
	i := slices.IndexFunc(starts, o.isObvious)
	if i < 0 && len(starts) > 0 && !o.knowsTail {
		if err := readTail(o); err != nil {
			return nil, err
		}
	}
	if i < 0 {
		i = slices.IndexFunc(starts, o.fitsTail)
	}
	if i < 0 {
		i = slices.IndexFunc(starts, o.isStrong)
	}
	if i < 0 {
		return nil, nil
	}
	return &starts[i], nil
}

// optionalStart returns the label of a line that starts an entry above its time in only some entries, or "".
func (s *sample) optionalStart(o *outline) label {
	// In the logs of Windows's management tools, the time follows the message, which may have several lines.
	const cmTrace label = "<![LOG["
	first := &o.main.occurrences[0]
	isDateInHeader := func(c *candidate) bool { return c.outranked && c.occurrences[0].line < first.line }
	switch {
	case slices.ContainsFunc(s.keptLines, func(l sampleLine) bool { return cmTrace.starts(l.start) }) && first.anchor == afterName:
		return cmTrace
	// A header of comments with a date, as in W3C logs, is written again after each restart.
	case isComment(s.topLine) && !first.inComment && slices.ContainsFunc(s.candidates, isDateInHeader):
		return labelOf(s.topLine)
	// The first entry fills the sample, so nothing has had a chance to recur.
	case len(o.gaps) == 0 && !o.knowsTail && first.isLabelledValue && first.line > s.firstNonblank:
		return labelOf(s.topLine)
	}
	return ""
}

// warningOfLinesAbove returns a warning if the line above the first time recurs above half of the others. It is
// for an input in which no rule was found for the start of an entry.
func (o *outline) warningOfLinesAbove() error {
	if len(o.head) == 0 || len(o.gaps) == 0 || !o.main.lacksMessages() || o.main.occurrences[0].inComment {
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

// findShape sets l.shape, apiece from its otherLabels, and may add a warning to l.
func (s *sample) findShape(l *timeLayout, reachesEOF bool, readTail func(*outline) error) error {
	o := s.newOutline(s.candidates[0], reachesEOF)
	start, err := o.findStart(readTail)
	if start != nil {
		l.shape.start, l.shape.startLine, l.shape.timeLabel = start.startRule, start.line, l.patterns[0].usualLabel
		l.patterns = l.patterns[:1] // any other time is within an entry
	} else if optional := s.optionalStart(o); optional != "" {
		l.shape.start, l.shape.startLine, l.shape.optional = startRule{label: optional}, s.firstNonblank, true
	} else if warning := o.warningOfLinesAbove(); warning != nil {
		l.warnings = append(l.warnings, warning)
	}
	return err
}
