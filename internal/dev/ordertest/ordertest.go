// Package ordertest compiles orders for the tests of the engine.
package ordertest

import (
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/order"
)

// Compile returns the order of spec with keys added, which are written as for
// -k.
func Compile(t testing.TB, spec order.Spec, keys ...string) *order.Order {
	t.Helper()
	for _, text := range keys {
		k, err := order.ParseKey(text)
		if err != nil {
			t.Fatal(err)
		}
		spec.Keys = append(spec.Keys, k)
	}
	compiled, err := order.New(spec)
	if err != nil {
		t.Fatal(err)
	}
	return compiled
}

// Random returns a random order.
func Random(t testing.TB, s awkward.Source, groups order.GroupPolicy) *order.Order {
	t.Helper()
	o := s.Order()
	spec := order.Spec{Separator: o.Separator, Stable: s.OneIn(3), Groups: groups}
	spec.Global, _ = order.CutFlags(o.Letters, order.Blanks)
	return Compile(t, spec, o.Keys...)
}
