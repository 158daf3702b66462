package runfile

import (
	"bufio"
	"fmt"
	"io"
	"iter"

	"github.com/smoothsort/smoothsort/codec"
)

// A File reads a file that a Writer has written. It is safe for concurrent use.
type File struct {
	io.ReaderAt
	Layout
	Number    int // the file's number in the job; files are numbered in input order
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

func (f *File) wrapError(err error) error {
	if _, wrapped := err.(*ReadError); wrapped || err == nil || err == io.EOF {
		return err
	}
	return &ReadError{f.Number, err}
}

// wrapTruncation is like wrapError, for a read that must not reach the end of the file. It reports EOF as
// corruption.
func (f *File) wrapTruncation(err error) error {
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		err = codec.ErrCorrupt
	}
	return f.wrapError(err)
}

// A decoder decompresses part of a file, and wraps any error in a ReadError.
type decoder struct {
	file *File
	run  *codec.Reader
}

func (d decoder) Read(p []byte) (int, error) {
	n, err := d.run.Read(p)
	return n, d.file.wrapError(err)
}

func (f *File) decode(s Extent) io.Reader {
	return decoder{f, codec.NewReader(io.NewSectionReader(f, s.Start, s.End-s.Start))}
}

// Trailer returns the text of a trailer.
func (f *File) Trailer(i int) io.Reader { return f.decode(f.Trailers[i]) }

// page returns the entries in a page of a run's index.
func (f *File) page(run Run, i int) ([]entry, error) {
	stored := make([]byte, run.Pages[i+1]-run.Pages[i])
	if n, err := f.ReadAt(stored, run.Pages[i]); n < len(stored) {
		return nil, f.wrapTruncation(err)
	}
	entries, err := parsePage(stored)
	return entries, f.wrapError(err)
}

// entries yields the index entries of all runs. If a page cannot be read, it yields the error and stops.
func (f *File) entries() iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		for _, run := range f.Runs {
			for i := range len(run.Pages) - 1 {
				entries, err := f.page(run, i)
				if err != nil {
					yield(entry{}, err)
					return
				}
				for _, e := range entries {
					if !yield(e, nil) {
						return
					}
				}
			}
		}
	}
}

// firstLine returns a segment's first line, without its delimiter. It reads the segment if the entry does not
// hold the line.
func (f *File) firstLine(e entry) ([]byte, error) {
	if e.firstLine != nil {
		return e.firstLine, nil
	}
	line, err := bufio.NewReader(f.decode(Extent{e.Start + prefixSize, e.End})).ReadBytes(f.Delimiter)
	if err != nil {
		return nil, f.wrapTruncation(err)
	}
	return line[:len(line)-1], nil
}
