package logs

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format/jsonl"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A matcher finds everything that looks like a time in the lines of one input.
type matcher struct {
	parser     *times.Parser
	hasOwnZone bool // the options give this input a zone of its own, which is in parser
	timeFormat string

	// The job's key, if any, limits the search. A key that is a field or a column sets fields. Any
	// other sets name and path, since it may refer to a name=value pair or to a JSON member.
	fields  *order.Coder
	bounded bool // the key in fields has an explicit end
	name    string
	path    jsonl.Path

	json          jsonl.Finder
	stripped      []byte
	keyTextBuffer []byte
	joined        []byte                   // for joinDateAndClock
	zoneParsers   map[string]*times.Parser // for parserFor
	matches       []timeMatch
}

// stripANSI returns line without its colour codes, and the offset in the result that lineStart
// gives. The result is valid until the next call.
func (m *matcher) stripANSI(line []byte) (stripped []byte, start int) {
	if bytes.IndexByte(line, escape) >= 0 {
		m.stripped = appendWithoutANSI(m.stripped[:0], line)
		line = m.stripped
	}
	return line, lineStart(line)
}

// findTimes returns the times in a line. Those in text are in order from the left, and those in
// JSON have the likeliest member first. The result is valid until the next call.
func (m *matcher) findTimes(line []byte) []timeMatch {
	m.matches = m.matches[:0]
	if m.fields != nil {
		m.findInKey(line)
		return m.matches
	}
	if byteAt(line, skipBlanks(line, 0)) == '{' {
		m.findInJSON(line)
	}
	if len(m.matches) == 0 {
		m.findInText(line)
	}
	return m.matches
}

func (m *matcher) findInKey(line []byte) {
	start, end := m.locateKey(line)
	if value, ok := m.parser.ParseLog(line[start:end], times.LogContext{}); ok {
		end = start + value.Length
		m.matches = append(m.matches, timeMatch{Value: value, place: place{anchor: inKey}, text: line[start:end], start: start, end: end})
	}
}

// locateKey returns the bounds of the key's text, without any leading name=, quote or bracket.
func (m *matcher) locateKey(line []byte) (start, end int) {
	key := m.fields.KeyBounds(line, 0)
	text := line[:key.End]
	start = skipPadding(text, key.Start)
	name := start
	for isNameByte(byteAt(text, name)) {
		name++
	}
	if byteAt(text, name) == '=' && isLetter(byteAt(text, start)) && !strings.Contains(m.timeFormat, "=") {
		start = name + 1
	}
	return m.skipOpeningDelimiters(text, start), key.End
}

// skipOpeningDelimiters skips quotes and opening brackets, unless the --time-format starts with
// them.
func (m *matcher) skipOpeningDelimiters(line []byte, at int) int {
	for at < len(line) && strings.IndexByte(openingDelimiters, line[at]) >= 0 && strings.IndexByte(m.timeFormat, line[at]) != 0 {
		at = skipBlanks(line, at+1)
	}
	return at
}

func (m *matcher) findInJSON(line []byte) {
	const deepest = 4
	var members []jsonl.Member
	if m.name == "" {
		members = m.json.Members(line, deepest)
	} else if member, ok := m.json.Find(line, m.path); ok {
		members = append(members, member)
	}
	for _, member := range members {
		text := m.json.Text(line, member)
		value, ok := m.parser.ParseLog(text, times.LogContext{})
		if ok && (value.Length == len(text) || m.name != "" || isStandardName(memberName(member.Path))) && m.isPlausible(text[:value.Length]) {
			where := place{anchor: inMember, marker: member.Path.String()}
			m.matches = append(m.matches, timeMatch{Value: value, place: where, path: member.Path, text: slices.Clone(text), start: member.Start, end: member.End})
		}
	}
	slices.SortStableFunc(m.matches, func(a, b timeMatch) int {
		byRank := cmp.Compare(nameRank(memberName(a.path)), nameRank(memberName(b.path)))
		if a.hasStandardName() != b.hasStandardName() {
			return byRank
		}
		return cmp.Or(cmp.Compare(len(a.path), len(b.path)), byRank)
	})
}

