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

// A Stream is an open input. The errors that it returns include the input's name.
type Stream struct {
	format.Input
	index          int // in its Set
	layersApplied  int // how many layers the prefetcher has added
	source         *source
	raw            *format.Lookahead // the source, before any layer
	returnedByOpen bool

	countedSize  int64 // how much CountText has added to the Set's TextSize
	readsRawFile bool  // the caller reads the file that RawFile returned
}

func (s *Stream) Read(p []byte) (int, error) {
	n, err := s.Reader.Read(p)
	if err != nil && err != io.EOF {
		err = WrapError(s.Name, err)
	}
	return n, err
}

// Deposits implements lineio.Depositor. It reports whether the last layer's workers can copy the
// lines to their destination themselves.
func (s *Stream) Deposits() bool {
	d, ok := s.Reader.(lineio.Depositor)
	return ok && d.Deposits()
}

// Deposit implements lineio.Depositor by calling the last layer.
func (s *Stream) Deposit(sink lineio.Sink) error {
	err := s.Reader.(lineio.Depositor).Deposit(sink)
	if err != nil && err != io.EOF {
		err = WrapError(s.Name, err)
	}
	return err
}

// Stalled implements lineio.StallReporter. It reports whether a read of the raw input would
// probably wait, and ignores any text that the layers have buffered.
func (s *Stream) Stalled() bool { return s.source.stalled() }

// Size returns the size of a regular file before any decompression, and 0 for any other input.
func (s *Stream) Size() int64 { return s.source.size() }

// Consumed returns how much of the input has been read, before any decompression.
func (s *Stream) Consumed() int64 { return s.source.total }

// Borrowed implements lineio.MemoryBorrower. It returns the memory that the layers use, not
// counting small buffers.
func (s *Stream) Borrowed() int64 { return s.Memory + s.Pruner.Memory() }

// RawFile returns the input's own file, positioned at the first unread byte, if it is a large
// regular file that needs no conversion. Otherwise it returns nil. A caller that gets the file must
// read it in place of s, call Advance, and add the input's name to any error.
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

// Advance records that the caller has read the given number of bytes from the file of RawFile.
func (s *Stream) Advance(bytes int) { s.source.advance(int64(bytes)) }

// CountText brings the Set's TextSize up to date with what has been read of this input.
func (s *Stream) CountText() {
	size := s.source.total
	if s.Compression != "" {
		size = s.DecompressedSize
	} else if s.readsRawFile {
		offset, _ := s.source.file.Seek(0, io.SeekCurrent) // the same call succeeded in RawFile
		size = offset - s.source.start
	}
	s.source.set.textSize.Add(size - s.countedSize)
	s.countedSize = size
}

// Close closes what Open opened. It may be called more than once.
func (s *Stream) Close() error { return fault.File("close failed", s.Name, s.Input.Close()) }

// WrapError prefixes err with an input's name, unless err is a *fault.Error, which has a name
// already.
func WrapError(name string, err error) error {
	if _, hasName := errors.AsType[*fault.Error](err); hasName {
		return err
	}
	return fault.Wrap(err, func(q quote.Style) string { return q.File(name) + ": " + err.Error() })
}
