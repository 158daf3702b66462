package input

import (
	"io"

	"github.com/smoothsort/smoothsort/internal/format"
)

// An Excerpt is a source that has some of a file's text, decompressed but not decoded.
type Excerpt struct {
	io.Reader
	format.Excerpt // whose Shown is up to date once its Stream is closed
	Label          string
	Whole          *File
}

// Name returns its label.
func (e *Excerpt) Name() string { return e.Label }

// resumeExcerpt gives a later excerpt the layers of its whole.
func (s *Set) resumeExcerpt(stream *Stream, e *Excerpt) error {
	config := s.config
	config.Workers = 1
	config.AmbiguousDates = nil
	whole, err := NewSet(s.ctx, []io.Reader{e.Whole}, config).Open(0)
	if err != nil {
		return err
	}
	if err := whole.Close(); err != nil {
		return err
	}
	return stream.Resume(&whole.Input)
}
