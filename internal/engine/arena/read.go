package arena

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

const (
	// SlabSize is how many bytes one worker reads and scans at a time. It fits
	// a core's cache.
	SlabSize = 256 << 10
	// firstReadSize is the size of the first read from a source of unknown
	// size.
	firstReadSize = 32 << 10
)

// A ReadResult says what one call has added to an Arena.
type ReadResult struct {
	Lines, Bytes int
	EOF          bool // the source has ended
}

// A SideWork function returns work for the other workers to do while one worker reads a stream. Both the function and
// its work may use the whole lines that the Arena had before the read. The read overwrites the mem.Slack bytes after those
// lines, which does no harm: code that loads them must never depend on their values.
type SideWork func(ctx context.Context) (parallel.Work, error)

// ReserveForFile allocates the buffer for a file that is not Large, so that
// reading it needs no second buffer.
func (a *Arena) ReserveForFile(f File) error {
	return a.makeRoom(min(int(max(f.remaining(), 0))+firstReadSize, a.Budget.Total))
}

// LimitToBuffer lowers the read size n to the free space in the current buffer,
// so that a short input needs no second buffer. It returns n if the buffer is
// full, and at most firstReadSize if there is no buffer yet.
func (a *Arena) LimitToBuffer(n int) int {
	spare := cap(a.text) - len(a.text) - mem.Slack - 1
	if spare <= 0 && len(a.text) > 0 {
		return n
	}
	return min(n, cmp.Or(max(spare, 0), firstReadSize))
}

// Read adds up to n bytes from src and indexes their lines, in the fastest way
// that src allows. The caller must ensure that n bytes fit the budget.
//
// Two kinds of source may supply more than n bytes, as far as the budget
// allows: a large file up to optimistic bytes, and a lineio.Depositor any
// amount.
//
// Before a single worker reads a stream, Read calls meanwhile, if it is not nil, to get work for the other workers. It
// does so only if more than half of the run came from streams, so that the short last read of a large file does not
// start that work.
func (a *Arena) Read(ctx context.Context, pool *parallel.Pool, src io.Reader, n, optimistic int, meanwhile SideWork) (ReadResult, error) {
	if a.unindexed > 0 {
		n = min(n, a.unindexed)
		a.unindexed -= n
		result, err := a.indexText(ctx, pool, n)
		result.EOF = a.unindexed == 0
		return result, err
	}
	if d, ok := src.(lineio.Depositor); ok && a.Budget.Total > SmallBudget && d.Deposits() {
		if result, err := a.readDeposits(d); result.Bytes > 0 || result.EOF || err != nil {
			return result, err
		}
	}
	optimistic = max(n, optimistic)
	if optimistic > SlabSize {
		if result, err := a.readFile(ctx, pool, src, optimistic); result.Bytes > 0 || err != nil {
			return result, err
		}
	}
	if err := a.makeRoom(n + 1); err != nil {
		return ReadResult{}, err
	}
	var side parallel.Work
	if meanwhile != nil && a.streamed > len(a.text)/2 {
		var err error
		if side, err = meanwhile(ctx); err != nil {
			return ReadResult{}, err
		}
	}
	n = min(n, max(len(a.text), SlabSize)) // at most double the text, so that few pages are made resident in vain
	n, ended, err := a.readStream(ctx, pool, src, n, side)
	if err != nil {
		return ReadResult{}, err
	}
	a.streamed += n
	result, err := a.indexText(ctx, pool, n)
	result.EOF = ended
	return result, err
}

// readFile reads up to n bytes of src on all workers, and adds as many of them
// as the budget allows. The rest will be read again by a later call. It does
// nothing unless src is a large file.
func (a *Arena) readFile(ctx context.Context, pool *parallel.Pool, src io.Reader, n int) (ReadResult, error) {
	f, ok := AsFile(src)
	if !ok || !f.Large() {
		return ReadResult{}, nil
	}
	n = int(min(int64(n), f.remaining()))
	if err := a.makeRoom(n + 1); err != nil {
		return ReadResult{}, err
	}
	err := a.markDelimiters(ctx, pool, n, func(slab []byte, at int) error {
		_, err := f.file.ReadAt(slab, f.offset+int64(at))
		return err
	})
	if errors.Is(err, io.EOF) {
		return ReadResult{}, nil // the file has shrunk, so Read falls back to readStream
	} else if err != nil {
		return ReadResult{}, err
	}
	a.textRegion.peak = max(a.textRegion.peak, len(a.text)+n)
	taken := a.index.truncateToFit(a.Available(), a.Budget.LineCost)
	if _, err := f.file.Seek(int64(taken), io.SeekCurrent); err != nil {
		return ReadResult{}, err
	}
	return a.addMarkedLines(ctx, pool, taken)
}

// readStream reads up to n bytes into the spare capacity of the text. Only one
// worker can read a stream, so a second worker makes fresh pages resident ahead
// of it. All workers that are free do the side work.
func (a *Arena) readStream(ctx context.Context, pool *parallel.Pool, src io.Reader, n int, side parallel.Work) (got int, ended bool, err error) {
	populates := n > mem.HugePage && len(a.text)+n > a.textRegion.peak && pool.Size() > 1
	ownTasks := 1
	if populates {
		ownTasks++
	}
	err = pool.Each(ctx, ownTasks+side.Tasks, func(worker, task int) (err error) {
		switch {
		case task >= ownTasks:
			side.Do(worker, task-ownTasks)
		case task > 0:
			mem.Populate(a.textRegion.bytes, len(a.text)+mem.HugePage/2, len(a.text)+n)
		default:
			got, err = lineio.Fill(ctx, src, a.text[len(a.text):][:n])
			if err == io.EOF {
				ended, err = true, nil
			}
		}
		return err
	})
	if populates {
		a.textRegion.peak = len(a.text) + n
	}
	return got, ended, err
}

// FinishLine supplies the delimiter that the last line lacks, once its source has ended.
func (a *Arena) FinishLine(ctx context.Context, pool *parallel.Pool) (ReadResult, error) {
	a.text[len(a.text):][:1][0] = a.delimiter
	return a.indexText(ctx, pool, 1)
}
