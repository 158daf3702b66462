package runfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
)

// A File is one that a Writer has made. It may be read concurrently.
type File struct {
	io.ReaderAt
	Layout
	Number    int // among the job's, which are in the order of the input
	Delimiter byte
}

// A ReadError says which file could not be read.
type ReadError struct {
	Number int
	Err    error
}

func (e *ReadError) Error() string {
	return fmt.Sprintf("cannot read the runs of sort task %d: %v", e.Number, e.Err)
}

func (e *ReadError) Unwrap() error { return e.Err }

func (f *File) explain(err error) error {
	if err == nil || err == io.EOF {
		return err
	}
	return &ReadError{f.Number, err}
}

// offset returns where a segment starts, or for the one after the last, where that ends.
func (f *File) offset(segment int64) (int64, error) {
	if segment == f.Runs[len(f.Runs)-1].End {
		return f.Margins[0].Start, nil
	}
	var entry [entrySize]byte
	if n, err := f.ReadAt(entry[:], f.Index+segment*entrySize); n < entrySize {
		return 0, &ReadError{f.Number, err}
	}
	offset := int64(binary.LittleEndian.Uint64(entry[:]))
	if binary.LittleEndian.Uint32(entry[8:]) != entrySum(offset, segment) {
		return 0, f.explain(codec.ErrCorrupt)
	}
	return offset, nil
}

// A decoder reads the text of some bytes of a file.
type decoder struct {
	file *File
	run  *codec.Reader
}

func (d decoder) Read(p []byte) (int, error) {
	n, err := d.run.Read(p)
	return n, d.file.explain(err)
}

func (f *File) decode(s Span) io.Reader {
	return decoder{f, codec.NewReader(io.NewSectionReader(f, s.Start, s.End-s.Start))}
}

// Margin returns the text of a margin.
func (f *File) Margin(i int) io.Reader { return f.decode(f.Margins[i]) }

func (f *File) openSegment(segment int64) io.Reader {
	start, err := f.offset(segment)
	if err != nil {
		return lineio.Failing(err)
	}
	end, err := f.offset(segment + 1)
	if err != nil {
		return lineio.Failing(err)
	}
	return f.decode(Span{start + prefixSize, end})
}

// firstLine returns a segment's first line, without its end.
func (f *File) firstLine(segment int64) ([]byte, error) {
	line, err := bufio.NewReaderSize(f.openSegment(segment), 512).ReadBytes(f.Delimiter)
	if err == io.EOF {
		err = f.explain(codec.ErrCorrupt)
	}
	return bytes.TrimSuffix(line, []byte{f.Delimiter}), err
}

// A place lies between two lines of a run.
type place struct {
	segment int64
	offset  int64 // in its text
}

// A stretch reads the lines between two places.
type stretch struct {
	file     *File
	from, to place
	text     io.Reader // of segment from, or nil
}

func (s *stretch) Read(p []byte) (int, error) {
	for {
		if s.text == nil {
			if err := s.open(); err != nil {
				return 0, err
			}
		}
		n, err := s.text.Read(p)
		if err != io.EOF {
			return n, err
		}
		s.text = nil
		s.from = place{segment: s.from.segment + 1}
		if n > 0 {
			return n, nil
		}
	}
}

func (s *stretch) open() error {
	if s.from == s.to || s.from.segment > s.to.segment {
		return io.EOF
	}
	s.text = s.file.openSegment(s.from.segment)
	if s.from.segment == s.to.segment {
		s.text = io.LimitReader(s.text, s.to.offset)
	}
	_, err := io.CopyN(io.Discard, s.text, s.from.offset)
	return err
}
