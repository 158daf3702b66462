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
	head    chunkedBuffer // the start of the text
	run     *run          // the rest, if any
	encoder *runio.Writer // to run
	reader  io.Reader     // nil while it is being written
}

// NewSpool returns an empty Spool, which lasts until the Store is closed.
func (s *Store) NewSpool() *Spool { return &Spool{store: s} }

func (s *Spool) Write(p []byte) (int, error) {
	if s.run == nil && s.head.add(p, s.store.reserveSpoolMemory) {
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
	s.extraSpoolMemory += size
}

// reserveSpoolMemory reports whether Spools may hold size more bytes in memory.
func (s *Store) reserveSpoolMemory(size int) bool {
	const alwaysAllowed = 256 << 10 // so much needs no look at the budget
	s.mu.Lock()
	defer s.mu.Unlock()
	total := s.spooledBytes + int64(size)
	if total > alwaysAllowed && total > s.spoolMemory()+s.extraSpoolMemory {
		return false
	}
	s.spooledBytes = total
	return true
}

// chunkedBuffer is text in memory that never moves, as it would in a buffer that grows.
type chunkedBuffer struct {
	chunks [][]byte
	size   int
}

// add appends text, unless that takes another block and allow refuses its size.
func (b *chunkedBuffer) add(text []byte, allow func(size int) bool) bool {
	last := len(b.chunks) - 1
	if last < 0 || len(text) > cap(b.chunks[last])-len(b.chunks[last]) {
		const largest = 8 << 20 // a refused block should leave little of the allowance unused
		size := max(len(text), min(b.size/2, largest))
		if !allow(size) {
			return false
		}
		b.chunks = append(b.chunks, mem.MakeDense(size))
		last++
	}
	b.chunks[last] = append(b.chunks[last], text...)
	b.size += len(text)
	return true
}

func (b *chunkedBuffer) Read(p []byte) (int, error) {
	if len(b.chunks) == 0 {
		return 0, io.EOF
	}
	n := copy(p, b.chunks[0])
	b.chunks[0] = b.chunks[0][n:]
	if len(b.chunks[0]) == 0 {
		b.chunks = b.chunks[1:]
	}
	return n, nil
}
