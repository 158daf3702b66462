package job

import (
	"bytes"
	"io"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/workload"
)

func BenchmarkSort(b *testing.B) {
	for _, c := range []struct {
		name, workload string
		options        Options
	}{
		{"text", "urls", Options{}},
		{"presorted", "blocks", Options{}},
		{"sorted", "sorted", Options{}},
		{"unique", "dups", Options{Unique: true}},
		{"integers", "ints", Options{Ordering: "n"}},
		{"floats", "floats", Options{Ordering: "g"}},
		{"sizes", "ints", Options{Ordering: "h"}},
		{"folded", "prose", Options{Ordering: "f"}},
		{"fields", "bed", Options{Keys: []Key{Field("1,1"), Field("2,2n")}}},
		{"columns", "csv", Options{Separator: ",", Keys: []Key{Field("3,3"), Field("4,4nr")}}},
		{"spilling", "random", Options{Memory: 8 << 20}},
	} {
		b.Run(c.name, func(b *testing.B) {
			var text bytes.Buffer
			if err := workload.Write(&text, c.workload, 2_000_000, 1); err != nil {
				b.Fatal(err)
			}
			b.SetBytes(int64(text.Len()))
			for b.Loop() {
				if _, err := Sort(b.Context(), io.Discard, readers(text.Bytes()), c.options); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
