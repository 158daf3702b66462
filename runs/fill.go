package runs

import (
	"context"
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
)

// slabsPerRead, for each worker, makes the waits between rounds negligible.
const slabsPerRead = 32

// Fill reads src until it ends, supplying a missing final delimiter, or until
// the budget is used up. It then reports full, and the caller should Flush and
// call Fill with the same src again. A single line may exceed the budget, up to
// 1 GiB. Cancellation is noticed between reads.
func (b *Builder) Fill(ctx context.Context, src io.Reader) (full bool, err error) {
	if src == nil {
		return false, errors.New("runs: the source is nil")
	}
	err = b.guard(func() (err error) {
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
		b.updateBorrowed(src)
		n := b.safeReadSize()
		if n == 0 {
			return true, nil
		}
		if !b.hasFullBudget {
			n = b.arena.LimitToBuffer(n)
		}
		result, err := b.arena.Read(ctx, b.pool, src, n, b.optimisticReadSize())
		if err != nil {
			return false, err
		}
		b.count(result)
		if result.EOF {
			return false, b.finishLine(ctx)
		}
	}
}

// updateBorrowed takes from the budget what src needs by now.
func (b *Builder) updateBorrowed(src io.Reader) {
	budget := &b.arena.Budget
	budget.Borrowed = 0
	if borrower, ok := src.(lineio.Borrower); ok {
		budget.Borrowed = int(min(borrower.Borrowed(), int64(budget.Total)))
	}
}

// safeReadSize returns how much may be read even if every byte ends a line, or 0 if
// the run is full. Rounds thus shrink as the budget runs out.
func (b *Builder) safeReadSize() int {
	byteCost := 1 + b.arena.Budget.LineCost
	n := b.arena.Available()/byteCost - 1
	const negligible = 512 // with less than one part in so many left, the run is full
	switch {
	case n > b.arena.Budget.Total/(negligible*byteCost):
		return min(n, len(b.workers)*slabsPerRead*arena.SlabSize)
	case !b.hasFullBudget:
		b.useFullBudget()
		return b.safeReadSize()
	case len(b.arena.Refs()) > 0:
		return 0
	}
	return min(b.arena.Used(), arena.SlabSize) // one line fills the budget, and must still be read
}

// optimisticReadSize returns how much will probably fit, if lines go on as they have. Safe rounds are
// a small part of the room, which in a small budget is too little to share among workers.
func (b *Builder) optimisticReadSize() int {
	if !b.hasFullBudget {
		return 0
	}
	const margin, slabsEach = 0.95, 4
	costs := float64(b.stats.Lines) * float64(b.arena.Budget.LineCost)
	textShare := float64(b.stats.Bytes) / (float64(b.stats.Bytes) + costs + 1)
	return min(int(margin*textShare*float64(b.arena.Available())), len(b.workers)*slabsEach*arena.SlabSize)
}

func (b *Builder) finishLine(ctx context.Context) error {
	if b.arena.Len() == b.arena.Used() {
		return nil
	}
	result, err := b.arena.FinishLine(ctx, b.pool)
	if err != nil {
		return err
	}
	b.count(result)
	return nil
}

func (b *Builder) count(result arena.ReadResult) {
	b.stats.Lines += int64(result.Lines)
	b.stats.Bytes += int64(result.Bytes)
	if b.options.Progress != nil {
		b.options.Progress(result.Bytes)
	}
}

// prepare readies the arena for a first source whose size is known.
func (b *Builder) prepare(src io.Reader) error {
	if b.stats.Bytes > 0 {
		return nil
	}
	file, ok := arena.AsFile(src)
	if !ok {
		return nil
	}
	if !file.Large() {
		return b.arena.ReserveForFile(file)
	}
	b.useFullBudget()
	if b.options.MapFile {
		b.arena.Map(file)
	}
	return nil
}
