package scan

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// These tests compare each version of a kernel with its twin in Go. kernels_amd64_test.go adds the versions that only
// some inputs or processors get.
var (
	positionsKernels       = map[string]func([]uint32, []uint64, uint32) int{"default": positions}
	endsKernels            = map[string]func([]uint32, int, []byte, int, byte) int{"default": ends}
	compareAdjacentKernels = map[string]func([]Comparison, []byte, []Span){"default": compareAdjacent}
)

// eachText calls test with random texts of whole blocks, in which the byte c is anything from absent to everywhere.
func eachText(test func(rng *rand.Rand, text []byte, c byte)) {
	rng := rand.New(rand.NewPCG(5, 5))
	for range 2000 {
		c := byte(rng.Uint32())
		text := make([]byte, Width*rng.IntN(24))
		rarity := 1 + rng.IntN(1<<rng.IntN(10))
		for i := range text {
			text[i] = c
			if rng.IntN(rarity) > 0 {
				text[i] = c ^ 0x80
			}
		}
		test(rng, withPadding(text, c), c)
	}
}

func TestMasksAndTheirChecksumMatchTheGoTwin(t *testing.T) {
	eachText(func(rng *rand.Rand, text []byte, c byte) {
		got, want := make([]uint64, len(text)/Width), make([]uint64, len(text)/Width)
		gotSums := fletcher{rng.Uint64(), rng.Uint64(), rng.Uint64(), rng.Uint64()}
		wantSums := gotSums
		masks(got, text, c, &gotSums)
		portableMasks(want, text, c, &wantSums)
		if !slices.Equal(got, want) || gotSums != wantSums {
			t.Fatalf("%#x in %x: got %x and %x, want %x and %x", c, text, got, gotSums, want, wantSums)
		}
	})
}

func TestPositionsMatchTheGoTwin(t *testing.T) {
	const guard = 0xDEADBEEF
	eachText(func(rng *rand.Rand, text []byte, c byte) {
		marks, base := make([]uint64, len(text)/Width), rng.Uint32()/2
		Masks(marks, text, c)
		want := make([]uint32, len(text))
		want = want[:portablePositions(want, marks, base)]
		for name, kernel := range positionsKernels {
			got := append(make([]uint32, len(text)+1), guard)
			if n := kernel(got[:len(text)+1], marks, base); !slices.Equal(got[:n], want) || got[len(text)+1] != guard {
				t.Fatalf("%s, %x: got %d, want %d", name, marks, got, want)
			}
		}
	})
}

func TestEndsMatchTheGoTwin(t *testing.T) {
	const guard = 0xDEADBEEF
	eachText(func(rng *rand.Rand, text []byte, c byte) {
		from, wanted := rng.IntN(len(text)+1), 1+rng.IntN(Width)
		want := make([]uint32, wanted+Width)
		want = want[:portableEnds(want, wanted, text, from, c)]
		for name, kernel := range endsKernels {
			got := append(make([]uint32, wanted+Width), guard)
			if n := kernel(got[:wanted+Width], wanted, text, from, c); !slices.Equal(got[:n], want) || got[wanted+Width] != guard {
				t.Fatalf("%s, %d from %d in %x: got %d, want %d", name, wanted, from, text, got, want)
			}
		}
	})
}

func TestCompareAdjacentMatchesTheGoTwin(t *testing.T) {
	eachText(func(rng *rand.Rand, text []byte, _ byte) {
		spans := make([]Span, rng.IntN(40))
		for i := range spans {
			start := rng.IntN(len(text) + 1)
			size := min([]int{0, Width, 2 * Width, rng.IntN(4 * Width)}[rng.IntN(4)], len(text)-start)
			spans[i] = Span{uint32(start), uint32(start + size)}
		}
		want := make([]Comparison, len(spans))
		portableCompareAdjacent(want, text, spans)
		for name, kernel := range compareAdjacentKernels {
			got := make([]Comparison, len(spans))
			if kernel(got, text, spans); !slices.Equal(got, want) {
				t.Fatalf("%s, %v in %x: got %v, want %v", name, spans, text, got, want)
			}
		}
	})
}

func TestPrefetchingAcceptsAnyAddress(t *testing.T) {
	text := []byte("unchanged")
	Prefetch(nil)
	Prefetch(text)
	PrefetchPast[byte, byte](nil, &text[len(text)-1])
	if string(text) != "unchanged" {
		t.Errorf("the text became %q", text)
	}
}
