package input

import (
	"io"

	"github.com/smoothsort/smoothsort/internal/format"
)

// An Excerpt is an input that consists of a part of a file's text, decompressed but not decoded.
type Excerpt struct {
	io.Reader
	format.Excerpt // its Inferred field is updated when the Stream is closed
	Label          string
	Whole          *File
}

// Name returns e.Label.
func (e *Excerpt) Name() string { return e.Label }

// resumeExcerpt adds the layers to the stream of an excerpt that starts in the middle of its file.
// It first opens the whole file, so that the layers see the header and detect the dialect.
func (s *Set) resumeExcerpt(stream *Stream, e *Excerpt) error {
	config := s.config
	config.Workers = oneWorker
	config.DateOrderError = nil
	whole, err := NewSet(s.ctx, []io.Reader{e.Whole}, config).Open(0)
	if err != nil {
		return err
	}
	if err := whole.Close(); err != nil {
		return err
	}
	return stream.Resume(&whole.Input)
}
