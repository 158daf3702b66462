package runfile

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/order"
)

// filesOf writes each run to a file of its own, and returns the files and the bounds for the given number of
// ranges.
func filesOf(t *testing.T, o *order.Order, runs []string, ranges int, keepTiesTogether bool) ([]File, []Bound) {
	t.Helper()
	var writers []*Writer
	var files []File
	var samples []Sample
	for i, run := range runs {
		memory := new(memoryFile)
		w := NewWriter(memory, i, effort.Fixed(effort.None), '\n', 64)
		err := errors.Join(w.AddRun(writing(run)), w.AddTrailer(writing(fmt.Sprint("below ", i))))
		own, sampleErr := w.Sample(20 * ranges)
		if err := errors.Join(err, sampleErr); err != nil {
			t.Fatal(err)
		}
		samples = append(samples, own...)
		writers = append(writers, w)
		files = append(files, File{ReaderAt: memory, Number: i, Delimiter: '\n'})
	}
	bounds := ChooseBounds(o, samples, ranges, keepTiesTogether)
	for i, w := range writers {
		layout, pageStarts := w.Layout()
		files[i].Layout = layout.Locate(o, pageStarts, bounds)
	}
	return files, bounds
}

func writing(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}

// rangeText returns the lines of one range from each of the files, concatenated.
func rangeText(t *testing.T, o *order.Order, files []File, bounds []Bound, number int) string {
	t.Helper()
	var text strings.Builder
	for _, f := range files {
		sources, err := f.Range(o, bounds, number)
		if err != nil {
			t.Fatal(err)
		}
		for _, source := range sources {
			r, _ := source.Open()
			if _, err := io.Copy(&text, r); err != nil {
				t.Fatal(err)
			}
		}
	}
	return text.String()
}

// tiedRuns returns three runs whose lines all have the same first field.
func tiedRuns() (runs []string) {
	for file := range 3 {
		var run strings.Builder
		for i := range 1000 {
			fmt.Fprintf(&run, "key %d %d\n", 9-file, 999-i)
		}
		runs = append(runs, run.String())
	}
	return runs
}

func TestOneKeyIsSplitAcrossRangesInInputOrder(t *testing.T) {
	const ranges = 5
	o := ordertest.Compile(t, order.Spec{Stable: true}, "1,1")
	files, bounds := filesOf(t, o, tiedRuns(), ranges, false)
	want, got := strings.Join(tiedRuns(), ""), ""
	for number := range len(bounds) + 1 {
		text := rangeText(t, o, files, bounds, number)
		if len(text) > len(want)/ranges*3/2 {
			t.Errorf("range %d has %d of %d bytes", number, len(text), len(want))
		}
		got += text
	}
	if got != want {
		t.Error("the ranges are not the input")
	}
}

func TestTiesCanBeKeptTogether(t *testing.T) {
	o := ordertest.Compile(t, order.Spec{Stable: true}, "1,1")
	files, bounds := filesOf(t, o, tiedRuns(), 5, true)
	if got := rangeText(t, o, files, bounds, len(bounds)); got != strings.Join(tiedRuns(), "") {
		t.Errorf("the last range has only %d bytes", len(got))
	}
}

func TestRepeatsMeetInOneRange(t *testing.T) {
	o := ordertest.Compile(t, order.Spec{Groups: order.CountLines})
	var runs [2]string
	for i := range 1000 {
		runs[0] += fmt.Sprintf("%7d line %04d\n", 1000-i, i)
		runs[1] += fmt.Sprintf("%7d line %04d\n", 1+i%7, i)
	}
	files, bounds := filesOf(t, o, runs[:], 7, false)
	for number := range 7 {
		first := strings.Count(rangeText(t, o, files[:1], bounds, number), "\n")
		second := strings.Count(rangeText(t, o, files[1:], bounds, number), "\n")
		if first != second || first == 0 {
			t.Errorf("range %d has %d lines of one run and %d of the other", number, first, second)
		}
	}
}

func TestTrailersRoundTrip(t *testing.T) {
	files, _ := filesOf(t, nil, []string{"a\n", "b\n"}, 1, false)
	if text, err := io.ReadAll(files[1].Trailer(0)); err != nil || string(text) != "below 1" {
		t.Errorf("got %q, %v", text, err)
	}
}
