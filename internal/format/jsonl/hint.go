package jsonl

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

const arrayHint = "put each element on a line of its own, as jq -c '.[]' does"

// syntaxError returns the error for the current line, which is not JSON. It returns nil if
// --missing says where to sort the line, with two exceptions: nesting beyond MaxDepth, and a first
// line that opens a value of several lines, as in a pretty-printed file.
func (p *chunkParser) syntaxError(c *format.Chunk) error {
	s := &p.scanner
	text := bytes.TrimSpace(p.line)
	endsTooSoon := s.at >= len(s.text)
	opensValue := endsTooSoon && (text[0] == '[' || string(text) == "{")
	if opensValue && c.LinesParsed == bytes.Count(c.BlankRows, []byte{'\n'}) {
		if err := c.RequireInOrder(); err != nil {
			return err
		}
		switch first := c.LineNumber() == c.Input().Header.Lines+c.LinesParsed+1; {
		case first && text[0] == '[':
			return c.RecordError("the input is one JSON array, not JSON Lines; " + arrayHint)
		case first:
			return c.RecordError("a JSON value takes several lines; put each on one, as jq -c . does")
		}
	}

	const hint = "; --missing=first or --missing=last sorts such lines first or last"
	switch {
	case s.depth > MaxDepth:
		return c.RecordError(fmt.Sprintf("nested more than %d deep, which is the limit", MaxDepth))
	case p.spec.Missing != order.DefaultPlacement:
		return nil
	case endsTooSoon:
		return c.RecordError("not JSON: it ends too soon" + hint)
	}
	return c.RecordError(fmt.Sprintf("not JSON: unexpected %q at byte %d", s.text[s.at:s.at+1], s.at+1) + hint)
}

// missingKeyHint is the value.Cell.Hint for a key that has no value. It explains why the current
// line has nothing at the key's path.
func (p *chunkParser) missingKeyHint(cell *value.Cell) string {
	k := &p.keys[cell.Index]
	var s scanner
	root, isJSON := s.find(p.line, nil)
	switch {
	case !isJSON:
		return "this line is not JSON"
	case cell.Text != nil:
		return "" // the path is right
	case root[0] == '[' && k.path[0].index < 0:
		return "this line is an array; " + arrayHint
	}
	if similar := similarPath(root, k.path); similar != nil {
		return "this one has " + quote.UTF8.Shell(similar.String())
	}
	exists := func(name string) bool {
		path, err := ParsePath(name)
		found, _ := s.find(p.line, path)
		return err == nil && found != nil
	}
	if options := k.SuggestOptions(exists); options != "" {
		return "write it as " + options
	}
	if strings.ContainsAny(k.Name, jqOperators) {
		return jqHint
	}
	return listMembers(p.line, k.path)
}

// similarPath returns a path that exists in a JSON value and that the user may have meant by path,
// or nil if there is none. It may differ from path in case, as .id does from .ID, or in taking dots
// as part of a name, as ."log.level" does for .log.level.
func similarPath(value []byte, path Path) Path {
	if len(path) == 0 {
		return Path{}
	}
	var s scanner
	follow := func(first step, rest Path) Path {
		if inner, _ := s.find(value, Path{first}); inner != nil {
			if similar := similarPath(inner, rest); similar != nil {
				return append(Path{first}, similar...)
			}
		}
		return nil
	}
	if path[0].index >= 0 {
		return follow(path[0], path[1:])
	}
	names := memberNames(value)
	joined := path[0].name
	for used := 1; ; used++ {
		for _, name := range names {
			if !strings.EqualFold(name, joined) {
				continue
			}
			if similar := follow(step{name, -1}, path[used:]); similar != nil {
				return similar
			}
		}
		if used == len(path) || path[used].index >= 0 {
			return nil
		}
		joined += "." + path[used].name
	}
}

// memberNames returns the sorted names of an object's members, or none for any other JSON value.
func memberNames(value []byte) []string {
	var members map[string]json.RawMessage
	_ = json.Unmarshal(value, &members) // an error leaves members empty
	return slices.Sorted(maps.Keys(members))
}

// listMembers returns a hint that lists the members of the deepest object that a line has along a
// path.
func listMembers(line []byte, path Path) string {
	const maxListed = 12
	var s scanner
	for depth := len(path) - 1; depth >= 0; depth-- {
		inner, _ := s.find(line, path[:depth])
		names := memberNames(inner)
		if len(names) == 0 {
			continue
		}
		var paths []string
		for _, name := range names[:min(len(names), maxListed)] {
			paths = append(paths, append(path[:depth:depth], step{name, -1}).String())
		}
		if len(names) > maxListed {
			paths = append(paths, "and more")
		}
		return "this one has " + strings.Join(paths, ", ")
	}
	return ""
}
