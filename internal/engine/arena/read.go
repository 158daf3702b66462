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
	// SlabSize is what one worker reads and scans at a time, within its cache.
	SlabSize = 256 << 10
	// firstReadSize is the room for a source of unknown size, until it proves longer.
	firstReadSize = 32 << 10
)

// An ReadResult is what one call has added to an Arena.
type ReadResult struct {
	Lines, Bytes int
	EOF          bool // the source has no more
}

// ReserveForFile makes room for a file that is not large, so that it needs just one buffer.
func (a *Arena) ReserveForFile(f File) error {
	return a.reserve(min(int(max(f.remaining(), 0))+firstReadSize, a.Budget.Total))
}

// LimitToBuffer lowers the size of a read to what the buffer has room for, while it has any.
// A short input then needs no second one.
func (a *Arena) LimitToBuffer(n int) int {
	spare := cap(a.text) - len(a.text) - mem.Slack - 1
	if spare <= 0 && len(a.text) > 0 {
		return n
	}
	return min(n, cmp.Or(max(spare, 0), firstReadSize))
}

// Read takes in up to n bytes, in the fastest way that src allows. The caller sees to it that
// they fit the budget. From a large file it may take up to bold bytes, as far as those do, and
// from a lineio.Depositor any amount that does.
func (a *Arena) Read(ctx context.Context, pool *parallel.Pool, src io.Reader, n, optimistic int) (ReadResult, error) {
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
	if optimistic = max(n, optimistic); optimistic > SlabSize {
		if result, err := a.readFile(ctx, pool, src, optimistic); result.Bytes > 0 || err != nil {
			return result, err
		}
	}
	if err := a.reserve(n + 1); err != nil {
		return ReadResult{}, err
	}
	n, ended, err := a.readStream(ctx, pool, src, min(n, max(len(a.text), SlabSize)))
	if err != nil {
		return ReadResult{}, err
	}
	result, err := a.indexText(ctx, pool, n)
	result.EOF = ended
	return result, err
}

// readFile has all workers read up to n bytes of src, if that is a large file, and takes in as
// many as the budget allows. The rest will be read again.
func (a *Arena) readFile(ctx context.Context, pool *parallel.Pool, src io.Reader, n int) (ReadResult, error) {
	f, ok := AsFile(src)
	if !ok || !f.Large() {
		return ReadResult{}, nil
	}
	n = int(min(int64(n), f.remaining()))
	if err := a.reserve(n + 1); err != nil {
		return ReadResult{}, err
	}
	err := a.markDelimiters(ctx, pool, n, func(slab []byte, at int) error {
		_, err := f.file.ReadAt(slab, f.offset+int64(at))
		return err
	})
	if errors.Is(err, io.EOF) {
		return ReadResult{}, nil // the file has shrunk, and what is there can be read as a stream
	} else if err != nil {
		return ReadResult{}, err
	}
	a.textPeak = max(a.textPeak, len(a.text)+n)
	taken := a.index.truncateToFit(a.Available(), a.Budget.LineCost)
	if _, err := f.file.Seek(int64(taken), io.SeekCurrent); err != nil {
		return ReadResult{}, err
	}
	return a.addMarkedLines(ctx, pool, taken)
}

// readStream reads up to n bytes into the arena's spare room. Only one worker can,
// so another spares it the wait for fresh pages.
func (a *Arena) readStream(ctx context.Context, pool *parallel.Pool, src io.Reader, n int) (got int, ended bool, err error) {
	tasks := 1
	if n > mem.HugePage && len(a.text)+n > a.textPeak && pool.Size() > 1 {
		tasks++
	}
	err = pool.Each(ctx, tasks, func(_, task int) (err error) {
		if task > 0 {
			mem.Populate(a.textRegion, len(a.text)+mem.HugePage/2, len(a.text)+n)
		} else if got, err = lineio.Fill(ctx, src, a.text[len(a.text):][:n]); err == io.EOF {
			ended, err = true, nil
		}
		return err
	})
	if tasks > 1 {
		a.textPeak = len(a.text) + n
	}
	return got, ended, err
}

// FinishLine supplies the delimiter that the last line lacks, once its source has ended.
func (a *Arena) FinishLine(ctx context.Context, pool *parallel.Pool) (ReadResult, error) {
	a.text[len(a.text):][:1][0] = a.delimiter
	return a.indexText(ctx, pool, 1)
}
