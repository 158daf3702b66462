package slice

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// An OpenSlice is a Slice that has been opened for reading. It holds at most two files open, because only its
// first and last pieces can be excerpts, and whole inputs are opened when they are read.
type OpenSlice struct {
	Sources []io.Reader
	options job.Options
	closers []io.Closer
}

// Open opens the slice. The result's Sources are the inputs for a job that sorts it.
func (s Slice) Open(inputs []Input, options job.Options) (*OpenSlice, error) {
	r := &OpenSlice{options: options}
	for _, piece := range s.Pieces {
		in := inputs[piece.Input]
		var source io.Reader = in.File()
		if !piece.isWholeInput(in) {
			var err error
			if source, err = r.excerpt(in, piece); err != nil {
				r.Close()
				return nil, err
			}
		}
		r.Sources = append(r.Sources, source)
	}
	return r, nil
}

// Close closes the files. It ignores errors, since they were only read.
func (r *OpenSlice) Close() {
	for _, c := range slices.Backward(r.closers) {
		_ = c.Close()
	}
}

func (r *OpenSlice) excerpt(in Input, piece Piece) (io.Reader, error) {
	file, err := os.Open(in.Path)
	if err != nil {
		return nil, fault.File("open failed", in.Path, err)
	}
	r.closers = append(r.closers, file)
	text := func(start, end int64, workers int) io.Reader {
		section := io.NewSectionReader(file, start, end-start)
		if !piece.Compressed || start == end {
			return section
		}
		blocks, err := compression.OpenBlocks(section, end == in.Size, workers, r.options.Memory)
		r.closers = append(r.closers, blocks)
		if err != nil {
			return lineio.ErrReader(err)
		}
		return blocks
	}

	start, end := piece.From, piece.To
	e := &input.Excerpt{
		Reader:  io.MultiReader(text(start.Offset, end.Offset, r.options.Parallel), io.LimitReader(text(end.Offset, in.Size, 1), end.Skip)),
		Excerpt: format.Excerpt{StartsMidInput: start.Offset > 0, EndsMidInput: end.Offset < in.Size, Inferred: piece.Inferred},
		Label:   in.Path,
		Whole:   in.File(),
	}
	if e.StartsMidInput { // no task knows how many lines came before its own
		e.Label = fmt.Sprintf("%s (from byte %d)", in.Path, start.Offset)
	}
	if _, err := io.CopyN(io.Discard, e, start.Skip); err != nil {
		return nil, fault.Read(in.Path, err)
	}
	return e, nil
}

// Outcome returns what sorting the slice has revealed about its cuts. err is the error with which the sort
// ended, or nil.
func (r *OpenSlice) Outcome(err error) Outcome {
	o := Outcome{Failed: err != nil && !errors.Is(err, input.ErrAmbiguousDates)}
	o.SplitError, _ = errors.AsType[format.SplitError](err)
	if len(r.Sources) > 0 {
		o.First = inferredFrom(r.Sources[0])
		o.Last = inferredFrom(r.Sources[len(r.Sources)-1])
	}
	return o
}

func inferredFrom(source io.Reader) format.Inferred {
	if e, ok := source.(*input.Excerpt); ok {
		return e.Inferred
	}
	return format.Inferred{}
}
