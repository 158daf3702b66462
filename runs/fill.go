package runs

import (
	"context"
	"errors"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
)

// slabsPerRead is the most slabs per worker in a read of safeReadSize. It is
// large enough to make the waits between reads negligible.
const slabsPerRead = 8

// Fill reads lines from src until it ends or the budget is used up. At the end
// of src, Fill supplies a missing final delimiter. If the budget is used up
// first, Fill reports full, and the caller should call Flush and then Fill with
// the same src again.
//
// A single line may exceed the budget, up to 1 GiB. Cancellation is noticed
// between reads.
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
		result, err := b.arena.Read(ctx, b.pool, src, n, b.optimisticReadSize(), b.distributeEarly)
		if err != nil {
			return false, err
		}
		b.count(result)
		if result.EOF {
			return false, b.finishLine(ctx)
		}
	}
}

// updateBorrowed deducts from the budget the memory that src currently uses.
func (b *Builder) updateBorrowed(src io.Reader) {
	budget := &b.arena.Budget
	budget.Borrowed = int(min(lineio.Borrowed(src), int64(budget.Total)))
}

// safeReadSize returns how many bytes fit the budget even if every byte ends a
// line, or 0 if the run is full. Reads therefore shrink as the budget runs out.
// When initialBudget is used up, it switches to the full budget.
func (b *Builder) safeReadSize() int {
	byteCost := 1 + b.arena.Budget.LineCost
	n := b.arena.Available()/byteCost - 1
	const negligible = 512 // the run is full when less than 1/negligible of the budget is left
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

// optimisticReadSize returns how many bytes will probably fit the budget, if
// the mean line length stays the same. A safe read is only a small part of the
// available memory, which in a small budget is too little to share among
// workers.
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

// prepare sets up the arena for the first source, if that is a file of known
// size.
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