// memberName returns the name that describes a JSON member. That is the last name in its path,
// except that .time.seconds and .time.$date are both called time.
func memberName(path jsonl.Path) string {
	if name := path.Name(); len(path) > 1 && (name == "seconds" || name == "$date") {
		return path[:len(path)-1].Name()
	}
	return path.Name()
}

// isPlausible rules out numbers that would be Unix times after the year 2064, unless the user has
// given the time's name or format.
func (m *matcher) isPlausible(time []byte) bool {
	return m.name != "" || m.timeFormat != "" || leadingDigits(time) < unixDigits || time[0] == '1' || time[0] == '2'
}

func (m *matcher) findInText(line []byte) {
	const most = 8
	for at := 0; at < len(line) && len(m.matches) < most; at++ {
		if !m.mayStart(line, at) {
			continue
		}
		value, ok := m.parser.ParseLog(line[at:], times.LogContext{})
		if !ok || value.Length == 0 || !m.isPlausible(line[at:at+value.Length]) || m.startsWithHost(line[at:at+value.Length]) {
			continue
		}
		// The cost of newMatch grows with the line's length, so it is called only for the few times
		// that pass these tests. A line may have thousands that do not.
		startsLine := !hasText(line[:at]) && placeOf(line, at).anchor == atStart
		if m.timeFormat == "" && kindOf(value.Properties) == timeOfDay && !isPlainClock(line[at:at+value.Length], startsLine) {
			continue
		}
		if kindOf(value.Properties) == uptime && byteAt(line, at+value.Length) == ':' && !startsLine {
			continue // in mid-line, a number before a colon is seldom a time
		}
		if m.name == "" || !startsLine && trimName(nameBefore(line[:at])) == m.name || m.endsWithNameAndColon(line[:at]) {
			m.matches = append(m.matches, m.newMatch(line, at, value))
		}
		if !isDateOnly(value.Properties) { // in "db 12 May 2 10:00:01", the time starts inside "12 May"
			at += value.Length - 1
		}
	}
}

// endsWithNameAndColon reports whether text ends with the name that the user has given, a colon and any blanks,
// as "End-Date: " does. nameBefore finds only standard names before a colon.
func (m *matcher) endsWithNameAndColon(text []byte) bool {
	if m.name == "" {
		return false
	}
	before, found := bytes.CutSuffix(bytes.TrimRight(text, " \t"), []byte(m.name+":"))
	return found && !isNameByte(byteAt(before, len(before)-1))
}

// startsWithHost reports whether a time starts with a weekday in lower case, such as mon or sun,
// and has a date without it. The word is then more likely the name of a host.
func (m *matcher) startsWithHost(time []byte) bool {
	if m.timeFormat != "" || time[0] < 'a' {
		return false
	}
	rest, ok := m.parser.ParseLog(time[skipBlanks(time, skipWords(time, 0, 1)):], times.LogContext{})
	return ok && kindOf(rest.Properties).hasDay()
}

// mayStart reports whether a time may start at an offset in a line. It must be the start of a word
// that is not part of a name or a path, with a digit not far behind.
func (m *matcher) mayStart(line []byte, at int) bool {
	c, before := line[at], byteAt(line, at-1)
	switch {
	case isAlnum(before) && isAlnum(c), isBlank(c):
		return false
	case m.timeFormat != "":
		return true
	case !isAlnum(c):
		return false
	case strings.IndexByte("._/", before) >= 0 && isAlnum(byteAt(line, at-2)):
		return false
	case strings.IndexByte("-+:", before) >= 0 && isDigit(byteAt(line, at-2)) && byteAt(line, at+2) == ':':
		return false // so that no clock is found in the middle of a MAC address
	}
	const longestNames = len("Wednesday, September 3")
	return slices.ContainsFunc(line[at:min(at+longestNames, len(line))], isDigit)
}
