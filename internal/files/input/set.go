// Package input opens a job's inputs and prepares them for the engine:
// decompressed, decoded, and without their headers.
package input

import (
	"bufio"
	"cmp"
	"io"
	"os"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/format/csv"
)

// Config says what is done to each input.
type Config struct {
	Delimiter    byte
	Decompress   bool
	Encoding     charset.Encoding // empty to leave bytes as they are
	Form         *charset.Form    // gets the inputs' form, if there is an Encoding
	Table        *csv.Table       // for CSV, which has header settings of its own
	Header       int
	HeaderPrefix string
	Warn         func(error)
	Progress     func(bytes int) // as read, before decompression
}

// A Set is a job's inputs. They are opened one at a time, and may then be read
// concurrently.
type Set struct {
	config  Config
	sources []io.Reader
	early   map[int]*Stream // opened by FirstHeader

	header     csv.Header
	headerName string
	advice     advice
}

// NewSet returns a Set of sources, none of which it has touched.
func NewSet(sources []io.Reader, config Config) *Set {
	return &Set{config: config, sources: sources, early: map[int]*Stream{}}
}

// Len returns the number of inputs.
func (s *Set) Len() int { return len(s.sources) }

// Header returns the first header that an opened input had.
func (s *Set) Header() []byte { return s.header.Text }

// FirstHeader returns the header and name of the first input that is not empty,
// or reports false if all are.
func (s *Set) FirstHeader() (header []byte, name string, found bool, err error) {
	for i := range s.sources {
		stream, err := s.Open(i)
		if err != nil {
			return nil, "", false, err
		}
		s.early[i] = stream
		if !stream.empty {
			return s.header.Text, stream.Name, true, nil
		}
		if err := stream.Close(); err != nil {
			return nil, "", false, err
		}
	}
	return nil, "", false, nil
}

// Close closes the inputs that were opened ahead of time and never asked for.
func (s *Set) Close() (err error) {
	for _, stream := range s.early {
		err = cmp.Or(err, stream.Close())
	}
	return err
}

// headSize is how much of an input is looked at to tell what it is.
const headSize = 4096

// Open opens input i. The caller must close the Stream.
func (s *Set) Open(i int) (*Stream, error) {
	if stream := s.early[i]; stream != nil {
		delete(s.early, i)
		return stream, nil
	}
	src := s.sources[i]
	stream := &Stream{Name: Name(src)}
	if f, ok := src.(*File); ok {
		file, err := f.open()
		if err != nil {
			return nil, err
		}
		src = file
		stream.closers = []func() error{file.Close}
	}
	stream.file, _ = src.(*os.File)
	stream.raw = bufio.NewReaderSize(&source{reader: src, name: stream.Name, progress: s.config.Progress}, headSize)
	if err := parallel.Guard(func() error { return s.prepare(stream) }); err != nil {
		return nil, cmp.Or(WrapError(stream.Name, err), stream.Close())
	}
	return stream, nil
}

func (s *Set) prepare(stream *Stream) (err error) {
	c := &s.config
	text := stream.raw
	warn := func(err error) { c.Warn(WrapError(stream.Name, err)) }
	head, err := peek(text)
	if len(head) == headSize && stream.file != nil {
		widenPipe(stream.file)
	}
	if format := compression(head); c.Decompress && format != nil && err == nil {
		if text, err = stream.decompress(format); err == nil {
			head, err = peek(text)
		}
	}
	if err != nil {
		return err
	}
	stream.empty = len(head) == 0
	stream.reader = text

	if c.Encoding == "" {
		stream.reader = s.advice.watch(text, head, c.Delimiter, warn)
	} else if stream.reader, err = c.Form.Decode(text, c.Encoding, warn); err != nil {
		return err
	} else if c.Table == nil && c.Delimiter == '\n' {
		stream.reader = c.Form.PlainLines(stream.reader)
	}

	var header csv.Header
	if c.Table != nil {
		stream.reader, header, err = c.Table.Open(stream.reader, warn)
	} else if c.Header > 0 || c.HeaderPrefix != "" {
		text = bufio.NewReaderSize(stream.reader, max(headSize, len(c.HeaderPrefix)))
		stream.reader = text
		header, err = readHeader(text, c)
	}
	stream.HeaderLines = header.Lines
	if err == nil && len(header.Text) > 0 {
		s.noteHeader(header, stream.Name)
	}
	return err
}

func peek(r *bufio.Reader) ([]byte, error) {
	head, err := r.Peek(headSize)
	if err == io.EOF {
		err = nil
	}
	return head, err
}
