package spill

import (
	"bytes"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/runio"
)

// A Spool holds text that is set aside: first all is written, then it is read once.
// It stays in memory while the Store's allowance lasts. Different Spools may be
// used concurrently.
type Spool struct {
	store   *Store
	head    bytes.Buffer  // the start of the text
	run     *run          // the rest, if any
	encoder *runio.Writer // to run
	reader  io.Reader     // nil while it is being written
}

// NewSpool returns an empty Spool, which lasts until the Store is closed.
func (s *Store) NewSpool() *Spool { return &Spool{store: s} }

func (s *Spool) Write(p []byte) (int, error) {
	if s.run == nil && s.store.allowSpool(len(p)) {
		return s.head.Write(p)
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

// allowSpool reports whether Spools may hold size more bytes in memory.
func (s *Store) allowSpool(size int) bool {
	const free = 256 << 10 // so much needs no look at the budget
	s.mu.Lock()
	defer s.mu.Unlock()
	// A bytes.Buffer may hold twice what it was given.
	total := s.spooled + 2*int64(size)
	if total > free && total > s.spoolMemory() {
		return false
	}
	s.spooled = total
	return true
}
