package runs

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

const (
	// slabSize is what one worker reads and scans at a time, within its cache.
	slabSize = 256 << 10
	// slabsPerRound, for each worker, makes the waits between rounds negligible.
	slabsPerRound = 32
	// firstRead is the room for a source of unknown size, until it proves longer.
	firstRead = 32 << 10
	// largeFile is where mapping and parallel reads start to pay. Files in /proc
	// and /sys, whose sizes are fiction, all claim less.
	largeFile = 1 << 20
)

// Fill reads src until it ends, supplying a missing final delimiter, or until
// the budget is used up. It then reports full, and the caller should Flush and
// call Fill with the same src again. A single line may exceed the budget, up to
// 1 GiB. Cancellation is noticed between reads.
func (b *Builder) Fill(ctx context.Context, src io.Reader) (full bool, err error) {
	if src == nil {
		return false, errors.New("runs: the source is nil")
	}
	err = b.call(func() (err error) {
		full, err = b.fill(ctx, src)
		return err
	})
	return full, err
}

func (b *Builder) fill(ctx context.Context, src io.Reader) (full bool, err error) {
	if err := b.prepare(src); err != nil {
		return false, err
	}
	for {
		b.borrowed = 0
		if borrower, ok := src.(lineio.Borrower); ok {
			b.borrowed = int(min(borrower.Borrowed(), int64(b.budget)))
		}
		n := b.nextRound()
		if n == 0 {
			return true, nil
		}
		ended, err := b.round(ctx, src, n)
		if err != nil {
			return false, err
		}
		if ended {
			return false, b.finishLine(ctx)
		}
	}
}

// nextRound returns how much may be read even if every byte ends a line, or 0 if
// the run is full. Rounds thus shrink as the budget runs out.
func (b *Builder) nextRound() int {
	n := b.room()/(1+b.lineCost) - 1
	const negligible = 512 // with less than one part in so many left, the run is full
	switch {
	case n > b.budget/(negligible*(1+b.lineCost)):
		return min(n, len(b.sorters)*slabsPerRound*slabSize)
	case !b.settled:
		b.settle()
		return b.nextRound()
	case len(b.arena.refs) > 0:
		return 0
	}
	return min(len(b.arena.text), slabSize) // one line fills the budget, and must still be read
}

// boldRound returns how much will probably fit, if lines go on as they have. Safe rounds are
// a small part of the room, which in a small budget is too little to share among workers.
func (b *Builder) boldRound() int {
	if !b.settled {
		return 0
	}
	const margin, slabsEach = 0.95, 4
	costs := float64(b.stats.Lines) * float64(b.lineCost)
	textShare := float64(b.stats.Bytes) / (float64(b.stats.Bytes) + costs + 1)
	return min(int(margin*textShare*float64(b.room())), len(b.sorters)*slabsEach*slabSize)
}

// round takes in about n bytes, in the fastest way that src allows.
func (b *Builder) round(ctx context.Context, src io.Reader, n int) (ended bool, err error) {
	a := &b.arena
	if a.unseen > 0 {
		n = min(n, a.unseen)
		a.unseen -= n
		return a.unseen == 0, b.take(ctx, n)
	}
	if spare := cap(a.text) - len(a.text) - mem.Slack - 1; !b.settled && (spare > 0 || len(a.text) == 0) {
		n = min(n, cmp.Or(max(spare, 0), firstRead)) // a short input should need no second buffer
	}
	if bold := max(n, b.boldRound()); bold > slabSize {
		if taken, err := b.readFile(ctx, src, bold); taken > 0 || err != nil {
			return false, err
		}
	}
	if err := a.reserve(n+1, b.budget); err != nil {
		return false, err
	}
	n, ended, err = b.readStream(ctx, src, min(n, max(len(a.text), slabSize)))
	if err != nil {
		return false, err
	}
	return ended, b.take(ctx, n)
}

// readFile has all workers read up to n bytes of src, if that is a large file, and takes in as
// many as the budget allows. The rest will be read again.
func (b *Builder) readFile(ctx context.Context, src io.Reader, n int) (taken int, err error) {
	f, size, offset := largeRest(src)
	if f == nil {
		return 0, nil
	}
	n = int(min(int64(n), size))
	if err := b.arena.reserve(n+1, b.budget); err != nil {
		return 0, err
	}
	err = b.mark(ctx, n, func(slab []byte, at int) error {
		_, err := f.ReadAt(slab, offset+int64(at))
		return err
	})
	if errors.Is(err, io.EOF) {
		return 0, nil // the file has shrunk, and what is there can be read as a stream
	} else if err != nil {
		return 0, err
	}
	b.arena.textPeak = max(b.arena.textPeak, len(b.arena.text)+n)
	taken = b.index.keepWithin(b.room(), b.lineCost)
	if _, err := f.Seek(int64(taken), io.SeekCurrent); err != nil {
		return 0, err
	}
	return taken, b.takeMarked(ctx, taken)
}

// readStream reads up to n bytes into the arena's spare room. Only one worker can,
// so another spares it the wait for fresh pages.
func (b *Builder) readStream(ctx context.Context, src io.Reader, n int) (got int, ended bool, err error) {
	a := &b.arena
	tasks := 1
	if n > mem.HugePage && len(a.text)+n > a.textPeak && b.pool.Size() > 1 {
		tasks++
	}
	err = b.pool.Each(ctx, tasks, func(_, task int) (err error) {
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

func (b *Builder) finishLine(ctx context.Context) error {
	a := &b.arena
	if a.unfinished == len(a.text) {
		return nil
	}
	a.text[len(a.text):][:1][0] = b.coder.Delimiter()
	return b.take(ctx, 1)
}

// prepare readies the arena for a first source whose size is known. It maps that if
// it is allowed to and it may well fit. Larger files are read, which the system's
// read-ahead serves better.
func (b *Builder) prepare(src io.Reader) error {
	f, ok := src.(*os.File)
	if !ok || b.stats.Bytes > 0 {
		return nil
	}
	info, offset, regular := position(f)
	if !regular {
		return nil
	}
	if rest := info.Size() - offset; rest < largeFile {
		return b.arena.reserve(min(int(max(rest, 0))+firstRead, b.budget), b.budget)
	}
	b.settle()
	if b.options.MapFile && info.Size() <= int64(b.budget) {
		b.arena.mapFile(f, info, offset)
	}
	return nil
}

// position returns what f is and where it will be read next, if it is a regular file.
func position(f *os.File) (info fs.FileInfo, offset int64, regular bool) {
	info, err := f.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil, 0, false
	}
	offset, err = f.Seek(0, io.SeekCurrent)
	return info, offset, err == nil
}

// largeRest returns src if it is a regular file with much left to read.
func largeRest(src io.Reader) (_ *os.File, size, offset int64) {
	if f, ok := src.(*os.File); ok {
		if info, offset, regular := position(f); regular && info.Size()-offset >= largeFile {
			return f, info.Size() - offset, offset
		}
	}
	return nil, 0, 0
}
