package order

import (
	"bytes"
	"cmp"
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
)

func mustCompile(t *testing.T, spec Spec) *Order {
	t.Helper()
	o, err := New(spec)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func TestAnIgnoredSuffixChangesNoKey(t *testing.T) {
	for seed := range uint64(1000) {
		s := awkward.New(seed)
		spec, lines := randomSpec(t, s), awkward.Lines(s.Text(s.Vocabulary(), 12, '\n'), '\n')
		without := NewCoder(mustCompile(t, spec))
		spec.IgnoredSuffix = 3
		with := NewCoder(mustCompile(t, spec))
		for i := 1; i < len(lines); i++ {
			a, b := slices.Concat(lines[i-1], []byte("9 ,")), slices.Concat(lines[i], []byte(":1a"))
			want := cmp.Compare(without.Compare(lines[i-1], lines[i]), 0)
			keys := primaryKeysOf(with, slices.Concat(a, []byte("\n"), b, []byte("\n")), false)
			byKey := bytes.Compare(keys[0], keys[1])
			if with.Shape().Descending {
				byKey = -byKey
			}
			truncated := len(keys[0]) >= MaxKey && byKey == 0
			if got := cmp.Compare(with.Compare(a, b), 0); got != want || byKey != want && !truncated {
				t.Fatalf("%+v: %q and %q: %d directly and %d by key, want %d", spec, a, b, got, byKey, want)
			}
		}
	}
}

func TestAGroupOrderAgreesWithAnOrderOfTheGroupKeysAlone(t *testing.T) {
	for seed := range uint64(1000) {
		s := awkward.New(seed)
		spec, lines := randomSpec(t, s), awkward.Lines(s.Text(s.Vocabulary(), 12, '\n'), '\n')
		spec.Groups, spec.GroupKeys = KeepGroups, s.IntN(len(spec.Keys)+1)
		alone := spec
		alone.Groups, alone.Keys = KeepFirst, spec.Keys[:cmp.Or(spec.GroupKeys, len(spec.Keys))]
		if !spec.SameGroupOrderings(&alone) {
			t.Fatalf("%+v differs from its own group keys", spec)
		}
		reference := NewCoder(mustCompile(t, alone))
		ours, theirs := NewCoder(GroupOrder(mustCompile(t, spec))), NewCoder(GroupOrder(reference.Order))
		for i := 1; i < len(lines); i++ {
			var a, b LineWithKey
			ours.Load(&a, lines[i-1])
			theirs.Load(&b, lines[i])
			got, want := cmp.Compare(ours.CompareAcross(&a, theirs, &b), 0), cmp.Compare(reference.Compare(a.Line, b.Line), 0)
			if sameKey := bytes.Equal(ours.WholeKey(a.Line), theirs.WholeKey(b.Line)); got != want || sameKey != (want == 0) {
				t.Fatalf("%+v: %q and %q: %d, same key %v; want %d", spec, a.Line, b.Line, got, sameKey, want)
			}
		}
	}
}
