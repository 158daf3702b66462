package smoothsort_test

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort"
)

// checkKeys checks that the keys of every pair of values compare as the values do, in both directions. It
// also checks that a further part of the key matters only between equal values.
func checkKeys[T any](t *testing.T, appendKey func([]byte, T, smoothsort.Direction) []byte, compare func(a, b T) int, values []T) {
	t.Helper()
	for direction, sign := range map[smoothsort.Direction]int{smoothsort.Ascending: 1, smoothsort.Descending: -1} {
		for _, a := range values {
			for _, b := range values {
				want := sign * compare(a, b)
				keyA, keyB := appendKey([]byte("earlier"), a, direction), appendKey([]byte("earlier"), b, direction)
				if got := bytes.Compare(keyA, keyB); got != want || !bytes.HasPrefix(keyA, []byte("earlier")) {
					t.Fatalf("%#v and %#v have the keys %q and %q, want them to compare as %d", a, b, keyA, keyB, want)
				}
				if got := bytes.Compare(append(keyA, 0xFF, 0xFF), append(keyB, 0, 0)); got != cmp.Or(want, 1) {
					t.Fatalf("a further part changes the order of %#v and %#v", a, b)
				}
			}
		}
	}
}

func TestStringKeys(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	values := []string{""}
	for c := range 256 {
		values = append(values, string([]byte{byte(c)}), string(randomBytes(random, "\x00\x01\x02\xFE\xFF", random.IntN(5))))
	}
	checkKeys(t, smoothsort.AppendStringKey[string], cmp.Compare, values)
	checkKeys(t, smoothsort.AppendStringKey[[]byte], bytes.Compare, [][]byte{nil, {}, {0}, {0, 0}, {1}, {0xFF}})
}

// withRandom returns the values, followed by some that convert makes of random bits.
func withRandom[T any](convert func(uint64) T, values ...T) []T {
	random := rand.New(rand.NewPCG(2, 2))
	for range 100 {
		values = append(values, convert(random.Uint64()), convert(random.Uint64()>>random.IntN(64)))
	}
	return values
}

func TestIntegerKeys(t *testing.T) {
	signed := withRandom(func(bits uint64) int64 { return int64(bits) }, math.MinInt64, -256, -1, 0, 1, 255, 256, math.MaxInt64)
	checkKeys(t, smoothsort.AppendIntKey, cmp.Compare, signed)
	unsigned := withRandom(func(bits uint64) uint64 { return bits }, 0, 1, math.MaxInt64, math.MaxInt64+1, math.MaxUint64)
	checkKeys(t, smoothsort.AppendUintKey, cmp.Compare, unsigned)
}

func TestFloatKeys(t *testing.T) {
	values := withRandom(math.Float64frombits)
	for _, f := range []float64{0, math.SmallestNonzeroFloat64, 1, math.MaxFloat64, math.Inf(1), math.NaN(), math.Float64frombits(math.MaxUint64)} {
		values = append(values, math.Copysign(f, 1), math.Copysign(f, -1))
	}
	checkKeys(t, smoothsort.AppendFloatKey, cmp.Compare, values)
}

func TestTimeKeys(t *testing.T) {
	noon := time.Date(2024, 5, 2, 12, 0, 0, 0, time.UTC)
	values := withRandom(func(bits uint64) time.Time { return time.Unix(int64(bits)>>10, int64(bits%1e9)) },
		time.Time{}, time.Unix(0, -1), time.Unix(0, 0), time.Unix(0, 1), time.Unix(0, 999_999_999), time.Unix(1, 0),
		noon, noon.In(time.FixedZone("east", 5*3600)), noon.AddDate(-5000, 0, 0), noon.AddDate(5000, 0, 0))
	checkKeys(t, smoothsort.AppendTimeKey, time.Time.Compare, values)
}

// Programs may store keys, so their bytes must never change.
func TestKeysKeepTheirBytes(t *testing.T) {
	for want, key := range map[string][]byte{
		"61010101020200":           smoothsort.AppendStringKey(nil, "a\x00\x01\x02", smoothsort.Ascending),
		"9efefeff":                 smoothsort.AppendStringKey(nil, "a\x00", smoothsort.Descending),
		"7ffffffffffffffe":         smoothsort.AppendIntKey(nil, -2, smoothsort.Ascending),
		"fffffffffffffefd":         smoothsort.AppendUintKey(nil, 258, smoothsort.Descending),
		"bff8000000000000":         smoothsort.AppendFloatKey(nil, 1.5, smoothsort.Ascending),
		"0000000000000000":         smoothsort.AppendFloatKey(nil, math.NaN(), smoothsort.Ascending),
		"800000000000003c00000007": smoothsort.AppendTimeKey(nil, time.Unix(60, 7), smoothsort.Ascending),
	} {
		if got := hex.EncodeToString(key); got != want {
			t.Errorf("got the key %s, want %s", got, want)
		}
	}
}
