package jsonl

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
)

// A step goes to the member of an object with a name, or if index is not negative, to
// an element of an array.
type step struct {
	name  string
	index int
}

// parsePath reads .user.age, .a[1], ."a b", .["a.b"] or a lone dot. The first dot may be left out.
func parsePath(text string) (path []step, _ error) {
	invalid := fmt.Errorf(`invalid path %q; write it as .user.age, .list[1] or ."any name"`, text)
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

func cutStep(text string) (s step, rest string, ok bool) {
	s.index = -1
	inside, bracketed := strings.CutPrefix(text, "[")
	switch {
	case strings.HasPrefix(inside, `"`):
		p := scanner{text: []byte(inside)}
		if !p.string() || json.Unmarshal(p.text[:p.at], &s.name) != nil {
			return s, "", false
		}
		rest = inside[p.at:]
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
