package logs

import (
	"bytes"
	"fmt"

	"github.com/smoothsort/smoothsort/internal/format/jsonl"
)

// A field says where lines have one of their values: in a JSON member, after a name, or in a certain word.
type field struct {
	path   jsonl.Path // nil unless the value is a member
	marker string     // the name and its punctuation, as in tz=; empty unless the value follows that

	// Any other value is a word. A positive number counts from the start of the line, and a negative one from
	// the end of the time: -1 is the word after it.
	word int
}

// name returns the field's name as normalizeName gives it, or "" if it is only a word.
func (f *field) name() string {
	if f.path != nil {
		return normalizeName(f.path.Name())
	}
	return normalizeName(f.marker)
}

func (f *field) String() string {
	switch {
	case f.path != nil:
		return "the JSON member " + f.path.String()
	case f.marker != "":
		return fmt.Sprintf("the value of %q", f.marker)
	case f.word < 0:
		return fmt.Sprintf("the %s word after the time", ordinal(-f.word))
	}
	return fmt.Sprintf("word %d", f.word)
}

// valueOf returns a field's text without quotes or brackets, or nil if the line lacks it. timeEnd is the offset
// at which the line's time ends. The result is valid until the next call.
func (m *matcher) valueOf(f *field, line []byte, timeEnd int) []byte {
	switch {
	case f.path != nil:
		if member, ok := m.json.Find(line, f.path); ok {
			return m.json.Text(line, member)
		}
		return nil
	case f.marker != "":
		start := endOfName(line, f.marker)
		if start < 0 {
			return nil
		}
		return trimValue(line[skipBlanks(line, start):])
	}
	from, words := 0, f.word
	if words < 0 {
		from, words = skipAttached(line, timeEnd), -words
	}
	start := skipBlanks(line, skipWords(line, from, words-1))
	return bytes.Trim(line[start:skipWords(line, start, 1)], "[]()<>\r")
}

// skipAttached returns the offset of the next blank, or of the end of the line.
func skipAttached(line []byte, at int) int {
	for at < len(line) && !isBlank(line[at]) {
		at++
	}
	return at
}

// trimValue returns the value with which text starts, like labelledValue, but ends one that has no quotes at
// punctuation that separates fields.
func trimValue(text []byte) []byte {
	value := labelledValue(text)
	if end := bytes.IndexAny(value, ",;|&}]>\r"); end >= 0 && text[0] != '"' {
		return value[:end]
	}
	return value
}

// fieldsBeside returns the fields of the line that has a time. If the time is a JSON member, they are the other
// members of its object.
func (m *matcher) fieldsBeside(p *pattern) (fields []field) {
	const mostFields, mostWords = 200, 8
	line := p.source
	if p.anchor == inMember {
		for _, member := range m.json.Members(line, len(p.path)) {
			isSibling := member.Path.Sibling("").String() == p.path.Sibling("").String()
			if isSibling && member.Start != p.start && len(fields) < mostFields {
				fields = append(fields, field{path: member.Path})
			}
		}
		return fields
	}
	for at, c := range line {
		if (c == '=' || c == ':' && byteAt(line, at-1) == '"') && len(fields) < mostFields {
			marker := nameBefore(line[:at+1])
			before := byteAt(line, at-len(marker))
			if inURL := before == '?' || before == '&'; marker != "" && marker != p.marker && !inURL {
				fields = append(fields, field{marker: marker})
			}
		}
	}
	for word := 1; word <= mostWords; word++ {
		if skipWords(line, 0, word) <= p.start {
			fields = append(fields, field{word: word})
		}
		fields = append(fields, field{word: -word})
	}
	return fields
}

// ownField returns the field that has a pattern's time, or nil if that has no name.
func (p *pattern) ownField() *field {
	switch p.anchor {
	case inMember:
		return &field{path: p.path}
	case afterName:
		return &field{marker: p.marker}
	}
	return nil
}
