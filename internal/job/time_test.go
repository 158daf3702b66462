package job

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
)

// The only date that shows the order of day and month comes after several runs of ambiguous dates.
func TestDateOrderIsInferredFromAnyLine(t *testing.T) {
	s := awkward.New(1)
	var days []int // as MMDD
	for range 30_000 {
		days = append(days, 100*(1+s.IntN(12))+1+s.IntN(12))
	}
	days = append(days, 1231)
	for name, write := range map[string]func(int) string{
		"dmy": func(d int) string { return fmt.Sprintf("%02d/%02d/2024\n", d%100, d/100) },
		"mdy": func(d int) string { return fmt.Sprintf("%02d/%02d/2024\n", d/100, d%100) },
	} {
		text := func(days []int) (all []byte) {
			for _, d := range days {
				all = append(all, write(d)...)
			}
			return all
		}
		sorted := func(days []int) []byte { return text(slices.Sorted(slices.Values(days))) }
		for _, csv := range []bool{false, true} {
			options := Options{CSV: csv, Header: None, Keys: []Key{Field("1,1t")}, Memory: 128 << 10, Warn: func(err error) { t.Error(err) }}
			var one, several, merged, unsettled bytes.Buffer
			_, errOne := Sort(t.Context(), &one, readers(text(days)), options)
			_, errSeveral := Sort(t.Context(), &several, readers(text(days[:20_000]), nil, text(days[20_000:])), options)
			_, errMerged := Merge(t.Context(), &merged, readers(sorted(days[:20_000]), sorted(days[20_000:])), options)
			for i, got := range []*bytes.Buffer{&one, &several, &merged} {
				if !bytes.Equal(got.Bytes(), sorted(days)) {
					t.Errorf("%s, CSV %v, way %d: wrong output; errors %v, %v, %v", name, csv, i, errOne, errSeveral, errMerged)
				}
			}
			_, err := Sort(t.Context(), &unsettled, readers(text(days[:30_000])), options)
			if err == nil || !strings.Contains(err.Error(), "--date-order") || unsettled.Len() > 0 {
				t.Errorf("%s, CSV %v, with nothing to settle it: %v, and %d bytes", name, csv, err, unsettled.Len())
			}
		}
	}
}
