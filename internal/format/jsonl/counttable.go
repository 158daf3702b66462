package jsonl

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format"
)

// Under --count=NAME, each group is written as an object such as {"user.id":7,"NAME":3}. The payload of
// each line is then the start of that object, up to the count.

// afterCount ends the object of a group.
const afterCount = "}\n"

// A countMember is a member of the objects of --count=NAME that holds a key.
type countMember struct {
	*key
	label []byte // the name, in quotes, and a colon
}

// setUpCountTable names the members of the objects. The keys must no longer be ambiguous.
func (f *Format) setUpCountTable() error {
	f.countLabel = memberLabel(f.countName)
	for _, k := range f.keys[:f.spec.NumGroupKeys()] {
		name := flatName(k.path)
		if k.Pattern() != nil {
			name = string(k.ColumnName())
		}
		member := countMember{&k, memberLabel(name)}
		if bytes.Equal(member.label, f.countLabel) {
			return format.CountNameError(f.countName)
		}
		same := slices.IndexFunc(f.countMembers, func(m countMember) bool { return bytes.Equal(m.label, member.label) })
		if same < 0 {
			f.countMembers = append(f.countMembers, member)
		} else if other := f.countMembers[same].source(); other != k.source() {
			return fmt.Errorf("the keys %s and %s would both be written as %q", other, k.source(), name)
		}
	}
	return nil
}

// source returns the path or the pattern that finds k.
func (k *key) source() string {
	if k.Pattern() != nil {
		return k.Finder.String()
	}
	return k.path.String()
}

// flatName returns the name of the member that holds the value at a path: id for .id, user.id for
// .user.id, and value for the whole line.
func flatName(path Path) string {
	switch {
	case len(path) == 0:
		return "value"
	case len(path) == 1 && path[0].index < 0:
		return path.Name()
	}
	return strings.TrimPrefix(path.String(), ".")
}

func memberLabel(name string) []byte { return append(appendString(nil, name), ':') }

func appendString(dst []byte, text string) []byte {
	buffer := bytes.NewBuffer(dst)
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // encoding a string cannot fail
	return bytes.TrimSuffix(buffer.Bytes(), []byte("\n"))
}

// CountHeader implements driver.CountTable. JSON Lines have no header.
func (f *Format) CountHeader() []byte { return nil }

// appendCountObject appends the payload of a line for --count=NAME. A key that the line lacks is left
// out. A line that is not JSON, as --missing allows, is written as a string in place of the first key.
func (p *chunkParser) appendCountObject(dst, line []byte) []byte {
	dst = append(dst, '{')
	for _, member := range p.countMembers {
		if member.Pattern() != nil {
			if text, found := member.Match(line); found {
				dst = append(appendString(append(dst, member.label...), string(text)), ',')
			}
			continue
		}
		found, isJSON := p.scanner.find(line, member.path)
		if !isJSON {
			dst = append(appendString(append(dst, member.label...), string(line)), ',')
			break
		}
		if found != nil {
			dst = append(append(append(dst, member.label...), found...), ',')
		}
	}
	return append(dst, p.countLabel...)
}
