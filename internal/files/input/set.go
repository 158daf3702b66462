// Package input opens a job's inputs, and sends each down the chain of layers.
package input

import (
	"bufio"
	"cmp"
	"io"
	"os"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/format"
)

// Config says what is done to each input.
type Config struct {
	Layers      []format.Layer
	LayerMemory int64 // about what they need for an input, other than to decompress it
	Frame       *format.Frame
	Warn        func(error)
	Progress    func(bytes int) // as read, before decompression
}

// A Set is a job's inputs. They are opened one at a time, and may then be read
// concurrently.
type Set struct {
	config  Config
	sources []io.Reader
	early   map[int]*Stream // opened by Preview
}

// NewSet returns a Set of sources, none of which it has touched.
func NewSet(sources []io.Reader, config Config) *Set {
	return &Set{config: config, sources: sources, early: map[int]*Stream{}}
}

// Len returns the number of inputs.
func (s *Set) Len() int { return len(s.sources) }

// Preview opens input i ahead of its turn, so that the layers see its header.
func (s *Set) Preview(i int) error {
	stream, err := s.Open(i)
	if err != nil {
		return err
	}
	s.early[i] = stream
	if stream.exhausted() { // any number of empty inputs may come first
		return stream.Close()
	}
	return nil
}

// Close closes the inputs that were previewed and never asked for.
func (s *Set) Close() (err error) {
	for _, stream := range s.early {
		err = cmp.Or(err, stream.Close())
	}
	return err
}

// Open opens input i. The caller must close the Stream.
func (s *Set) Open(i int) (*Stream, error) {
	if stream := s.early[i]; stream != nil {
		delete(s.early, i)
		return stream, nil
	}
	stream, err := s.openSource(s.sources[i])
	if err != nil {
		return nil, err
	}
	if err := parallel.Guard(func() error { return s.addLayers(stream) }); err != nil {
		return nil, cmp.Or(WrapError(stream.Name, err), stream.Close())
	}
	return stream, nil
}

func (s *Set) openSource(src io.Reader) (*Stream, error) {
	name := Name(src)
	stream := &Stream{Input: format.Input{Name: name, Frame: s.config.Frame}}
	stream.Warn = func(err error) { s.config.Warn(WrapError(name, err)) }
	if f, ok := src.(*File); ok {
		file, err := f.open()
		if err != nil {
			return nil, err
		}
		src = file
		stream.OnClose(file.Close)
	}
	stream.file, _ = src.(*os.File)
	stream.Reader = &source{reader: src, name: name, progress: s.config.Progress}
	stream.raw = stream.Buffer(0)
	return stream, nil
}

func (s *Set) addLayers(stream *Stream) error {
	if _, err := stream.raw.Peek(1); err != nil && err != io.EOF {
		return err
	}
	if stream.raw.Buffered() == format.HeadSize && stream.file != nil {
		widenPipe(stream.file)
	}
	for _, layer := range s.config.Layers {
		if err := layer.Open(&stream.Input); err != nil {
			return err
		}
	}
	return nil
}

// Memory returns about what input i needs while it is open. It may take a look
// at a regular file.
func (s *Set) Memory(i int) int64 {
	memory := 2*format.HeadSize + s.config.LayerMemory
	f, lazy := s.sources[i].(*File)
	if !lazy {
		return memory
	}
	if info := Stat(f); info == nil || !info.Mode().IsRegular() {
		return memory
	}
	file, err := f.open()
	if err != nil {
		return memory // the error is reported when it is opened for good
	}
	defer file.Close()
	return memory + compression.Memory(bufio.NewReaderSize(file, 64))
}
