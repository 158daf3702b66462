package lineset

import (
	"bytes"
	"context"
	"hash/maphash"
	"io"
	"slices"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A hashedLine is the position of a line in a chunk, and the hash of its key.
type hashedLine struct {
	scan.Span
	hash uint64
}

// batchSize is how many lines have their slots loaded into the cache together.
const batchSize = 64

// hashLines appends a hashedLine for each line of text.
func (s *Set) hashLines(dst []hashedLine, text []byte, coder *order.Coder) []hashedLine {
	start := uint32(0)
	for line := range scan.Lines(text, s.delimiter) {
		end := start + uint32(len(line))
		dst = append(dst, hashedLine{scan.Span{Start: start, End: end}, maphash.Bytes(s.seed, coder.WholeKey(line))})
		start = end + 1
	}
	return dst
}

// A hashedChunk is the result of hashing a chunk of lines.
type hashedChunk struct {
	coder *order.Coder
	lines []hashedLine
}

// Read reads lines from src, which must end with a delimiter, and returns the Set of their groups
// under o, an order.GroupOrder. The workers make keys and hash them.
//
// If the Set and the memory that src has borrowed would take more than limit bytes, Read stops. rest
// then yields the lines that it has not dealt with. Otherwise rest is nil. In both cases the caller
// must Free the Set.
func Read(ctx context.Context, src io.Reader, o *order.Order, limit int64, workers int) (s *Set, rest io.Reader, err error) {
	limit = min(limit, offsetMask, mem.MaxRegion)
	s = &Set{order: o, delimiter: order.NewCoder(o).Delimiter(), seed: maphash.MakeSeed(), limit: int(limit)}
	if s.textRegion, err = mem.Map(s.limit + mem.Slack); err != nil || !s.reserve(0) {
		return s, src, nil
	}
	s.text = s.textRegion[:0]
	chunker := lineio.NewChunker(ctx, src, s.delimiter, workers, func(c *lineio.Chunk[hashedChunk]) {
		if c.Result.coder == nil {
			c.Result.coder = order.NewCoder(o)
		}
		c.Result.lines = s.hashLines(c.Result.lines[:0], c.Text, c.Result.coder)
	})
	defer chunker.Close()
	m := s.newMatcher(o)
	for {
		chunk, err := chunker.Next()
		if err == io.EOF {
			return s, nil, nil
		} else if err != nil {
			return s, nil, err
		}
		s.limit = int(max(limit-lineio.Borrowed(src), 0))
		if added := m.addAll(chunk.Text, chunk.Result.lines); added < len(chunk.Text) {
			return s, io.MultiReader(bytes.NewReader(chunk.Text[added:]), chunker.Rest()), nil
		}
	}
}

// addAll adds the lines of text until the Set is full, and returns the size of those it has dealt with.
func (m *matcher) addAll(text []byte, lines []hashedLine) int {
	for batch := range slices.Chunk(lines, batchSize) {
		if !m.reserve(len(batch)) {
			return int(batch[0].Start)
		}
		m.touch(batch)
		for _, line := range batch {
			if !m.add(line.In(text), line.hash) {
				return int(line.Start)
			}
		}
	}
	return len(text)
}

// Filter returns the Transform that keeps the lines whose group is in the Set or, if present is
// false, the other lines. of is the order.GroupOrder of those lines.
func (s *Set) Filter(of *order.Order, present bool) lineio.Transform {
	type worker struct {
		*matcher
		lines []hashedLine
	}
	workers := sync.Pool{New: func() any { return &worker{matcher: s.newMatcher(of)} }}
	return func(dst, text []byte, _ int64) []byte {
		w := workers.Get().(*worker)
		defer workers.Put(w)
		w.lines = s.hashLines(w.lines[:0], text, w.theirs)
		dst = mem.Grow(dst, len(text)+mem.Slack)
		for batch := range slices.Chunk(w.lines, batchSize) {
			w.touch(batch)
			for _, line := range batch {
				if found, _ := w.find(line.In(text), line.hash); (*found != 0) == present {
					dst = mem.AppendFixed(dst, text[line.Start:line.End+1], mem.Slack)
				}
			}
		}
		return dst
	}
}
