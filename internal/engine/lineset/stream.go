package lineset

import (
	"bytes"
	"context"
	"io"
	"slices"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// Read reads lines from src, which must end with a delimiter, and returns the Set of their groups
// under o, an order.GroupOrder. Workers hash the keys, and Read inserts the lines on the calling goroutine.
//
// Read stops early if the Set and the memory that src has borrowed would take more than limit bytes, or
// if too many lines have the same hash. rest then yields the lines that Read has not dealt with.
// Otherwise rest is nil. In both cases the caller must Free the Set.
func Read(ctx context.Context, src io.Reader, o *order.Order, limit int64, workers int) (s *Set, rest io.Reader, err error) {
	s = newSet(o, limit)
	if !s.allocate() {
		return s, src, nil
	}
	limit = int64(s.limit)
	seed := s.seed // the workers must not read s, whose cache line the loop below keeps writing to
	chunker := lineio.NewChunker(ctx, src, s.delimiter, workers, func(c *lineio.Chunk[*hasher]) {
		if c.Result == nil {
			c.Result = newHasher(o, seed, true)
		}
		c.Result.hash(c.Text)
	})
	defer chunker.Close()
	defer s.populating.Wait()
	m := s.newMatcher(o)
	for {
		chunk, err := chunker.Next()
		if err == io.EOF {
			return s, nil, nil
		} else if err != nil {
			return s, nil, err
		}
		s.limit = int(max(limit-lineio.Borrowed(src)-chunker.Memory(), 0))
		s.populateAhead()
		if added := m.addAll(chunk.Text, chunk.Result.lines); added < len(chunk.Text) {
			return s, io.MultiReader(bytes.NewReader(chunk.Text[added:]), chunker.Rest()), nil
		}
	}
}

// addAll adds the lines of text until the Set is full, and returns the size of those it has dealt with.
func (m *matcher) addAll(text []byte, lines []hashedLine) int {
	for batch := range slices.Chunk(lines, batchSize) {
		if !m.reserve(len(batch)) {
			return batch[0].start()
		}
		m.prefetch(lines)
		lines = lines[len(batch):]
		for _, line := range batch {
			if !m.add(line.in(text), line.hash) {
				return line.start()
			}
		}
	}
	return len(text)
}

// Filter returns the Transform that keeps the lines whose group is in the Set or, if keepMatches is
// false, the other lines. of is the order.GroupOrder of those lines. If dropsCopies is set, the
// Transform may also drop a line that is identical to an earlier one.
func (s *Set) Filter(of *order.Order, keepMatches, dropsCopies bool) lineio.Transform {
	type worker struct {
		matcher *matcher
		hasher  *hasher
	}
	workers := sync.Pool{New: func() any { return &worker{s.newMatcher(of), newHasher(of, s.seed, dropsCopies)} }}
	return func(dst, text []byte, _ int64) []byte {
		w := workers.Get().(*worker)
		defer workers.Put(w)
		w.hasher.hash(text)
		dst = mem.Grow(dst, len(text)+mem.Slack)
		lines := w.hasher.lines
		for batch := range slices.Chunk(lines, batchSize) {
			w.matcher.prefetch(lines)
			lines = lines[len(batch):]
			for _, hashed := range batch {
				line := hashed.in(text)
				if found, _ := w.matcher.find(line, hashed.hash); (*found != 0) == keepMatches {
					dst = mem.AppendFixed(dst, line[:len(line)+1], mem.Slack)
				}
			}
		}
		return dst
	}
}
