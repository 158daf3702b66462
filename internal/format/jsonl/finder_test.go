package jsonl

import (
	"slices"
	"testing"
)

func TestFindNeedsNothingAfterTheMember(t *testing.T) {
	const line = ` { "a" : [1, {"b":2}], "c\u0064":{"a":"x\/y"}, "e":{}, "f":3, "g":"cut`
	for path, want := range map[string]string{".a[1].b": "2", ".cd.a": "x/y", ".f": "3", ".g": "", ".b": "", ".a[2]": "", ".e.f": "", ".f.g": ""} {
		var f Finder
		parsed, _ := ParsePath(path)
		got := ""
		if m, ok := f.Find([]byte(line), parsed); ok {
			got = string(f.Text([]byte(line), m))
		}
		if got != want {
			t.Errorf("%s: %q, want %q", path, got, want)
		}
	}
}

func TestMembersGoDownToADepth(t *testing.T) {
	var paths []string
	for _, m := range new(Finder).Members([]byte(`{"a":1,"b":{ },"c":{"d":{"e":2},"f g":[]},"h":"cut`), 2) {
		paths = append(paths, m.Path.String())
	}
	if want := []string{".a", ".c.d", `.c."f g"`}; !slices.Equal(paths, want) {
		t.Errorf("got %q, want %q", paths, want)
	}
}

func FuzzEachMemberIsFound(f *testing.F) {
	f.Add([]byte(`{"a":1,"b":{"c":"\u00e9","d":[{}]},"a":2}`))
	f.Fuzz(func(t *testing.T, line []byte) {
		var finder Finder
		for _, m := range finder.Members(line, 1) {
			// If several members have the same name, Find returns the first.
			if found, ok := finder.Find(line, m.Path); !ok || found.Start > m.Start {
				t.Errorf("%q: %v is at %d, but Find has %d, %v", line, m.Path, m.Start, found.Start, ok)
			}
		}
	})
}
