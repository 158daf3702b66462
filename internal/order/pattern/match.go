package pattern

import (
	"bytes"
	"math"
	"regexp/syntax"
	"unicode/utf8"
)

// A matcher searches one text for the leftmost match of a program. It tries the possible ways to match
// in the order of their preference, and so finds the match that package regexp finds.
//
// It gives up in two cases, and its result then means nothing. One is that the result depends on
// decoding a character beyond ASCII. The other is that it needs too much time or stack for the size
// of the text, since backtracking can take quadratic or exponential time.
type matcher struct {
	text     []byte
	workLeft int // each step costs 1, and so does each byte that a run looks at
	depth    int // how many choices are being tried, one within the other
	gaveUp   bool

	groupStart, groupEnd int
	hasStart, hasEnd     bool // those bounds have been stored, so the group takes part in the match
}

// workPerByte and extraWork set the limit on a matcher's work. Up to it, a matcher is still faster
// than package regexp.
const workPerByte, extraWork = 8, 256

// maxDepth limits the stack that a matcher needs, which grows with each repetition of a group.
const maxDepth = 1000

// search reports whether p matches anywhere in the text. The result means nothing if it sets gaveUp.
func (m *matcher) search(p *program) bool {
	const mostBytes = math.MaxInt / (2 * workPerByte) // keeps the limit from overflowing a 32-bit int
	m.workLeft = workPerByte*min(len(m.text), mostBytes) + extraWork
	for at := 0; at <= len(m.text) && !m.gaveUp; at++ {
		at = m.nextStart(p, at)
		if at < 0 {
			break
		}
		if m.matchAtAnyByte(p.first, at) {
			return true
		}
		// If \d+ms fails at the 1 of 123s, it must fail at the 2 and the 3 too, since the run cannot end
		// anywhere new. So skip to the run's last byte, which the loop then steps over.
		if p.startsRun {
			at += max(m.runLength(p.firstText, at)-1, 0)
		}
	}
	return false
}

// nextStart returns the first offset, from at on, where a match of p might start. It returns -1 if
// there is none.
func (m *matcher) nextStart(p *program, at int) int {
	text, s := m.text, p.firstText
	switch {
	case p.startsLine && at == 0:
		return 0
	case s != nil && s.kind == literal:
		return offsetBy(at, bytes.Index(text[at:], s.text))
	case p.startsLine: // the search starts one byte early, so that its result is the offset after the LF
		return offsetBy(at, bytes.IndexByte(text[at-1:], '\n'))
	case s != nil && s.least > 0:
		for at < len(text) && !s.accepts[text[at]] && (text[at] < utf8.RuneSelf || s.exactForNonASCII) {
			at++
		}
	}
	return at
}

// offsetBy adds an offset to the result of a search, unless that result is -1.
func offsetBy(offset, index int) int {
	if index < 0 {
		return -1
	}
	return offset + index
}

// matchAtAnyByte is like match, for an offset that was reached by counting bytes. Such an offset may be
// inside a character, where package regexp would not have tried. That matters only if the steps match.
func (m *matcher) matchAtAnyByte(s *step, at int) bool {
	matched := m.match(s, at)
	if matched && at < len(m.text) && !utf8.RuneStart(m.text[at]) {
		m.gaveUp = true
	}
	return matched
}

// match reports whether the steps from s on match the text at an offset.
func (m *matcher) match(s *step, at int) bool {
	m.workLeft--
	if m.workLeft < 0 {
		m.gaveUp = true
		return false
	}
	if s == nil {
		return true
	}

	switch s.kind {
	case literal:
		return at < len(m.text) && m.text[at] == s.text[0] && bytes.HasPrefix(m.text[at:], s.text) && m.match(s.next, at+len(s.text))
	case run:
		return m.matchRun(s, at)
	case assertion:
		return m.conditionsAt(at)&s.condition != 0 && m.match(s.next, at)
	case choice:
		return m.matchChoice(s, at)
	}
	return m.matchGroupBound(s, at)
}

func (m *matcher) matchChoice(s *step, at int) bool {
	if m.depth == maxDepth {
		m.gaveUp, m.workLeft = true, 0
		return false
	}
	m.depth++
	matched := m.match(s.next, at) || m.match(s.alternative, at)
	m.depth--
	return matched
}

// matchGroupBound stores a bound of the group once the rest of the pattern has matched, so that a failed
// attempt leaves no trace. If the group is repeated, its last repetition counts, and that is stored first.
func (m *matcher) matchGroupBound(s *step, at int) bool {
	if !m.match(s.next, at) {
		return false
	}
	if s.kind == groupStart && !m.hasStart {
		m.groupStart, m.hasStart = at, true
	}
	if s.kind == groupEnd && !m.hasEnd {
		m.groupEnd, m.hasEnd = at, true
	}
	return true
}

// matchRun tries each length that a run can have, in the order of preference.
func (m *matcher) matchRun(s *step, at int) bool {
	longest := m.runLength(s, at)
	if s.onlyLongest {
		return longest >= s.least && m.match(s.next, at+longest)
	}
	if s.lazy {
		for length := s.least; length <= longest && !m.gaveUp; length++ {
			if m.matchAtAnyByte(s.next, at+length) {
				return true
			}
		}
		return false
	}
	for length := longest; length >= s.least && !m.gaveUp; length-- {
		if m.matchAtAnyByte(s.next, at+length) {
			return true
		}
	}
	return false
}

// runLength returns the greatest number of bytes that a run can consume from an offset.
func (m *matcher) runLength(s *step, at int) int {
	text := m.text[at:]
	text = text[:min(len(text), s.most)]
	length := 0
	for length < len(text) && s.accepts[text[length]] {
		length++
	}
	if length < len(text) && text[length] >= utf8.RuneSelf && !s.exactForNonASCII {
		m.gaveUp = true
	}
	m.workLeft -= length
	return length
}

// conditionsAt returns the assertions that hold at an offset. They depend only on ASCII characters, so
// a byte of any other character can stand for that character.
func (m *matcher) conditionsAt(at int) syntax.EmptyOp {
	const outsideText = -1
	var before, after rune = outsideText, outsideText
	if at > 0 {
		before = rune(m.text[at-1])
	}
	if at < len(m.text) {
		after = rune(m.text[at])
	}
	return syntax.EmptyOpContext(before, after)
}
