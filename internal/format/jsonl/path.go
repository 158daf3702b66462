package jsonl

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A Path selects a value within a JSON value, as .user.age does. The empty Path selects the whole
// value.
type Path []step

// A step selects the member of an object by its name or, if index is not negative, the element of
// an array.
type step struct {
	name  string
	index int
}

// jqOperators are characters that are common in jq expressions other than plain paths, and rare in
// names.
const jqOperators = "|(),?"

const jqHint = `--by takes a plain path such as .user.age or .list[1], but not the rest of jq's syntax`

// ParsePath reads .user.age, .a[1], ."a b", .["a.b"] or a lone dot. The first dot may be left out.
func ParsePath(text string) (path Path, _ error) {
	invalid := fmt.Errorf(`invalid path %q; write it as .user.age, .list[1] or ."any name"`, text)
	if strings.Contains(text, "[]") {
		invalid = fmt.Errorf("invalid path %q; %s; if the input is an array, %s", text, jqHint, arrayHint)
	} else if strings.ContainsAny(text, jqOperators) || strings.Contains(text, "[-") {
		invalid = fmt.Errorf("invalid path %q; %s", text, jqHint)
	}
	if text == "." {
		return nil, nil
	}
	for rest := text; rest != ""; {
		var dotted, ok bool
		rest, dotted = strings.CutPrefix(rest, ".")
		if !dotted && path != nil && rest[0] != '[' {
			return nil, invalid
		}
		var s step
		if s, rest, ok = cutStep(rest); !ok {
			return nil, invalid
		}
		path = append(path, s)
	}
	return path, nil
}

// String is the reverse of ParsePath.
func (p Path) String() string {
	needsQuotes := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-@", r)
	}
	var text strings.Builder
	for _, s := range p {
		switch {
		case s.index >= 0:
			fmt.Fprintf(&text, "[%d]", s.index)
		case s.name == "" || strings.ContainsFunc(s.name, needsQuotes):
			quoted, _ := json.Marshal(s.name) // marshaling a string cannot fail
			fmt.Fprintf(&text, ".%s", quoted)
		default:
			text.WriteString("." + s.name)
		}
	}
	return text.String()
}

// Name returns the name of the member at the end of the path, or "" if the path does not end in a
// member.
func (p Path) Name() string {
	if len(p) == 0 {
		return ""
	}
	return p[len(p)-1].name
}

// Sibling returns the path to another member of the same object. p must not be empty.
func (p Path) Sibling(name string) Path { return append(slices.Clone(p[:len(p)-1]), step{name, -1}) }

func cutStep(text string) (s step, rest string, ok bool) {
	s.index = -1
	inside, bracketed := strings.CutPrefix(text, "[")
	switch {
	case strings.HasPrefix(inside, `"`):
		end, valid := skipString([]byte(inside), 0)
		if !valid || json.Unmarshal([]byte(inside[:end]), &s.name) != nil {
			return s, "", false
		}
		rest = inside[end:]
	case bracketed:
		rest = strings.TrimLeft(inside, "0123456789")
		var err error
		if s.index, err = strconv.Atoi(inside[:len(inside)-len(rest)]); err != nil {
			return s, "", false
		}
	default:
		end := strings.IndexAny(text+".", ".[")
		return step{text[:end], -1}, text[end:], end > 0
	}
	if !bracketed {
		return s, rest, true
	}
	rest, ok = strings.CutPrefix(rest, "]")
	return s, rest, ok
}
