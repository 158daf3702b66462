package job

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
)

// Some of the footers are far larger than the budget, and the reader cannot seek.
func TestFooterStaysAtTheBottom(t *testing.T) {
	s := awkward.New(1)
	var lines []string
	for range 60_000 {
		lines = append(lines, fmt.Sprintf("%07d,x\n", s.IntN(1e7)))
	}
	for _, csv := range []bool{false, true} {
		for _, n := range []int{1, 3, 50_000, 60_000, 70_000} {
			data := max(len(lines)-n, 0)
			want := strings.Join(slices.Sorted(slices.Values(lines[:data])), "") + strings.Join(lines[data:], "")
			byCount := Options{CSV: csv, Header: None, Footer: n, Memory: 256 << 10}
			byPrefix := Options{CSV: csv, Header: None, FooterPrefix: lines[data][:8], Memory: 256 << 10}
			for _, options := range []Options{byCount, byPrefix} {
				var got bytes.Buffer
				src := iotest.HalfReader(strings.NewReader(strings.Join(lines, "")))
				if _, err := Sort(t.Context(), &got, []io.Reader{src}, options); err != nil || got.String() != want {
					t.Errorf("CSV %v, footer %d, prefix %q: %v, or wrong output", csv, options.Footer, options.FooterPrefix, err)
				}
			}
		}
	}
}

func TestBlankRowsBeyondTheBudgetKeepTheirOrder(t *testing.T) {
	s := awkward.New(1)
	var blanks strings.Builder
	for range 200_000 {
		blanks.WriteString(awkward.Pick(s, "\n", ",\n", " , \n"))
	}
	options := Options{CSV: true, Header: None, Separator: ",", Memory: 256 << 10}
	got, _ := mustSort(t, []byte("b,1\n"+blanks.String()+"a,2\n"), options)
	if want := "a,2\nb,1\n" + blanks.String(); string(got) != want {
		t.Errorf("wrong output, of %d bytes for %d", len(got), len(want))
	}
}
