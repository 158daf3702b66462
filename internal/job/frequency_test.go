package job

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// The counts rise with the keys, beyond the highest level of a countThreshold, so that each line
// displaces the lines before it.
func TestTheMostFrequentAreFoundAmongLargeCounts(t *testing.T) {
	var text []byte
	for key := range 40 {
		text = append(text, bytes.Repeat(fmt.Appendf(nil, "%02d\n", key), 1014+key/2)...)
	}
	for _, top := range []int64{1, 2, 3, 21, 23, 25, 41} {
		options := Options{Count: true, MostFrequent: true, Top: top}
		if got, _ := mustSort(t, text, options); !bytes.Equal(got, reference(t, options, text)) {
			t.Errorf("the first %d are %q", top, got)
		}
	}
}

func TestOnlyRepeatedLinesAreSortedAgainAndTheWorkIsCounted(t *testing.T) {
	once := shuffled(50_000)
	often := slices.Concat(once, once[:len(once)/2], once[:len(once)/4])
	for text, sortsAgain := range map[*[]byte]bool{&once: false, &often: true} {
		options := Options{Count: true, Memory: 8 << 20, Parallel: 1, NoSplit: true}
		_, counting := mustSort(t, *text, options)
		options.MostFrequent = true
		got, stats := mustSort(t, *text, options)
		if !bytes.Equal(got, reference(t, options, *text)) || stats.Lines != counting.Lines || stats.Spill.RawBytes == 0 {
			t.Errorf("wrong output, or %+v", stats)
		}
		if more := stats.Sort.Comparisons > counting.Sort.Comparisons; more != sortsAgain {
			t.Errorf("%d comparisons, and %d for Count alone", stats.Sort.Comparisons, counting.Sort.Comparisons)
		}
	}
}

func TestMostFrequentDoesNotSpillInputWellWithinTheBudget(t *testing.T) {
	text := shuffled(200_000)
	if _, stats := mustSort(t, text, Options{MostFrequent: true, Memory: 16 << 20}); stats.Spill.RawBytes != 0 {
		t.Errorf("%d bytes were spilled", stats.Spill.RawBytes)
	}
}

func TestNewOrderRejectsMostFrequent(t *testing.T) {
	if _, err := NewOrder(Options{MostFrequent: true}); err == nil || !strings.Contains(err.Error(), "MostFrequent") {
		t.Errorf("got %v", err)
	}
}
