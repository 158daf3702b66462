package input

import (
	"errors"
	"io"
	"os"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// A Stream is an open input. Its errors name it.
type Stream struct {
	format.Input
	index          int // in its Set
	layersApplied  int // ahead of its turn
	source         *source
	raw            *format.Lookahead // the source, before any layer
	returnedByOpen bool              // Set.Open has returned it

	countedSize  int64 // how much CountText has added to the Set
	readsRawFile bool  // the caller of Bare reads the file
}

func (s *Stream) Read(p []byte) (int, error) {
	n, err := s.Reader.Read(p)
	if err != nil && err != io.EOF {
		err = WrapError(s.Name, err)
	}
	return n, err
}

// Deposits and Deposit make a Stream a lineio.Depositor.
func (s *Stream) Deposits() bool {
	d, ok := s.Reader.(lineio.Depositor)
	return ok && d.Deposits()
}

// Deposit passes on to the last layer.
func (s *Stream) Deposit(sink lineio.Sink) error {
	err := s.Reader.(lineio.Depositor).Deposit(sink)
	if err != nil && err != io.EOF {
		err = WrapError(s.Name, err)
	}
	return err
}

// Stalled reports whether the input has run dry for now.
func (s *Stream) Stalled() bool { return s.source.stalled() }

// Size returns that of the input, before any decompression, if it is a regular file.
func (s *Stream) Size() int64 { return s.source.size() }

// Consumed returns how much of the input has been read, before any decompression.
func (s *Stream) Consumed() int64 { return s.source.total }

// Borrowed returns the memory that the layers have taken, beyond small buffers.
func (s *Stream) Borrowed() int64 { return s.Memory }

// RawFile returns the input's own file, positioned at the first unread byte, if it
// is a large regular file that needs no conversion. The caller then reads that in
// place of s, calls Advance, and sees to naming errors.
func (s *Stream) RawFile() *os.File {
	const minSize = 16 * format.HeadSize
	if s.Reader != s.raw || s.source.size() < minSize {
		return nil
	}
	text, ok := s.raw.FileText()
	if !ok || text.Resume(text.Offset, 0) != nil { // the next read returns any error again
		return nil
	}
	s.readsRawFile = true
	return s.source.file
}

// Advance reports that the given number of bytes have been read from the file that Bare returned.
func (s *Stream) Advance(bytes int) { s.source.advance(int64(bytes)) }

// CountText brings the Set's TextSize up to date with what has been read of this input.
func (s *Stream) CountText() {
	size := s.source.total
	if s.Compression != "" {
		size = s.DecompressedSize
	} else if s.readsRawFile {
		offset, _ := s.source.file.Seek(0, io.SeekCurrent) // which has worked before
		size = offset - s.source.start
	}
	s.source.set.textSize.Add(size - s.countedSize)
	s.countedSize = size
}

// Close closes what Open opened. It may be called more than once.
func (s *Stream) Close() error {
	if err := s.Input.Close(); err != nil {
		return fault.File("close failed", s.Name, err)
	}
	return nil
}

// WrapError puts an input's name before a problem with its contents.
func WrapError(name string, err error) error {
	if _, hasName := errors.AsType[*fault.Error](err); hasName {
		return err
	}
	return fault.Wrap(err, func(q quote.Style) string { return q.File(name) + ": " + err.Error() })
}
