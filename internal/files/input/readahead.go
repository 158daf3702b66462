package input

import (
	"context"
	"sync"
	"time"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// While a run is sorted and spilled, nothing would read from a pipe, and its writer would have to wait. The times of the
// two programs would then add up. So during each spill a goroutine goes on reading the pipe, into a buffer that the
// following reads empty first.

// A readAhead holds what has been read from a pipe during a spill.
type readAhead struct {
	buffer   []byte    // from mem.Map; nil until reading ahead has been found worthwhile
	unread   []byte    // the part of buffer that Read has not yet returned
	runStart time.Time // when the reading of the current run started
	err      error     // what follows unread, such as io.EOF; nil if the pipe can be read further
}

func (a *readAhead) hasResult() bool { return len(a.unread) > 0 || a.err != nil }

func (a *readAhead) Read(p []byte) (int, error) {
	if len(a.unread) == 0 {
		return 0, a.err
	}
	n := copy(p, a.unread)
	a.unread = a.unread[n:]
	return n, nil
}

// canReadAhead reports whether the stream comes from a pipe that can be read without blocking. A compressed pipe is
// left alone, since its decompressor may be reading it from another goroutine.
func (s *Stream) canReadAhead() bool {
	return canPoll && s.source.file != nil && isFIFO(s.source.info) && s.Compression == ""
}

// readAheadDuringSpill reads the stream's pipe until stop is called or the buffer is full. runSize is the size of the run
// that is being spilled.
//
// Nothing is read until there is a buffer, and there is none at first, because the first run has taken all of the memory
// budget. The function stop makes the buffer if reading the run took longer than spilling it. It also adds the buffer's
// size to s.Memory, so that later runs leave room for it. If spilling took longer, the cores are busy anyway, and a buffer
// would only cost a copy and make the runs shorter.
func (s *Stream) readAheadDuringSpill(ctx context.Context, runSize int64) (stop func()) {
	// The buffer holds a quarter of a run. With many cores, that is about what a fast program can send during a spill.
	const runDivisor = 4
	a := &s.source.ahead
	if a.buffer == nil {
		spillStart := time.Now()
		return func() {
			if spillStart.Sub(a.runStart) > time.Since(spillStart) {
				a.buffer, _ = mem.Map(int(runSize / runDivisor)) // without the memory, the pipe is not read ahead
				s.Memory += int64(len(a.buffer))
			}
			a.runStart = time.Now()
		}
	}
	ctx, cancel := context.WithCancel(ctx)
	var done sync.WaitGroup
	done.Go(func() { s.source.fillReadAhead(ctx) })
	return func() {
		cancel()
		done.Wait()
	}
}

// fillReadAhead reads the pipe into the buffer until that is full or ctx is cancelled. It sleeps instead of blocking in a
// read, so that it notices the cancellation, and so that the runtime can give its processor to a worker at once.
func (s *source) fillReadAhead(ctx context.Context) {
	const pause = 200 * time.Microsecond // a pipe's buffer takes longer than this to fill
	stopYields := parallel.RequestYields()
	defer stopYields()
	a := &s.ahead
	a.unread = a.buffer[:copy(a.buffer, a.unread)]
	for len(a.unread) < len(a.buffer) && a.err == nil && s.err == nil && ctx.Err() == nil {
		if !readable(s.file) {
			time.Sleep(pause)
			continue
		}
		var n int
		n, a.err = lineio.Read(s.reader, a.buffer[len(a.unread):])
		a.unread = a.buffer[:len(a.unread)+n]
	}
}
