// Package recordsort sorts records that a Go program adds one at a time, each with a key and a value. It
// implements the Sorter of the root package.
//
// Package job reads its input and writes its output in a single call, so that call runs on a goroutine of its
// own. The records travel to it and back in batches, which are reused:
//
//	Add ──── added ───► lineReader ─► job.SortKeyedLines ─► lineWriter ─── sorted ───► Each
//	 ▲                      │                                    ▲                       │
//	 └──────── free ────────┘                                    └──────── free ─────────┘
//
// None of the caller's code runs on the sort's goroutines.
package recordsort

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/job"
)

// MaxRecordSize is the most bytes that a key and its value may have together. Even if every byte needs an
// escape, the line for such a record is within lineio.MaxLine.
const MaxRecordSize = 500 << 20

var (
	errNotCreated  = errors.New("smoothsort: the sorter was not created by NewSorter or NewTypedSorter")
	errClosed      = errors.New("smoothsort: the sorter is closed")
	errAddTooLate  = errors.New("smoothsort: Add was called after reading had begun")
	errAlreadyRead = errors.New("smoothsort: the sorted records can be read only once")
)

// A Sorter sorts records stably by the bytes of their keys. It is not safe for concurrent use.
type Sorter struct {
	ctx    context.Context // is cancelled when the sort fails or is stopped
	cancel context.CancelFunc

	added, sorted queue

	// The sort's goroutine sets sortStats and sortErr, and then closes done.
	done      chan struct{}
	sortStats job.Stats
	sortErr   error

	filling    *batch // the batch that Add appends to
	hasRead    bool   // Each has been called
	err        error  // why the Sorter has stopped, or nil
	records    int64
	inputBytes int64
}

// New starts a sort. It passes the options to job.SortKeyedLines.
func New(ctx context.Context, options job.Options) *Sorter {
	s := &Sorter{done: make(chan struct{})}
	s.ctx, s.cancel = context.WithCancel(ctx)
	s.added, s.sorted = newQueues(s.ctx)
	s.filling = <-s.added.free
	go s.sort(options)
	return s
}

// sort is the body of the sort's goroutine. It closes s.sorted.full if it succeeds, and cancels s.ctx if it fails.
func (s *Sorter) sort(options job.Options) {
	defer close(s.done)
	src := &lineReader{added: s.added}
	dst := &lineWriter{sorted: s.sorted}
	s.sortErr = parallel.Guard(func() (err error) {
		s.sortStats, err = job.SortKeyedLines(s.ctx, dst, src, options)
		return err
	})
	if s.sortErr != nil {
		s.cancel()
		return
	}
	close(s.sorted.full)
}

// Add copies a record into the sort.
func (s *Sorter) Add(key, value []byte) (err error) {
	if err := s.CheckAdd(); err != nil {
		return err
	}
	size := int64(len(key)) + int64(len(value))
	if size > MaxRecordSize {
		return s.Stop(fmt.Errorf("smoothsort: a record of %d bytes is larger than the limit of %d MiB", size, MaxRecordSize>>20))
	}
	s.filling.add(key, value)
	s.records++
	s.inputBytes += size
	if !isFull(len(s.filling.text), len(s.filling.records)) {
		return nil
	}
	s.filling, err = s.added.send(s.filling)
	if err != nil {
		return s.stopAfterCancel()
	}
	return nil
}

// CheckAdd returns an error if no more records can be added.
func (s *Sorter) CheckAdd() error {
	switch {
	case s == nil:
		return errNotCreated
	case s.hasRead:
		return errAddTooLate
	case s.ctx.Err() != nil:
		return s.stopAfterCancel()
	}
	return nil
}

// Each calls yield for each record in order, until yield returns false or the sort fails. The key and the
// value are valid only during that call. When Each returns or panics, the Sorter has been closed.
func (s *Sorter) Each(yield func(key, value []byte) bool) error {
	switch {
	case s == nil:
		return errNotCreated
	case s.hasRead:
		return errAlreadyRead
	case s.ctx.Err() != nil:
		return s.stopAfterCancel()
	}
	s.hasRead = true
	defer s.Close()
	s.added.full <- s.filling
	close(s.added.full)

	sorted := s.sorted // yield may call Close, which clears the field
	for {
		b, err := sorted.receive()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return s.stopAfterCancel()
		}
		for _, r := range b.records {
			if s.ctx.Err() != nil {
				return s.stopAfterCancel()
			}
			if !yield(b.record(r)) {
				return nil
			}
		}
		sorted.release(b)
	}
}

// stopAfterCancel stops the Sorter after s.ctx has been cancelled, and returns the reason. If the sort has
// panicked, stopAfterCancel raises that panic again.
func (s *Sorter) stopAfterCancel() error {
	<-s.done
	return parallel.Repanic(s.Stop(cmp.Or(s.sortErr, s.ctx.Err())))
}

// Stop ends the sort, and waits until it has freed its goroutines, memory and files. It returns the reason
// that was given to the first call of Stop. If reading has not begun, later calls of Add and Each return that too.
func (s *Sorter) Stop(reason error) error {
	s.cancel()
	<-s.done
	s.filling, s.added, s.sorted = nil, queue{}, queue{} // let the garbage collector have the batches
	s.err = cmp.Or(s.err, reason)
	return s.err
}

// Close is Stop with the reason that the Sorter is closed.
func (s *Sorter) Close() {
	if s != nil {
		_ = s.Stop(errClosed)
	}
}

// Stats returns the work that has been done. Until the Sorter has stopped, only Lines and InputBytes are set.
func (s *Sorter) Stats() (stats job.Stats) {
	if s == nil {
		return stats
	}
	if s.err != nil {
		stats = s.sortStats
	}
	stats.Lines, stats.InputBytes = s.records, s.inputBytes
	return stats
}
