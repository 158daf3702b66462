package scan

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

// withPadding returns a copy of text whose spare capacity is filled with padding, to catch reads past the
// end.
func withPadding(text []byte, padding byte) []byte {
	return append(slices.Clone(text), bytes.Repeat([]byte{padding}, 2*Width)...)[:len(text)]
}

func TestEnds(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 5000 {
		text, spacing := make([]byte, rng.IntN(10*Width)), 1+rng.IntN(1<<rng.IntN(8))
		for i := range text {
			text[i] = byte(min(rng.IntN(spacing), 1))
		}
		text = withPadding(text, 0)
		from, want := rng.IntN(len(text)+1), 1+rng.IntN(40)
		var all []uint32
		for i := from; i < len(text); i++ {
			if text[i] == 0 {
				all = append(all, uint32(i))
			}
		}
		got, portable := make([]uint32, want+Width), make([]uint32, want+Width)
		n := Ends(got, want, text, from, 0)
		portableEnds(portable, want, text, from, 0)
		if n < min(want, len(all)) || n > len(all) || !slices.Equal(got[:n], all[:n]) || !slices.Equal(portable[:n], all[:n]) {
			t.Fatalf("%d from %d in %v: got %v and %v", want, from, text, got[:n], portable[:n])
		}
	}
}

func TestMasksAtAndSteps(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 2000 {
		text := bytes.Repeat([]byte{'a'}, 4*Width)
		for range rng.IntN(4) {
			text[rng.IntN(len(text))] = "\x00b\xff"[rng.IntN(3)]
		}
		text = withPadding(text, 'a')
		spans := make([]Span, rng.IntN(10))
		for i := range spans {
			start := rng.IntN(len(text) + 1)
			size := min([]int{0, Width, 2 * Width, rng.IntN(len(text))}[rng.IntN(4)], len(text)-start)
			spans[i] = Span{uint32(start), uint32(start + size)}
		}

		masks := make([]uint64, len(spans))
		for _, masksAt := range []func([]uint64, []byte, []Span, byte, byte){MasksAt, portableMasksAt} {
			masksAt(masks, text[:len(text)+Width], spans, 0, 'b')
			for i, s := range spans {
				if want := MaskEither(text[s.Start:s.Start+Width], 0, 'b'); masks[i] != want {
					t.Fatalf("%v in %q: got %b, want %b", s, text, masks[i], want)
				}
			}
		}
		for _, steps := range []func([]Comparison, []byte, []Span){CompareAdjacent, portableCompareAdjacent} {
			got := make([]Comparison, len(spans))
			steps(got, text, spans)
			for i := 1; i < len(spans); i++ {
				a, b := spans[i-1].In(text), spans[i].In(text)
				shared := 0
				for shared < min(len(a), len(b)) && a[shared] == b[shared] {
					shared++
				}
				if int(got[i].Shared) != shared || cmp.Compare(got[i].Rise, 0) != bytes.Compare(b, a) {
					t.Fatalf("from %q to %q: %+v", a, b, got[i])
				}
			}
		}
	}
}
