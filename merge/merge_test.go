package merge_test

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort"
	"github.com/smoothsort/smoothsort/merge"
)

// inMemory returns a Spill function that stores runs in memory, and adds their
// sizes to *spilled.
func inMemory(spilled *int) func(func(io.Writer) error) (merge.Source, error) {
	return func(write func(io.Writer) error) (merge.Source, error) {
		var run strings.Builder
		err := write(&run)
		*spilled += run.Len()
		return source(run.String()), err
	}
}

func TestMergeKeepsInputOrderOnTies(t *testing.T) {
	byKey, _ := smoothsort.NewOrder(smoothsort.Options{Keys: []smoothsort.Key{smoothsort.Field("1,1")}, Stable: true})
	// Each key fills more than a window, so ties span rounds.
	const keys, sources, repeats = 3, 5, 30_000
	texts, want := make([]string, sources), ""
	for key := range keys {
		for i := range texts {
			lines := strings.Repeat(fmt.Sprintln(key, sources-i), repeats)
			texts[i], want = texts[i]+lines, want+lines
		}
	}
	var srcs []merge.Source
	for _, text := range texts {
		srcs = append(srcs, source(text))
	}
	for _, fanIn := range []int{0, 2, 3} {
		var got bytes.Buffer
		options := merge.Options{Order: byKey, FanIn: fanIn, Workers: 1, Spill: inMemory(new(int))}
		if _, err := merge.Merge(t.Context(), &got, srcs, options); err != nil || got.String() != want {
			t.Errorf("fan-in %d: %v, or wrong output", fanIn, err)
		}
	}
}

func TestExtraPassesMergeNoMoreThanNeeded(t *testing.T) {
	for _, c := range []struct{ sources, fanIn, passes, spilledLines int }{
		{4, 4, 1, 0}, {5, 4, 2, 2}, {7, 4, 2, 4}, {16, 4, 2, 16}, {8, 2, 3, 16},
	} {
		spilled := 0
		srcs := slices.Repeat([]merge.Source{source("\n")}, c.sources)
		stats, err := merge.Merge(t.Context(), io.Discard, srcs, merge.Options{FanIn: c.fanIn, Spill: inMemory(&spilled)})
		if err != nil || stats.Passes != c.passes || spilled != c.spilledLines || stats.Lines != int64(c.sources) {
			t.Errorf("%+v: %+v, %d lines spilled, %v", c, stats, spilled, err)
		}
	}
}

type shortWriter struct{}

func (shortWriter) Write(p []byte) (int, error) { return len(p) - 1, nil }

func TestMisuseIsReported(t *testing.T) {
	nothing := merge.Source{Open: func() (io.ReadCloser, error) { return nil, nil }}
	for want, c := range map[string]struct {
		dst     io.Writer
		src     merge.Source
		options merge.Options
	}{
		"short write":                  {shortWriter{}, source("a\n"), merge.Options{}},
		"destination is nil":           {nil, source("a\n"), merge.Options{}},
		"has no Open":                  {io.Discard, merge.Source{}, merge.Options{}},
		"returned nil":                 {io.Discard, nothing, merge.Options{}},
		"negative":                     {io.Discard, source(""), merge.Options{Workers: -1}},
		"not from smoothsort.NewOrder": {io.Discard, source(""), merge.Options{Order: new(smoothsort.Order)}},
	} {
		if _, err := merge.Merge(t.Context(), c.dst, []merge.Source{c.src}, c.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
