package spill

import (
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/runio"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Spool holds text that is set aside: first all is written, then it is read once.
// It stays in memory while the Store's allowance lasts. Different Spools may be
// used concurrently.
type Spool struct {
	store   *Store
	head    blocks        // the start of the text
	run     *run          // the rest, if any
	encoder *runio.Writer // to run
	reader  io.Reader     // nil while it is being written
}

// NewSpool returns an empty Spool, which lasts until the Store is closed.
func (s *Store) NewSpool() *Spool { return &Spool{store: s} }

func (s *Spool) Write(p []byte) (int, error) {
	if s.run == nil && s.head.add(p, s.store.allowSpool) {
		return len(p), nil
	}
	if s.run == nil {
		s.run = s.store.newRun()
		s.encoder = runio.NewWriter(s.run, s.store.chooser, s.store.config.Delimiter)
	}
	return s.encoder.Write(slices.Clip(p)) // as others may be writing to what follows
}

func (s *Spool) Read(p []byte) (int, error) {
	if s.reader == nil {
		s.reader = &s.head
		if s.run != nil {
			if err := s.store.finish(s.encoder); err != nil {
				s.reader = lineio.Failing(err)
				return 0, err
			}
			s.reader = io.MultiReader(&s.head, &reader{s.run, runio.NewReader(s.run)})
		}
	}
	return s.reader.Read(p)
}

// LendToSpools lets them hold so much more in memory, which the caller has no use for.
func (s *Store) LendToSpools(size int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lent += size
}

// allowSpool reports whether Spools may hold size more bytes in memory.
func (s *Store) allowSpool(size int) bool {
	const free = 256 << 10 // so much needs no look at the budget
	s.mu.Lock()
	defer s.mu.Unlock()
	total := s.spooled + int64(size)
	if total > free && total > s.spoolMemory()+s.lent {
		return false
	}
	s.spooled = total
	return true
}

// blocks is text in memory that never moves, as it would in a buffer that grows.
type blocks struct {
	list [][]byte
	size int
}

// add appends text, unless that takes another block and allow refuses its size.
func (b *blocks) add(text []byte, allow func(size int) bool) bool {
	last := len(b.list) - 1
	if last < 0 || len(text) > cap(b.list[last])-len(b.list[last]) {
		const largest = 8 << 20 // a refused block should leave little of the allowance unused
		size := max(len(text), min(b.size/2, largest))
		if !allow(size) {
			return false
		}
		b.list = append(b.list, mem.MakeDense(size))
		last++
	}
	b.list[last] = append(b.list[last], text...)
	b.size += len(text)
	return true
}

func (b *blocks) Read(p []byte) (int, error) {
	if len(b.list) == 0 {
		return 0, io.EOF
	}
	n := copy(p, b.list[0])
	b.list[0] = b.list[0][n:]
	if len(b.list[0]) == 0 {
		b.list = b.list[1:]
	}
	return n, nil
}
