package scan

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestFinderFindsEveryLine(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, longest := range []int{1, 3, 100, 2000} {
		var text []byte
		var want []Span
		for range 1000 {
			start := len(text)
			text = append(text, bytes.Repeat([]byte{'x'}, rng.IntN(longest))...)
			want = append(want, Span{uint32(start), uint32(len(text))})
			text = append(text, '\n')
		}
		text = append(text, bytes.Repeat([]byte{'\n'}, Width)...)[:len(text)]

		var f Finder
		var got []Span
		for at := 0; at < len(text); at = int(got[len(got)-1].End) + 1 {
			got = append(got, f.Find(make([]Span, 1+rng.IntN(BatchSize)), text, at, '\n')...)
		}
		if !slices.Equal(got, want) {
			t.Errorf("lines below %d bytes: wrong spans", longest)
		}
	}
}
