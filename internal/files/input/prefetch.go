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

// A prefetcher is the inputs that are being decompressed.
type prefetcher struct {
	pipeline       *parallel.Pipeline[prefetchedInput]
	next           int   // the first input that has not been started
	memory         int64 // for all of them
	memoryPerInput int64 // the most text for one
}

// An prefetchedInput is an input that is open, and may have passed the first layer.
type prefetchedInput struct {
	index  int
	stream *Stream // nil if it is left for its turn
}

// prefetchAfter starts on the inputs after i, which is compressed.
func (s *Set) prefetchAfter(i int) {
	const otherFiles = 32
	if s.prefetcher == nil {
		files := s.config.Workers + otherFiles
		if s.config.PrefetchMemory == nil || s.config.Workers < 2 || i+1 == s.Len() || limits.FreeFiles(files) < files {
			return
		}
		s.prefetcher = &prefetcher{pipeline: parallel.NewPipeline[prefetchedInput](s.config.Workers), next: i + 1, memory: s.config.PrefetchMemory()}
		// As much again may await the garbage collector, and the decoder needs some.
		s.prefetcher.memoryPerInput = s.prefetcher.memory / 3 / int64(s.prefetcher.pipeline.Cap()+1)
	}
	for p := s.prefetcher; p.next < s.Len() && p.pipeline.FreePart() != nil; p.next++ {
		*p.pipeline.FreePart() = prefetchedInput{index: p.next}
		p.pipeline.Start(s.prefetch)
	}
}

// prefetch leaves to its turn an input that is not a compressed file which may fit.
func (s *Set) prefetch(item *prefetchedInput) error {
	info := Stat(s.sources[item.index])
	_, byPath := s.sources[item.index].(*File)
	if !byPath || !isRegular(info) || info.Size() > s.prefetcher.memoryPerInput/2 {
		return nil
	}
	src, err := s.openSource(s.sources[item.index])
	if err != nil {
		return nil // which its turn meets again
	}
	stream := s.newStream(src)
	item.stream = stream
	if memory := compression.Memory(stream.raw); memory == 0 || memory > s.prefetcher.memoryPerInput {
		return nil
	}
	stream.Workers = 1
	stream.layersApplied = 1
	if err := s.config.Layers[0].Open(&stream.Input); err != nil {
		stream.Reader = lineio.ErrReader(err)
	}
	stream.Workers = s.config.Workers
	stream.Reader = bufferStart(s.ctx, stream.Reader, s.prefetcher.memoryPerInput)
	return nil
}

// bufferStart reads about so much of src, and returns a reader of all of it.
func bufferStart(ctx context.Context, src io.Reader, limit int64) io.Reader {
	const chunkSize = 128 << 10
	var chunks []io.Reader // each of which MultiReader lets go of once it is read
	for read := int64(0); read < limit; read += chunkSize {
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

// takePrefetched returns input i if it has been started ahead of its turn, or else nil.
func (s *Set) takePrefetched(i int) (*Stream, error) {
	if s.prefetcher == nil || i >= s.prefetcher.next {
		return nil, nil
	}
	item, err := s.prefetcher.pipeline.Next()
	if err != nil && item.stream != nil {
		_ = item.stream.Close() // there is an error already
	}
	return item.stream, err
}

func (p *prefetcher) close() (err error) {
	for p != nil && p.pipeline.Len() > 0 {
		if item, _ := p.pipeline.Next(); item.stream != nil {
			err = cmp.Or(err, item.stream.Close())
		}
	}
	return err
}
