package input

import (
	"bytes"
	"cmp"
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// One gzip stream can keep only one core busy. So once an input has proved compressed,
// the files that follow it are decompressed side by side, into memory. That is all that
// happens ahead of their turn: headers, warnings and errors still come in order.

// A lookahead is the inputs that are being decompressed.
type lookahead struct {
	pipeline *parallel.Pipeline[unpacked]
	next     int   // the first input that has not been started
	memory   int64 // for all of them
	each     int64 // the most text for one
}

// An unpacked is an input that is open, and may have passed the first layer.
type unpacked struct {
	index  int
	stream *Stream // nil if it is left for its turn
}

// lookAhead starts on the inputs after i, which is compressed.
func (s *Set) lookAhead(i int) {
	const otherFiles = 32
	if s.ahead == nil {
		files := s.config.Workers + otherFiles
		if s.config.PrefetchMemory == nil || s.config.Workers < 2 || i+1 == s.Len() || limits.FreeFiles(files) < files {
			return
		}
		s.ahead = &lookahead{pipeline: parallel.NewPipeline[unpacked](s.config.Workers), next: i + 1, memory: s.config.PrefetchMemory()}
		// As much again may await the garbage collector, and the decoder needs some.
		s.ahead.each = s.ahead.memory / 3 / int64(s.ahead.pipeline.Cap()+1)
	}
	for a := s.ahead; a.next < s.Len() && a.pipeline.FreePart() != nil; a.next++ {
		*a.pipeline.FreePart() = unpacked{index: a.next}
		a.pipeline.Start(s.unpack)
	}
}

// unpack leaves to its turn an input that is not a compressed file which may fit.
func (s *Set) unpack(u *unpacked) error {
	info := Stat(s.sources[u.index])
	_, lazy := s.sources[u.index].(*File)
	if !lazy || !isRegular(info) || info.Size() > s.ahead.each/2 {
		return nil
	}
	src, err := s.openSource(s.sources[u.index])
	if err != nil {
		return nil // which its turn meets again
	}
	stream := s.newStream(src)
	u.stream = stream
	if memory := compression.Memory(stream.raw); memory == 0 || memory > s.ahead.each {
		return nil
	}
	stream.Workers = 1
	stream.layersDone = 1
	if err := s.config.Layers[0].Open(&stream.Input); err != nil {
		stream.Reader = lineio.ErrReader(err)
	}
	stream.Workers = s.config.Workers
	stream.Reader = readAhead(s.ctx, stream.Reader, s.ahead.each)
	return nil
}

// readAhead reads about so much of src, and returns a reader of all of it.
func readAhead(ctx context.Context, src io.Reader, most int64) io.Reader {
	const chunkSize = 128 << 10
	var chunks []io.Reader // each of which MultiReader lets go of once it is read
	for read := int64(0); read < most; read += chunkSize {
		chunk := mem.Grow(nil, chunkSize)[:chunkSize]
		n, err := lineio.Fill(ctx, src, chunk)
		chunks = append(chunks, bytes.NewReader(chunk[:n]))
		if err != nil {
			src = lineio.ErrReader(err)
			break
		}
	}
	return io.MultiReader(append(chunks, src)...)
}

// takeUnpacked returns input i if it has been started ahead of its turn, or else nil.
func (s *Set) takeUnpacked(i int) (*Stream, error) {
	if s.ahead == nil || i >= s.ahead.next {
		return nil, nil
	}
	u, err := s.ahead.pipeline.Next()
	if err != nil && u.stream != nil {
		_ = u.stream.Close() // there is an error already
	}
	return u.stream, err
}

func (a *lookahead) close() (err error) {
	for a != nil && a.pipeline.Len() > 0 {
		if u, _ := a.pipeline.Next(); u.stream != nil {
			err = cmp.Or(err, u.stream.Close())
		}
	}
	return err
}
