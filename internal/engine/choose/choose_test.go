package choose

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/order"
)

func byFirstByte(t *testing.T) *order.Order {
	return order.GroupOrder(ordertest.Compile(t, order.Spec{Groups: order.KeepGroups}, "1.1,1.1"))
}

// apply writes lines, which are separated by commas, in batches of a given size. It reuses one buffer
// for all batches, as the engine does.
func apply(rule Rule, form LineLayout, lines string, batch int) (string, error) {
	var out bytes.Buffer
	w := NewWriter(&out, rule, form)
	buffer := make([]byte, 0, 1000)
	for all := strings.Split(lines, ","); len(all) > 0; all = all[min(batch, len(all)):] {
		buffer = append(buffer[:0], strings.Join(all[:min(batch, len(all))], "\n")+"\n"...)
		if _, err := w.Write(buffer); err != nil {
			return "", err
		}
		clear(buffer)
	}
	err := w.Close()
	return strings.ReplaceAll(strings.TrimSuffix(out.String(), "\n"), "\n", ","), err
}

func TestRules(t *testing.T) {
	const all = math.MaxInt64
	const lines = "a1,a2,a3,b1,c1,c2,d1"
	for want, rule := range map[string]Rule{
		"a1,b1,c1,d1":           {Limit: all, OneLine: true},
		"a3,b1,c2,d1":           {Limit: all, OneLine: true, Last: true},
		"a1,a2,b1,c1,c2,d1":     {Limit: 2},
		"a1,a2,a3,c1,c2":        {Limit: all, Repeated: true},
		"a1,c1":                 {Limit: 1, Repeated: true},
		"b1,d1":                 {Limit: all, Single: true},
		"      3 a3,      2 c2": {Limit: all, Repeated: true, OneLine: true, Last: true, Count: true},
		"":                      {Limit: 0, Single: true},
	} {
		for _, batch := range []int{1, 2, 100} {
			if got, err := apply(rule, LineLayout{Order: byFirstByte(t)}, lines, batch); got != want || err != nil {
				t.Errorf("%+v in batches of %d: %q, %v; want %q", rule, batch, got, err, want)
			}
		}
	}
}

func TestCountedLinesStandForTheirGroups(t *testing.T) {
	form := LineLayout{Order: order.GroupOrder(ordertest.Compile(t, order.Spec{})), Counted: true, Suffix: 1}
	got, err := apply(Rule{Limit: math.MaxInt64, Repeated: true, OneLine: true}, form, "      2 a7,      1 b5,12345678 c6", 1)
	if want := "a7,c6"; got != want || err != nil {
		t.Errorf("%q, %v; want %q", got, err, want)
	}
}

func TestReferences(t *testing.T) {
	o := byFirstByte(t)
	rule := func() Rule {
		return Rule{Limit: math.MaxInt64, References: []*Reference{
			NewReference(t.Context(), strings.NewReader("0\nax\nbx\ndx\nex\n"), o, true),
			NewReference(t.Context(), strings.NewReader("by\ncy\n"), o, false),
		}}
	}
	if got, err := apply(rule(), LineLayout{Order: o}, "a1,a2,b1,c1,e1,f1", 2); got != "a1,a2,e1" || err != nil {
		t.Errorf("%q, %v", got, err)
	}
	if _, err := apply(rule(), LineLayout{Order: o, MayBeUnsorted: true}, "e1,a1", 2); err != ErrUnsorted {
		t.Errorf("unsorted lines gave %v", err)
	}
}
