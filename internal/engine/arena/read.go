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
	// firstRead is the room for a source of unknown size, until it proves longer.
	firstRead = 32 << 10
)

// An Intake is what one call has added to an Arena.
type Intake struct {
	Lines, Bytes int
	Ended        bool // the source has no more
}

// Expect makes room for a file that is not large, so that it needs just one buffer.
func (a *Arena) Expect(f File) error {
	return a.reserve(min(int(max(f.rest(), 0))+firstRead, a.Budget.Total))
}

// Modest lowers the size of a read to what the buffer has room for, while it has any.
// A short input then needs no second one.
func (a *Arena) Modest(n int) int {
	spare := cap(a.text) - len(a.text) - mem.Slack - 1
	if spare <= 0 && len(a.text) > 0 {
		return n
	}
	return min(n, cmp.Or(max(spare, 0), firstRead))
}

// Read takes in up to n bytes, in the fastest way that src allows. The caller sees to it that
// they fit the budget. From a large file it may take up to bold bytes, as far as those do, and
// from a lineio.Depositor any amount that does.
func (a *Arena) Read(ctx context.Context, pool *parallel.Pool, src io.Reader, n, bold int) (Intake, error) {
	if a.unseen > 0 {
		n = min(n, a.unseen)
		a.unseen -= n
		in, err := a.take(ctx, pool, n)
		in.Ended = a.unseen == 0
		return in, err
	}
	if d, ok := src.(lineio.Depositor); ok && a.Budget.Total > Small && d.Deposits() {
		if in, err := a.takeDeposits(d); in.Bytes > 0 || in.Ended || err != nil {
			return in, err
		}
	}
	if bold = max(n, bold); bold > SlabSize {
		if in, err := a.readFile(ctx, pool, src, bold); in.Bytes > 0 || err != nil {
			return in, err
		}
	}
	if err := a.reserve(n + 1); err != nil {
		return Intake{}, err
	}
	n, ended, err := a.readStream(ctx, pool, src, min(n, max(len(a.text), SlabSize)))
	if err != nil {
		return Intake{}, err
	}
	in, err := a.take(ctx, pool, n)
	in.Ended = ended
	return in, err
}

// readFile has all workers read up to n bytes of src, if that is a large file, and takes in as
// many as the budget allows. The rest will be read again.
func (a *Arena) readFile(ctx context.Context, pool *parallel.Pool, src io.Reader, n int) (Intake, error) {
	f, ok := AsFile(src)
	if !ok || !f.Large() {
		return Intake{}, nil
	}
	n = int(min(int64(n), f.rest()))
	if err := a.reserve(n + 1); err != nil {
		return Intake{}, err
	}
	err := a.mark(ctx, pool, n, func(slab []byte, at int) error {
		_, err := f.file.ReadAt(slab, f.offset+int64(at))
		return err
	})
	if errors.Is(err, io.EOF) {
		return Intake{}, nil // the file has shrunk, and what is there can be read as a stream
	} else if err != nil {
		return Intake{}, err
	}
	a.textPeak = max(a.textPeak, len(a.text)+n)
	taken := a.index.keepWithin(a.Room(), a.Budget.LineCost)
	if _, err := f.file.Seek(int64(taken), io.SeekCurrent); err != nil {
		return Intake{}, err
	}
	return a.takeMarked(ctx, pool, taken)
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
func (a *Arena) FinishLine(ctx context.Context, pool *parallel.Pool) (Intake, error) {
	a.text[len(a.text):][:1][0] = a.delimiter
	return a.take(ctx, pool, 1)
}
