package spill

import (
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/runio"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Spool holds text that is set aside for later. All of the text is written first, and then it is read once.
// It stays in memory up to a limit that all Spools of a Store share, and the rest goes to temporary files.
// Different Spools may be used concurrently.
type Spool struct {
	store   *Store
	head    chunkedBuffer // the start of the text, in memory
	run     *run          // the rest of the text, or nil if all of it is in head
	encoder *runio.Writer // writes to run
	reader  io.Reader     // nil until the first Read
}

// NewSpool returns an empty Spool, which lasts until the Store is closed.
func (s *Store) NewSpool() *Spool { return &Spool{store: s} }

func (s *Spool) Write(p []byte) (int, error) {
	if s.run == nil && s.head.add(p, s.store.reserveSpoolMemory) {
		return len(p), nil
	}
	if s.run == nil {
		s.run = s.store.newRun()
		s.encoder = runio.NewWriter(s.run, s.store.chooser(), s.store.config.Delimiter)
	}
	return s.encoder.Write(slices.Clip(p)) // the encoder may read past len(p), where others may be writing
}

func (s *Spool) Read(p []byte) (int, error) {
	if s.reader == nil {
		s.reader = &s.head
		if s.run != nil {
			if err := s.store.finish(s.encoder); err != nil {
				s.reader = lineio.ErrReader(err)
				return 0, err
			}
			s.encoder = nil
			s.reader = io.MultiReader(&s.head, &reader{s.run, runio.NewReader(s.run)})
		}
	}
	return s.reader.Read(p)
}

// LendToSpools raises the limit on the memory of all Spools by size, which the caller does not need itself.
func (s *Store) LendToSpools(size int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.extraSpoolMemory += size
}

// reserveSpoolMemory reserves size more bytes of memory for a Spool, and reports whether the limit allowed
// it.
func (s *Store) reserveSpoolMemory(size int) bool {
	const alwaysAllowed = 256 << 10 // up to this total, the budget is not even computed
	s.mu.Lock()
	defer s.mu.Unlock()
	total := s.spooledBytes + int64(size)
	if total > alwaysAllowed && total > s.spoolMemory()+s.extraSpoolMemory {
		return false
	}
	s.spooledBytes = total
	return true
}

// A chunkedBuffer holds text in a list of chunks. Unlike a bytes.Buffer, it never copies its text to grow.
type chunkedBuffer struct {
	chunks [][]byte
	size   int
}

// add appends text and returns true. If that needs a new chunk, it first calls allow with the chunk's size,
// and returns false without appending if allow refuses.
func (b *chunkedBuffer) add(text []byte, allow func(size int) bool) bool {
	last := len(b.chunks) - 1
	if last < 0 || len(text) > cap(b.chunks[last])-len(b.chunks[last]) {
		const largest = 8 << 20 // small enough that a refused chunk leaves little of the limit unused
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
		b.chunks[0] = nil // lets the garbage collector free it
		b.chunks = b.chunks[1:]
	}
	return n, nil
}
