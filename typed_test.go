package smoothsort_test

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"go.uber.org/goleak"

	"github.com/smoothsort/smoothsort"
)

// byLastDigits orders numbers by their last three digits, largest first, so that many have equal keys.
var byLastDigits = smoothsort.Encoding[int]{
	AppendKey: func(dst []byte, n int) []byte {
		return smoothsort.AppendIntKey(dst, int64(n%1000), smoothsort.Descending)
	},
	AppendValue: func(dst []byte, n int) ([]byte, error) { return strconv.AppendInt(dst, int64(n), 10), nil },
	Decode:      func(_, value []byte) (int, error) { return strconv.Atoi(string(value)) },
}

func newTypedSorter(t *testing.T, encoding smoothsort.Encoding[int], numbers []int) *smoothsort.TypedSorter[int] {
	t.Helper()
	sorter, err := smoothsort.NewTypedSorter(t.Context(), encoding, spilling)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(sorter.Close)
	for _, n := range numbers {
		if err := sorter.Add(n); err != nil {
			t.Fatal(err)
		}
	}
	return sorter
}

func manyNumbers() []int { return rand.New(rand.NewPCG(1, 2)).Perm(100_000) }

func TestTypedSorterAgreesWithAStableSort(t *testing.T) {
	want := manyNumbers()
	sorter := newTypedSorter(t, byLastDigits, want)
	slices.SortStableFunc(want, func(a, b int) int { return cmp.Compare(b%1000, a%1000) })
	var got []int
	for n, err := range sorter.All() {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, n)
	}
	if stats := sorter.Stats(); !slices.Equal(got, want) || stats.Runs < 2 {
		t.Errorf("the order is wrong, or nothing was spilled: %+v", stats)
	}
	wantError(t, sorter.Add(1), "after reading had begun")
}

func TestEncodingNeedsAllItsFunctions(t *testing.T) {
	e := byLastDigits
	for field, encoding := range map[string]smoothsort.Encoding[int]{
		"Encoding.AppendKey":   {AppendValue: e.AppendValue, Decode: e.Decode},
		"Encoding.AppendValue": {AppendKey: e.AppendKey, Decode: e.Decode},
		"Encoding.Decode":      {AppendKey: e.AppendKey, AppendValue: e.AppendValue},
	} {
		_, err := smoothsort.NewTypedSorter(t.Context(), encoding, smoothsort.SorterOptions{})
		wantError(t, err, field)
	}
}

// failingEncoding returns byLastDigits with a call of fail in the named function, for the number -1.
func failingEncoding(function string, fail func() error) smoothsort.Encoding[int] {
	failIn := func(here string, n int) error {
		if here == function && n == -1 {
			return fail()
		}
		return nil
	}
	return smoothsort.Encoding[int]{
		AppendKey: func(dst []byte, n int) []byte {
			_ = failIn("AppendKey", n)
			return byLastDigits.AppendKey(dst, -n) // this sorts -1 among the other numbers
		},
		AppendValue: func(dst []byte, n int) ([]byte, error) {
			dst, _ = byLastDigits.AppendValue(dst, n)
			return dst, failIn("AppendValue", n)
		},
		Decode: func(key, value []byte) (int, error) {
			n, _ := byLastDigits.Decode(key, value)
			return n, failIn("Decode", n)
		},
	}
}

func TestErrorOfTheEncodingStopsTheSort(t *testing.T) {
	failure := errors.New("cannot convert")
	for _, function := range []string{"AppendValue", "Decode"} {
		before := goleak.IgnoreCurrent()
		sorter := newTypedSorter(t, failingEncoding(function, func() error { return failure }), manyNumbers())
		if err := sorter.Add(-1); errors.Is(err, failure) != (function == "AppendValue") {
			t.Errorf("%s: Add returned %v", function, err)
		}
		_, err := finishLoop(t, sorter.All(), func() {})
		wantError(t, err, "Encoding."+function+": cannot convert")
		if !errors.Is(err, failure) {
			t.Errorf("%s: the error %v does not wrap that of the encoding", function, err)
		}
		goleak.VerifyNone(t, before)
	}
}

func TestPanicOfTheEncodingStopsTheSort(t *testing.T) {
	for _, function := range []string{"AppendKey", "AppendValue", "Decode"} {
		before := goleak.IgnoreCurrent()
		sorter := newTypedSorter(t, failingEncoding(function, func() error { panic(function) }), manyNumbers())
		func() {
			defer func() {
				if got := recover(); got != function {
					t.Errorf("%s: recovered %v", function, got)
				}
			}()
			_ = sorter.Add(-1)
			_, _ = finishLoop(t, sorter.All(), func() {})
		}()
		goleak.VerifyNone(t, before)
		if count, err := finishLoop(t, sorter.All(), func() {}); count != 0 || err == nil {
			t.Errorf("%s: after the panic, a loop got %d values and the error %v", function, count, err)
		}
	}
}
