package lineset

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Set can point into a mapped file instead of copying its lines. On long lines that nearly halves the
// time, most of which would go into reading the file, copying the lines and clearing memory for them.

// mappedText is the state of a Set whose text is a mapped file. That text still has the repeated lines, so
// the Set records which spans of it have the lines that were added.
type mappedText struct {
	file       *arena.MappedFile
	parts      []mappedPart
	keptSpans  []scan.Span // of the last part, which is being added
	spanMemory int         // the size in bytes of the keptSpans of all parts
}

// A mappedPart is some whole lines of a mapped file, which one worker hashes and later writes.
type mappedPart struct {
	text      []byte
	keptSpans []scan.Span // where the lines that were added are in text, with their delimiters
}

const mappedPartSize = arena.SlabSize

// ErrFull means that a Set cannot hold a mapped file's lines: its table would exceed the limit, too many
// lines have the same hash, or a line is too long.
var ErrFull = errors.New("the hash set is full")

// ReadMapped is like Read for the text of a mapped file, and also returns the number of its lines. It calls
// progress with the size of each part of the file that it has dealt with.
//
// The Set owns the file, and the caller must Free the Set in any case. If the error is ErrFull,
// the Set has been freed and the file unmapped already.
func ReadMapped(ctx context.Context, file *arena.MappedFile, o *order.Order, limit int64, workers int, progress func(bytes int)) (_ *Set, lines int64, err error) {
	s := newSet(o, limit)
	s.text, s.mapped = file.Text, &mappedText{file: file}
	err = parallel.Guard(func() (err error) { // reading the text faults if the file shrinks
		lines, err = s.addMapped(ctx, workers, progress)
		return err
	})
	if err == ErrFull {
		s.Free()
	}
	return s, lines, err
}

// A hashedPart is a part of a mapped file, and what a worker has made of it.
type hashedPart struct {
	start, end int
	lines      int
	hasher     *hasher
}

func (s *Set) addMapped(ctx context.Context, workers int, progress func(bytes int)) (lines int64, _ error) {
	file, o, seed := s.mapped.file, s.order, s.seed // the workers must not read s, whose cache line keeps being written to
	hash := func(part *hashedPart) error {
		if part.hasher == nil {
			part.hasher = newHasher(o, seed, true)
		}
		part.lines = file.ChecksumAndCount(part.start, part.end)
		part.hasher.hash(file.Text[part.start:part.end])
		return nil
	}
	pipeline := parallel.NewDeepPipeline[hashedPart](workers)
	defer pipeline.Close()

	m := s.newMatcher(o)
	for next := 0; next < len(file.Text) || pipeline.Len() > 0; {
		if part := pipeline.FreePart(); part != nil && next < len(file.Text) {
			end := 1 + lineio.LineEnd(file.Text, min(next+mappedPartSize, len(file.Text)-1), s.delimiter)
			if end-next > lineio.MaxLine {
				return 0, ErrFull // the caller falls back on a sort, which reports a line that is too long
			}
			part.start, part.end, next = next, end, end
			pipeline.Start(hash)
			continue
		}
		part, err := pipeline.Next()
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return 0, err
		}
		text := file.Text[part.start:part.end]
		s.mapped.parts = append(s.mapped.parts, mappedPart{text: text})
		if m.addAll(text, part.hasher.lines) < len(text) {
			return 0, ErrFull
		}
		s.mapped.finishPart()
		lines += int64(part.lines)
		progress(min(part.end, file.Size) - part.start)
	}
	return lines, nil
}

// add records that a line of the last part has been added to the Set.
func (t *mappedText) add(line []byte) {
	// line is a slice of the part's text, so their capacities differ by its offset.
	start := uint32(cap(t.parts[len(t.parts)-1].text) - cap(line))
	end := start + uint32(len(line)) + 1
	if last := len(t.keptSpans) - 1; last >= 0 && t.keptSpans[last].End == start {
		t.keptSpans[last].End = end
	} else {
		t.keptSpans = append(t.keptSpans, scan.Span{Start: start, End: end})
	}
}

func (t *mappedText) finishPart() {
	const spanSize = 8
	t.parts[len(t.parts)-1].keptSpans = slices.Clone(t.keptSpans)
	t.spanMemory += spanSize * len(t.keptSpans)
	t.keptSpans = t.keptSpans[:0]
}

// write writes the lines that were added to the Set.
func (t *mappedText) write(ctx context.Context, queue *emit.Queue, dst io.Writer) error {
	const lastLineMargin = mappedPartSize / 8 // a part goes on to the end of a line
	err := queue.Run(ctx, dst, len(t.parts), mappedPartSize+lastLineMargin, func(_, i int, out *emit.Buffer) {
		part := t.parts[i]
		if len(part.keptSpans) == 1 { // the lines are adjacent already
			out.SetNoCopy(part.keptSpans[0].In(part.text))
			return
		}
		for _, span := range part.keptSpans {
			out.Append(span.In(part.text))
		}
	})
	return cmp.Or(t.file.CheckUnchanged(), err)
}
