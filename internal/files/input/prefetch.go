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

// Decompressing one gzip stream can keep only one core busy. So once an input turns out to be
// compressed, the files that follow it are prefetched: they are decompressed in parallel, into
// memory. The other layers are not applied until the job reaches the input, usually by calling
// Set.Open, so headers, warnings and errors still come in the order of the inputs.

// A prefetcher holds the inputs that are being decompressed in the background.
type prefetcher struct {
	pipeline       *parallel.Pipeline[prefetchedInput]
	next           int   // the index of the first input that has not been started
	memory         int64 // the budget for all prefetched inputs together
	memoryPerInput int64 // the limit on the buffered text of one input
}

// A prefetchedInput is the result of Set.prefetch. If the input is compressed and its decompressor
// fits in memory, the stream already has the first layer.
type prefetchedInput struct {
	index  int
	stream *Stream // nil if the input has not been opened
}

// prefetchAfter starts to prefetch as many of the inputs after i as the pipeline has room for. It
// creates the prefetcher if there is none, provided that there are workers and descriptors to
// spare.
func (s *Set) prefetchAfter(i int) {
	const otherFiles = 32
	if s.prefetcher == nil {
		workers := s.config.Workers()
		files := workers + otherFiles
		if s.config.PrefetchMemory == nil || workers < 2 || i+1 == s.Len() || limits.FreeFiles(files) < files {
			return
		}
		s.prefetcher = &prefetcher{pipeline: parallel.NewPipeline[prefetchedInput](workers), next: i + 1, memory: s.config.PrefetchMemory()}
		// Only a third of the memory is for text, because as much again may await the garbage
		// collector, and the decompressors need some too.
		s.prefetcher.memoryPerInput = s.prefetcher.memory / 3 / int64(s.prefetcher.pipeline.Cap()+1)
	}
	for p := s.prefetcher; p.next < s.Len() && p.pipeline.FreePart() != nil; p.next++ {
		*p.pipeline.FreePart() = prefetchedInput{index: p.next}
		p.pipeline.Start(s.prefetch)
	}
}

// prefetch opens an input if it is a regular file that is small enough to have a chance of fitting.
// If the file is compressed, prefetch then decompresses its start into memory.
func (s *Set) prefetch(item *prefetchedInput) error {
	info := Stat(s.sources[item.index])
	_, byPath := s.sources[item.index].(*File)
	if !byPath || !isRegular(info) || info.Size() > s.prefetcher.memoryPerInput/2 {
		return nil
	}
	src, err := s.openSource(s.sources[item.index])
	if err != nil {
		return nil // the error will recur in Open
	}
	stream := s.newStream(src)
	item.stream = stream
	if memory := compression.Memory(stream.raw); memory == 0 || memory > s.prefetcher.memoryPerInput {
		return nil
	}
	stream.Workers = oneWorker
	stream.layersApplied = 1
	if err := s.config.Layers[0].Open(&stream.Input); err != nil {
		stream.Reader = lineio.ErrReader(err)
	}
	stream.Workers = s.config.Workers
	stream.Reader = bufferStart(s.ctx, stream.Reader, s.prefetcher.memoryPerInput)
	return nil
}

func oneWorker() int { return 1 }

// bufferStart reads about limit bytes of src into memory, and returns a reader of all of src.
func bufferStart(ctx context.Context, src io.Reader, limit int64) io.Reader {
	const chunkSize = 128 << 10
	var chunks []io.Reader // MultiReader releases each chunk once it has been read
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

// takePrefetched waits for the prefetch of input i and returns its stream. It returns nil if the
// prefetcher has not opened that input.
func (s *Set) takePrefetched(i int) (*Stream, error) {
	if s.prefetcher == nil || i >= s.prefetcher.next {
		return nil, nil
	}
	item, err := s.prefetcher.pipeline.Next()
	if err != nil && item.stream != nil {
		_ = item.stream.Close() // err takes precedence
	}
	return item.stream, err
}

func (p *prefetcher) close() (err error) {
	for p != nil && p.pipeline.Len() > 0 {
		item, _ := p.pipeline.Next()
		if item.stream != nil {
			err = cmp.Or(err, item.stream.Close())
		}
	}
	return err
}
