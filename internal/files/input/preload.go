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

// Preload asks the system to load the next size bytes of input into the page cache, while the
// caller works on the text that it has already read. It starts at the stream's current offset, and
// continues into the following files. A pipe is read into a buffer instead (see readahead.go). The
// caller must call stop before it reads on.
func (s *Set) Preload(ctx context.Context, stream *Stream, size int64) (stop func()) {
	const (
		minSize    = 1 << 20 // the system reads about this far ahead by itself
		spareFiles = 32      // must be free, so that we never take a descriptor that the caller needs
	)
	if size >= minSize && stream.canReadAhead() {
		return stream.readAheadDuringSpill(ctx, size)
	}
	if size < minSize || !isRegular(stream.source.info) {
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

// run loads the rest of current and then the next inputs, and stops at the first that is not a
// regular file. It ignores errors, which the real read will report.
func (p *preloader) run(current *os.File, next []io.Reader) {
	p.loadRest(current)
	for _, src := range next {
		file, byPath := src.(*File)
		if p.done() || !byPath || !isRegular(Stat(file)) {
			return
		}
		// O_NONBLOCK keeps the open from waiting if the path has just become a FIFO.
		if f, err := os.OpenFile(file.Path, os.O_RDONLY|syscall.O_NONBLOCK, 0); err == nil {
			p.loadRest(f)
			f.Close()
		}
	}
}

func (p *preloader) done() bool { return p.left == 0 || p.ctx.Err() != nil }

func (p *preloader) loadRest(f *os.File) {
	const stepSize = 4 << 20 // how much is loaded between checks for cancellation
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
