package merge

import (
	"context"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order"
)

const (
	// rangeBytes is the size that a range should have, and spanBytes the least
	// that it should take from each source to be worth the search for its end.
	rangeBytes = 128 << 10
	spanBytes  = 8 << 10
	// oversampling is the number of sampled lines to a range.
	oversampling = 4
)

// round merges and consumes what the windows allow, and reports whether that
// was everything.
func (m *merger) round(ctx context.Context, dst io.Writer) (last bool, err error) {
	m.unsorted = m.unsorted || slices.ContainsFunc(m.streams, func(s *stream) bool { return s.unsorted })
	if m.unsorted {
		return m.unsortedRound(ctx, dst)
	}
	ends, bound, last := m.reach()
	size := 0
	for _, end := range ends {
		size += end
	}
	// With many sources a range may be up to twice as large, if the output buffers,
	// which come to some dozens of ranges, then still fit the budget.
	worthSearching := min(spanBytes*len(m.streams), 2*rangeBytes)
	affordable := int(m.memory / 64)
	target := max(rangeBytes, min(worthSearching, affordable))
	fences := m.fences(ends, size, size/target, bound, last)

	// Range i has the bytes from cuts[i][s] to cuts[i+1][s] of each stream s.
	cuts := make([][]int, len(fences)+2)
	cuts[0] = make([]int, len(ends))
	cuts[len(cuts)-1] = ends
	err = m.pool.Each(ctx, len(fences), func(worker, i int) error {
		cuts[i+1] = make([]int, len(ends))
		for j, s := range m.streams {
			cuts[i+1][j] = s.search(m.workers[worker].coder, ends[j], &fences[i], true)
		}
		return nil
	})
	if err != nil {
		return false, err
	}

	carried := m.pending
	m.pending = emit.Group{}
	err = m.queue.Run(ctx, dst, len(cuts)-1, min(2*size, 3*target), func(worker, i int, out *emit.Buffer) {
		w := m.workers[worker]
		if i == 0 {
			w.Group = carried
		}
		w.mergeRange(out, m.streams, cuts[i], cuts[i+1])
		m.endRange(w, out, i == len(fences) && !last)
	})
	for i, s := range m.streams {
		s.Consume(ends[i])
	}
	m.progress(size)
	return last, err
}

// endRange writes the worker's open group of equal lines, or, at the end of a
// round, holds it for the next, which may start with more of them.
func (m *merger) endRange(w *worker, out *emit.Buffer, hold bool) {
	if hold {
		m.pending = w.Take()
	} else {
		w.closeGroup(out)
	}
}

// reach returns how much of each window is sure to precede all unread lines, and
// the greatest line of it. If every stream has ended, that is everything.
func (m *merger) reach() (ends []int, bound *order.Keyed, last bool) {
	coder := m.workers[0].coder
	owner := -1
	bound = new(order.Keyed)
	candidate := new(order.Keyed)
	for i, s := range m.streams {
		ends = append(ends, len(s.Lines()))
		if !s.Ended() {
			s.load(coder, candidate, ends[i]-1)
			if owner < 0 || coder.CompareKeyed(candidate, bound) < 0 {
				owner = i
				bound, candidate = candidate, bound
			}
		}
	}
	for i, s := range m.streams {
		// Lines equal to the bound must wait if their source comes after its owner's.
		if owner >= 0 && i != owner {
			ends[i] = s.search(coder, ends[i], bound, i < owner)
		}
	}
	return ends, bound, owner < 0
}

// fences returns the lines at which ranges end, all below the bound so that the
// last range is never empty.
func (m *merger) fences(ends []int, size, ranges int, bound *order.Keyed, unbounded bool) (fences []order.Keyed) {
	if ranges < 2 {
		return nil
	}
	w := m.workers[0]
	stride := size / (ranges * oversampling)
	var sample []order.Keyed
	at := stride / 2
	for i, s := range m.streams {
		for ; at < ends[i]; at += stride {
			var k order.Keyed
			_, end := s.load(w.coder, &k, at)
			at = max(at, end+1-stride) // a long line is sampled once
			if unbounded || w.coder.CompareKeyed(&k, bound) < 0 {
				sample = append(sample, k)
			}
		}
		at -= ends[i]
	}
	sorted := w.kernel.Sort(make([]uint64, len(sample)), func(i, j int) int { return w.coder.CompareKeyed(&sample[i], &sample[j]) })
	for i := oversampling - 1; i < len(sorted); i += oversampling {
		fences = append(fences, sample[sorted[i]])
	}
	return fences
}

// load sets k to the line around the window's byte at, and returns its bounds.
func (s *stream) load(coder *order.Coder, k *order.Keyed, at int) (start, end int) {
	start, end = lineio.Around(s.Lines(), at, coder.Delimiter())
	line := s.Lines()[start:end]
	if s.counted {
		_, line = emit.CutCount(line)
	}
	coder.Load(k, line)
	return start, end
}

// search returns how many of the window's first end bytes are lines below fence,
// or, if inclusive, not above it.
func (s *stream) search(coder *order.Coder, end int, fence *order.Keyed, inclusive bool) int {
	var probe order.Keyed
	lo := 0
	hi := end
	for lo < hi {
		start, end := s.load(coder, &probe, lo+(hi-lo)/2)
		if side := coder.CompareKeyed(&probe, fence); side < 0 || side == 0 && inclusive {
			lo = end + 1
		} else {
			hi = start
		}
	}
	return lo
}
