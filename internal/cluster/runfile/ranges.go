package runfile

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A Bound is where a key range starts. Equal lines keep the order of their files and
// segments, so a bound can lie among them, and a heavily repeated key is shared out.
type Bound struct {
	Line    string
	File    int
	Segment int64 // its offset
}

// A Sample is a Bound that stands for so much text.
type Sample struct {
	Bound
	Weight int64
}

// Sample returns the first lines of about n segments of a finished file. They are spread
// evenly over its text, but each is moved at random, or else all files would have theirs
// at the same few keys.
func (w *Writer) Sample(n int) (samples []Sample, err error) {
	const longLineInterval = 64 // segments, one may give a long line; which keeps the samples small beside the runs
	f := &w.file
	random := rand.New(rand.NewPCG(uint64(f.Number), 0))
	stride := w.textSize/int64(n) + 1
	var segments, position, strides, weight int64
	next := random.Int64N(stride)
	for e, err := range f.entries() {
		if err != nil {
			return nil, err
		}
		segments++
		position += e.textSize
		for next < position {
			weight += stride
			strides++
			next = strides*stride + random.Int64N(stride)
		}
		if weight == 0 {
			continue
		}
		line, err := f.firstLine(e)
		if err != nil {
			return nil, err
		}
		if len(line) <= maxIndexedLine || len(samples) == 0 || segments%longLineInterval == 0 {
			samples = append(samples, Sample{Bound{string(line), f.Number, e.Start}, weight})
			weight = 0
		}
	}
	return samples, nil
}

// A boundComparer compares lines with bounds.
type boundComparer struct{ *order.Coder }

// compare returns the order of a line in a file's segment, and a bound.
func (r boundComparer) compare(line []byte, file int, segment int64, b *Bound) int {
	other := []byte(b.Line)
	if r.Groups().Counted() {
		_, line = emit.CutCount(line)
		_, other = emit.CutCount(other)
	}
	if r.Groups().Grouped() {
		return r.Compare(line, other) // equal lines must meet, and each run has only one
	}
	return cmp.Or(r.Compare(line, other), cmp.Compare(file, b.File), cmp.Compare(segment, b.Segment))
}

// ChooseBounds returns the bounds between at most n ranges of about equal size.
func ChooseBounds(o *order.Order, samples []Sample, n int) (bounds []Bound) {
	r := boundComparer{order.NewCoder(o)}
	slices.SortStableFunc(samples, func(a, b Sample) int { return r.compare([]byte(a.Line), a.File, a.Segment, &b.Bound) })
	var total, position int64
	for _, s := range samples {
		total += s.Weight
	}
	for _, s := range samples {
		if len(bounds) < n-1 && position > 0 && position >= total/int64(n)*int64(len(bounds)+1) {
			bounds = append(bounds, s.Bound)
		}
		position += s.Weight
	}
	return bounds
}

// KeepTiesTogether moves each bound to before all the lines that are equal to its own.
func KeepTiesTogether(bounds []Bound) {
	for i := range bounds {
		bounds[i].File = -1
	}
}

// Locate returns a Layout that says in which range each page starts, given the heads of those.
func (l Layout) Locate(o *order.Order, pageStarts, bounds []Bound) Layout {
	r := boundComparer{order.NewCoder(o)}
	l.Runs = slices.Clone(l.Runs)
	for i := range l.Runs {
		run := &l.Runs[i]
		run.Ranges = make([]int, len(run.Pages)-2)
		for page := range run.Ranges {
			start, line := pageStarts[page], []byte(pageStarts[page].Line)
			run.Ranges[page] = sort.Search(len(bounds), func(b int) bool { return r.compare(line, start.File, start.Segment, &bounds[b]) < 0 })
		}
		pageStarts = pageStarts[len(run.Ranges):]
	}
	return l
}
