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

// A viewer looks for times in the lines of one input.
type viewer struct {
	parser     *times.Parser
	timeFormat string

	// What a key says of where to look. A name may be that of a member or a part of logfmt.
	fields  *order.Coder
	bounded bool // that key has an end
	name    string
	path    jsonl.Path

	json    jsonl.Finder
	visible []byte
	found   []sighting
}

// undress returns a line as it shows on a terminal, until the next call, and where it really starts.
func (v *viewer) undress(line []byte) (visible []byte, start int) {
	if bytes.IndexByte(line, escape) >= 0 {
		v.visible = appendVisible(v.visible[:0], line)
		line = v.visible
	}
	return line, lineStart(line)
}

// sight returns the times in a line, the likeliest to be its own first. They are valid until the next call.
func (v *viewer) sight(line []byte) []sighting {
	v.found = v.found[:0]
	if v.fields != nil {
		v.sightKey(line)
		return v.found
	}
	if byteAt(line, skipBlanks(line, 0)) == '{' {
		v.sightMembers(line)
	}
	if len(v.found) == 0 {
		v.sightText(line)
	}
	return v.found
}

func (v *viewer) sightKey(line []byte) {
	start, end := v.locateKey(line)
	if value, ok := v.parser.ParseLog(line[start:end], times.LogContext{}); ok {
		end = start + value.Length
		v.found = append(v.found, sighting{Value: value, place: place{anchor: inKey}, text: line[start:end], start: start, end: end})
	}
}

// locateKey returns the bounds of the key's text, after any name and bracket.
func (v *viewer) locateKey(line []byte) (start, end int) {
	key := v.fields.KeyBounds(line, 0)
	text := line[:key.End]
	start = skipBlanks(text, key.Start)
	name := start
	for inName(byteAt(text, name)) {
		name++
	}
	if byteAt(text, name) == '=' && isLetter(byteAt(text, start)) && !strings.Contains(v.timeFormat, "=") {
		start = name + 1
	}
	return v.skipOpeners(text, start), key.End
}

// skipOpeners passes quotes and brackets, unless they are part of the user's format.
func (v *viewer) skipOpeners(line []byte, at int) int {
	for at < len(line) && strings.IndexByte(openers, line[at]) >= 0 && strings.IndexByte(v.timeFormat, line[at]) != 0 {
		at = skipBlanks(line, at+1)
	}
	return at
}

func (v *viewer) sightMembers(line []byte) {
	const deepest = 4
	var members []jsonl.Member
	if v.name == "" {
		members = v.json.Members(line, deepest)
	} else if m, ok := v.json.Find(line, v.path); ok {
		members = append(members, m)
	}
	for _, m := range members {
		text := v.json.Text(line, m)
		value, ok := v.parser.ParseLog(text, times.LogContext{})
		if ok && (value.Length == len(text) || v.name != "" || isUsual(nameOf(m.Path))) && v.isLikely(text[:value.Length]) {
			where := place{anchor: inMember, lead: m.Path.String()}
			v.found = append(v.found, sighting{Value: value, place: where, path: m.Path, text: slices.Clone(text), start: m.Start, end: m.End})
		}
	}
	slices.SortStableFunc(v.found, func(a, b sighting) int {
		byRank := cmp.Compare(rankOf(nameOf(a.path)), rankOf(nameOf(b.path)))
		if a.isUsual() != b.isUsual() {
			return byRank
		}
		return cmp.Or(cmp.Compare(len(a.path), len(b.path)), byRank)
	})
}

// nameOf returns the name that says what a member is the time of: for .time.seconds, time.
func nameOf(path jsonl.Path) string {
	if name := path.Name(); len(path) > 1 && (name == "seconds" || name == "$date") {
		return path[:len(path)-1].Name()
	}
	return path.Name()
}

// isLikely rules out the numbers that would be Unix times after the year 2064, unless the user has asked for them.
func (v *viewer) isLikely(time []byte) bool {
	return v.name != "" || v.timeFormat != "" || leadingDigits(time) < unixDigits || time[0] == '1' || time[0] == '2'
}

func (v *viewer) sightText(line []byte) {
	const most = 8
	for at := 0; at < len(line) && len(v.found) < most; at++ {
		if !v.mayStart(line, at) {
			continue
		}
		value, ok := v.parser.ParseLog(line[at:], times.LogContext{})
		if !ok || value.Length == 0 || !v.isLikely(line[at:at+value.Length]) || v.startsWithHost(line[at:at+value.Length]) {
			continue
		}
		// describe takes time in proportion to the line, so it is called only for the few times that
		// pass these tests. A line may have thousands that do not.
		startsLine := !hasText(line[:at]) && placeOf(line, at).anchor == atStart
		if v.timeFormat == "" && kindOf(value.Properties) == timeOfDay && !isPlainClock(line[at:at+value.Length], startsLine) {
			continue
		}
		if v.name == "" || !startsLine && trimName(nameBefore(line[:at])) == v.name {
			v.found = append(v.found, v.describe(line, at, value))
		}
		if !isDayAlone(value.Properties) { // in "db 12 May 2 10:00:01", the time starts within such a one
			at += value.Length - 1
		}
	}
}

// startsWithHost reports whether a time's weekday is more likely a name, as mon and sun are in lower case.
func (v *viewer) startsWithHost(time []byte) bool {
	if v.timeFormat != "" || time[0] < 'a' {
		return false
	}
	rest, ok := v.parser.ParseLog(time[skipBlanks(time, skipWords(time, 0, 1)):], times.LogContext{})
	return ok && kindOf(rest.Properties).hasDay()
}

// mayStart reports whether a time may start at an offset: at a word that is not part of a name or a path.
func (v *viewer) mayStart(line []byte, at int) bool {
	c, before := line[at], byteAt(line, at-1)
	switch {
	case isAlnum(before) && isAlnum(c), isBlank(c):
		return false
	case v.timeFormat != "":
		return true
	case !isAlnum(c):
		return false
	case strings.IndexByte("._/", before) >= 0 && isAlnum(byteAt(line, at-2)):
		return false
	case strings.IndexByte("-+:", before) >= 0 && isDigit(byteAt(line, at-2)) && byteAt(line, at+2) == ':':
		return false // which leaves no clock in the middle of a hardware address
	}
	const longestNames = len("Wednesday, September 3")
	return slices.ContainsFunc(line[at:min(at+longestNames, len(line))], isDigit)
}
