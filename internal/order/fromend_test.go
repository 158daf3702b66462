package order

import (
	"bytes"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
)

func keyText(t *testing.T, k Key, separator string, line []byte) []byte {
	o, err := New(Spec{Keys: []Key{k}, Separator: separator})
	if err != nil {
		t.Fatal(err)
	}
	bounds := NewCoder(o).KeyBounds(line, 0)
	return line[bounds.Start:bounds.End]
}

func TestFieldsFromTheEnd(t *testing.T) {
	for _, c := range []struct{ key, separator, line, want string }{
		{"-1", "", "tall sea  pine", "  pine"},
		{"-1b", "", "tall sea  pine", "pine"},
		{"-1", "", "yew", "yew"},
		{"-1", "", "", ""},
		{"-1,-1", "", "red oak \t", " oak"},
		{"-2,-2", "", " red oak ", " red"},
		{"-2", "", " yew", ""},
		{"-1", "/", "a/b/", ""},
		{"-2", "/", "a/b/c", "b/c"},
		{"-2,-2", "/", "/c", ""},
		{"2,-2", "/", "a/b/c/d", "b/c"},
		{"1,-3", "/", "a/b", ""},
		{"-1,1", "/", "a/b", ""},
		{"-1.2,-1.3", "/", "a/wxyz", "xy"},
		{"-99999999999", "/", "a/b", ""},
	} {
		k, err := ParseKey(c.key)
		if got := keyText(t, k, c.separator, []byte(c.line)); err != nil || string(got) != c.want {
			t.Errorf("-k%s -t%q of %q is %q, %v; want %q", c.key, c.separator, c.line, got, err, c.want)
		}
	}
}

func TestAFieldIsTheSameFromEitherEnd(t *testing.T) {
	for seed := range uint64(1000) {
		s := awkward.New(seed)
		spec := randomSpec(t, s)
		splitter, _ := New(Spec{Separator: spec.Separator})
		for _, line := range awkward.Lines(s.Text(s.Vocabulary(), 10, '\n'), '\n') {
			if spec.Separator == "" {
				line = bytes.TrimRight(line, " \t")
			}
			fields := len(NewCoder(splitter).Fields(nil, line))
			for _, k := range spec.Keys {
				f := k.Fields()
				f.Start.Field *= awkward.Pick(s, 1, -1)
				f.End.Field *= awkward.Pick(s, 1, -1)
				k.Finder = f
				if got, want := keyText(t, k, spec.Separator, line), keyText(t, Key{f.Resolve(fields), k.Flags}, spec.Separator, line); !bytes.Equal(got, want) {
					t.Fatalf("-k%s -t%q of %q is %q, want %q", k, spec.Separator, line, got, want)
				}
			}
		}
	}
}
