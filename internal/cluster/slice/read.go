package slice

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// A Reading is an open Slice. Only its first and last pieces can be excerpts, which
// hold files open.
type Reading struct {
	Sources []io.Reader
	options job.Options
	closers []io.Closer
}

// Open returns the sources of a job that sorts the slice.
func (s Slice) Open(ctx context.Context, inputs []Input, options job.Options) (*Reading, error) {
	r := &Reading{options: options}
	for _, piece := range s.Pieces {
		in := inputs[piece.Input]
		var source io.Reader = &input.File{Path: in.Path, Alias: in.Alias}
		if piece.End-piece.Start < in.Size {
			var err error
			if source, err = r.excerpt(ctx, in, piece); err != nil {
				r.Close()
				return nil, err
			}
		}
		r.Sources = append(r.Sources, source)
	}
	return r, nil
}

// Close closes the files, which have only been read.
func (r *Reading) Close() {
	for _, c := range slices.Backward(r.closers) {
		_ = c.Close()
	}
}

func (r *Reading) excerpt(ctx context.Context, in Input, piece Piece) (io.Reader, error) {
	header, _, err := job.ReadHeader(ctx, job.File(in.Path), r.options)
	if err != nil {
		return nil, err
	}
	file, err := os.Open(in.Path)
	if err != nil {
		return nil, fault.File("open failed", in.Path, err)
	}
	r.closers = append(r.closers, file)
	text := func(start, end int64, workers int) io.Reader {
		section := io.NewSectionReader(file, start, end-start)
		if !piece.BGZF || start == end {
			return section
		}
		blocks, err := compression.OpenBlocks(section, end == in.Size, workers, r.options.Memory)
		r.closers = append(r.closers, blocks)
		if err != nil {
			return lineio.Failing(err)
		}
		return blocks
	}

	e := &input.Excerpt{Label: in.Path, Header: header}
	body := bufio.NewReader(text(piece.Start, piece.End, r.options.Parallel))
	spec := order.Spec{ZeroTerminated: r.options.ZeroTerminated}
	delimiter := spec.Delimiter()
	rest := &lineReader{src: bufio.NewReader(text(piece.End, in.Size, 1)), delimiter: delimiter}
	e.Reader = io.MultiReader(body, lineio.NewFilter(rest.next))
	if piece.Start == 0 {
		_, err = body.Discard(len(header.Text))
	} else {
		// No task knows how many lines came before its own.
		e.Label = fmt.Sprintf("%s (from byte %d)", in.Path, piece.Start)
		e.Header.Lines = 0
		earlier := &lineReader{src: body, delimiter: delimiter}
		_, err = io.Copy(io.Discard, lineio.NewFilter(earlier.next))
		if !earlier.ended { // all is part of a line that began before
			e.Reader = body
		}
	}
	if err != nil {
		return nil, fault.Read(in.Path, err)
	}
	return e, nil
}

// A lineReader reads to the end of one line, however long.
type lineReader struct {
	src       *bufio.Reader
	delimiter byte
	ended     bool // by a delimiter
}

func (l *lineReader) next(dst []byte) ([]byte, error) {
	part, err := l.src.ReadSlice(l.delimiter)
	switch err {
	case nil:
		l.ended = true
		err = io.EOF
	case bufio.ErrBufferFull:
		err = nil
	}
	return append(dst, part...), err
}
