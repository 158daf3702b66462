package merge_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
	"github.com/smoothsort/smoothsort/merge"
)

func TestRunsThatHardlyOverlap(t *testing.T) {
	// Each run is several windows long. The second run ends with many lines of
	// the key that the first starts with. The order is stable, so they must
	// come after the first run's line with that key.
	bounds := [][2]int{{20_000, 40_000}, {0, 20_000}, {39_990, 60_000}}
	var srcs []merge.Source
	var lists [][][]byte
	for i, b := range bounds {
		var text []byte
		for n := range (b[1] - b[0]) * 3 / 2 {
			text = fmt.Appendf(text, "%05d %60d\n", min(b[0]+n, b[1]), i)
		}
		run := source(string(text))
		run.Run = true
		srcs, lists = append(srcs, run), append(lists, awkward.Lines(text, '\n'))
	}
	for _, key := range []string{"1,1", "1,1n"} {
		o := ordertest.Compile(t, order.Spec{Stable: true}, key)
		var got bytes.Buffer
		merged := 0
		_, err := merge.Merge(t.Context(), &got, srcs, merge.Options{Order: o, Workers: 1, Progress: func(n int) { merged += n }})
		if want := referenceMerge(order.NewCoder(o), lists); err != nil || !bytes.Equal(got.Bytes(), want) || merged != len(want) {
			t.Errorf("-k%s: %v, progress %d, or output differs at byte %d", key, err, merged, scan.SharedPrefix(got.Bytes(), want))
		}
	}
}
