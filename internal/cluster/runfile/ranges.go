package runfile

import (
	"cmp"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
	"github.com/smoothsort/smoothsort/merge"
)

// A Bound is where a key range starts. Equal lines keep the order of their files and
// segments, so a bound can lie among them, and a heavily repeated key is shared out.
type Bound struct {
	Line    string
	File    int
	Segment int64
}

// A Sample is a Bound that stands for so much text.
type Sample struct {
	Bound
	Weight int64
}

// Sample returns the first lines of about n segments of a finished file. They are spread
// evenly over its text, but each is moved at random, or else all files would have theirs
// at the same few keys.
func (w *Writer) Sample(number, n int) (samples []Sample, err error) {
	const longest = 64 << 10 // which keeps the samples small beside the runs
	file := File{ReaderAt: w.draft, Layout: w.layout, Number: number, Delimiter: w.delimiter}
	random := rand.New(rand.NewPCG(uint64(number), 0))
	stride := w.TextSize()/int64(n) + 1
	var passed, strides, weight int64
	next := random.Int64N(stride)
	for segment, size := range w.sizes {
		passed += int64(size)
		for next < passed {
			weight += stride
			strides++
			next = strides*stride + random.Int64N(stride)
		}
		if weight == 0 {
			continue
		}
		line, err := file.firstLine(int64(segment))
		if err != nil {
			return nil, err
		}
		if len(line) <= longest || len(samples) == 0 || segment%64 == 0 {
			samples = append(samples, Sample{Bound{string(line), number, int64(segment)}, weight})
			weight = 0
		}
	}
	return samples, nil
}

// A ruler compares lines with bounds.
type ruler struct{ *order.Coder }

// compare returns the order of a line in a file's segment, and a bound.
func (r ruler) compare(line []byte, file int, segment int64, b *Bound) int {
	other := []byte(b.Line)
	if r.Repeats() == order.Count {
		_, line = emit.CutCount(line)
		_, other = emit.CutCount(other)
	}
	if r.Repeats() != order.Keep {
		return r.Compare(line, other) // equal lines must meet, and each run has only one
	}
	return cmp.Or(r.Compare(line, other), cmp.Compare(file, b.File), cmp.Compare(segment, b.Segment))
}

// ChooseBounds returns the bounds between at most n ranges of about equal size.
func ChooseBounds(o *order.Order, samples []Sample, n int) (bounds []Bound) {
	r := ruler{order.NewCoder(o)}
	slices.SortStableFunc(samples, func(a, b Sample) int { return r.compare([]byte(a.Line), a.File, a.Segment, &b.Bound) })
	var total, passed int64
	for _, s := range samples {
		total += s.Weight
	}
	for _, s := range samples {
		if len(bounds) < n-1 && passed > 0 && passed >= total/int64(n)*int64(len(bounds)+1) {
			bounds = append(bounds, s.Bound)
		}
		passed += s.Weight
	}
	return bounds
}

// KeepTiesTogether moves each bound to before all the lines that are equal to its own.
func KeepTiesTogether(bounds []Bound) {
	for i := range bounds {
		bounds[i].File = -1
	}
}

// Range returns what each run has between two bounds. A nil bound leaves that end open.
func (f *File) Range(o *order.Order, from, to *Bound) (sources []merge.Source, err error) {
	r := ruler{order.NewCoder(o)}
	for _, run := range f.Runs {
		s := &stretch{file: f, from: place{segment: run.Start}, to: place{segment: run.End}}
		if from != nil {
			if s.from, err = f.find(r, run, from); err != nil {
				return nil, err
			}
		}
		if to != nil {
			if s.to, err = f.find(r, run, to); err != nil {
				return nil, err
			}
		}
		if s.from != s.to {
			open := func() (io.ReadCloser, error) { return io.NopCloser(s), nil }
			sources = append(sources, merge.Source{Open: open, Run: true, LongestLine: f.longestLine()})
		}
	}
	return sources, nil
}

// longestLine returns the size of a segment that a long line has stretched, or 0.
func (f *File) longestLine() int {
	if f.Largest <= 2*LargestSegment {
		return 0
	}
	return min(f.Largest, 1<<30)
}

// LargestSegment is the most text that a Writer should be asked to put into one.
const LargestSegment = 256 << 10

// find returns the place in a run before which all lines are below a bound.
func (f *File) find(r ruler, run Span, b *Bound) (place, error) {
	low, high := run.Start, run.End // the segments before low start below the bound, and none from high on
	for low < high {
		middle := low + (high-low)/2
		line, err := f.firstLine(middle)
		if err != nil {
			return place{}, err
		}
		if r.compare(line, f.Number, middle, b) < 0 {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low == run.Start {
		return place{segment: low}, nil
	}

	text, err := io.ReadAll(f.openSegment(low - 1))
	if err != nil {
		return place{}, err
	}
	lines := slices.Collect(scan.Lines(text, f.Delimiter))
	below, _ := slices.BinarySearchFunc(lines, b, func(line []byte, b *Bound) int { return r.compare(line, f.Number, low-1, b) })
	at := place{segment: low - 1}
	for _, line := range lines[:below] {
		at.offset += int64(len(line) + 1)
	}
	return at, nil
}
