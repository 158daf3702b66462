package input

import (
	"context"
	"io"
	"os"
	"sync"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/internal/sys/pagecache"
)

// Preload has the system read so much of the input as follows a stream's place, in its own
// file and the next ones, for as long as the caller is busy with what came before. The caller
// must then call stop.
func (s *Set) Preload(ctx context.Context, stream *Stream, size int64) (stop func()) {
	const (
		minSize    = 1 << 20 // the system reads about so far ahead by itself
		spareFiles = 32      // so that we cannot take a descriptor that the caller needs
	)
	if size < minSize || !stream.source.regular {
		return func() {}
	}
	next := s.sources[stream.index+1:]
	if len(next) > 0 && limits.FreeFiles(spareFiles) < spareFiles {
		next = nil
	}
	ctx, cancel := context.WithCancel(ctx)
	p := &preloader{ctx: ctx, left: min(size, pagecache.ReadAheadLimit()), load: pagecache.Load}
	var done sync.WaitGroup
	done.Go(func() { p.run(stream.source.file, next) })
	return func() {
		cancel()
		done.Wait()
	}
}

type preloader struct {
	ctx  context.Context
	left int64
	load func(f *os.File, offset, size int64)
}

// run ends at the first input that is not a regular file. Errors are left for the real read.
func (p *preloader) run(current *os.File, next []io.Reader) {
	p.loadRest(current)
	for _, src := range next {
		file, byPath := src.(*File)
		if p.done() || !byPath || !isRegular(Stat(file)) {
			return
		}
		// It must not wait, even if the path has just become a FIFO.
		if f, err := os.OpenFile(file.Path, os.O_RDONLY|syscall.O_NONBLOCK, 0); err == nil {
			p.loadRest(f)
			f.Close()
		}
	}
}

func (p *preloader) done() bool { return p.left == 0 || p.ctx.Err() != nil }

func (p *preloader) loadRest(f *os.File) {
	const stepSize = 4 << 20 // between looks at the context
	offset, err := f.Seek(0, io.SeekCurrent)
	if err != nil {
		return
	}
	info, err := f.Stat()
	for err == nil && offset < info.Size() && !p.done() {
		size := min(info.Size()-offset, p.left, stepSize)
		p.load(f, offset, size)
		offset += size
		p.left -= size
	}
}
