package runfile

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A Bound is where a key range starts. Equal lines are ordered by their file and segment, so a bound can fall
// between equal lines, and a heavily repeated key can be divided among several ranges.
type Bound struct {
	Line    string
	File    int
	Segment int64 // the segment's offset in the file
}

// A Sample is a candidate for a Bound. Its Weight is the number of bytes of text that it represents.
type Sample struct {
	Bound
	Weight int64
}

// Sample returns the first lines of about n segments of the finished file. It divides the text into n equal
// strides and picks a random position in each. With fixed positions, all files would have their samples at
// the same few keys.
func (w *Writer) Sample(n int) (samples []Sample, err error) {
	// To keep the samples small compared with the runs, only every 64th segment may supply a long line.
	const longLineInterval = 64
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

// compare compares a line, from the given file and segment, with a bound. The result is negative if the line
// comes before the bound.
func (r boundComparer) compare(line []byte, file int, segment int64, b *Bound) int {
	other := []byte(b.Line)
	if r.Groups().Counted() {
		_, line = emit.CutCount(line)
		_, other = emit.CutCount(other)
	}
	if r.Groups().Grouped() {
		return r.Compare(line, other) // equal lines must fall in one range, and a run has at most one of them
	}
	return cmp.Or(r.Compare(line, other), cmp.Compare(file, b.File), cmp.Compare(segment, b.Segment))
}

// ChooseBounds returns the bounds that divide the sampled text into at most n ranges of about equal size. It
// sorts samples in place. If keepTiesTogether is set, lines that compare equal fall in one range. The first
// range is never empty, unless all are.
func ChooseBounds(o *order.Order, samples []Sample, n int, keepTiesTogether bool) (bounds []Bound) {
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
	if keepTiesTogether {
		for i := range bounds {
			bounds[i].File = -1 // the bound now comes before all the lines that are equal to its Line
		}
	}
	return slices.DeleteFunc(bounds, func(b Bound) bool {
		least := &samples[0]
		return r.compare([]byte(least.Line), least.File, least.Segment, &b) >= 0
	})
}

// Locate returns a copy of l that records the range in which each index page starts. pageStarts holds the
// first lines of the pages, as returned by Writer.Layout.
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
