package merge

import (
	"context"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/index"
)

// A roundExtent says which lines a round can merge. It counts them in the entries of package index.
// An entry is a leader, which is a line greater than all before it in its stream, together with the
// following lines up to the next leader.
type roundExtent struct {
	ends         []int      // for each stream, the first entry that is left for a later round
	size         int        // the total size of the text to merge
	entries      int        // the number of entries in that text
	contributors int        // how many streams have any of those entries
	bound        index.Line // the greatest line to merge
	boundStream  *stream    // the stream that bound is from; nil if every stream has ended
}

// round merges and consumes the indexed lines up to the round's bound. It
// reports whether that was the end of all input.
func (m *merger) round(ctx context.Context, dst io.Writer) (last bool, err error) {
	r := m.findExtent()
	if err := m.write(ctx, dst, r); err != nil {
		return false, err
	}
	for i, s := range m.streams {
		s.consume(r.ends[i])
	}
	m.progress(r.size)
	if r.boundStream == nil {
		return true, m.queue.Flush()
	}
	m.setBoundStream(r.boundStream)
	if m.allRuns && r.contributors == 1 && !m.workers[0].comparer.Groups().KeepsOnlyFirst() {
		err = m.copyNonOverlapping(ctx, dst)
	}
	return false, err
}

// write merges a round's lines, range by range.
func (m *merger) write(ctx context.Context, dst io.Writer, r *roundExtent) error {
	cuts, err := m.cutter.cut(ctx, m.streams, r)
	if err != nil {
		return err
	}
	ranges := len(cuts) - 1
	carried := m.pending
	m.pending = emit.Group{}
	bufferSize := min(2*r.size, 3*r.size/ranges, 3*m.cutter.rangeSize) // enough for all but the largest ranges that sampling produces
	return m.queue.RunAhead(ctx, dst, ranges, bufferSize, func(worker, i int, out *emit.Buffer) {
		w := m.workers[worker]
		if i == 0 && m.boundStream != nil {
			w.Group = carried
			w.Resume(out, &m.boundStream.index)
		}
		w.mergeRange(out, m.streams, cuts[i], cuts[i+1])
		if i == ranges-1 && r.boundStream != nil {
			m.pending = w.Take() // the next round may add lines to this group
		} else {
			w.Close(out, w.comparer.Groups())
		}
	})
}

// setBoundStream records that s set the round's bound, and so has no indexed
// lines left. If s is not known to be sorted, its next lines may be no greater
// than the bound, and must then be written right after it, so a copy of the
// bound is kept to compare them with.
func (m *merger) setBoundStream(s *stream) {
	m.boundStream = s
	s.drop()
	if m.allRuns {
		s.index.ForgetDroppedLeader()
	} else {
		m.boundLine = s.index.SaveDroppedLeader(m.boundLine)
	}
}

// findExtent determines what the next round can merge. It takes the greatest indexed line of each
// stream that has not ended. The smallest of these is the bound, since no unread line has to be
// written before it. An unread line can be less than the bound only if its stream is not sorted,
// and it is then written right after the line before it.
func (m *merger) findExtent() *roundExtent {
	r := &roundExtent{ends: make([]int, 0, len(m.streams))}
	c := m.workers[0].comparer
	for _, s := range m.streams {
		if s.ended() {
			continue
		}
		greatest := s.index.Greatest()
		if r.boundStream == nil || c.Order(&greatest, &r.bound) < 0 {
			r.boundStream, r.bound = s, greatest
		}
	}
	// Lines equal to the bound must wait for a later round if their stream
	// comes after the bound's stream, which may have more of them.
	inclusive := true
	for _, s := range m.streams {
		end := s.end()
		if s == r.boundStream {
			inclusive = false
		} else if r.boundStream != nil {
			end = s.index.Search(c, s.next, end, &r.bound, inclusive)
		}
		r.ends = append(r.ends, end)
		r.entries += end - s.next
		r.contributors += min(end-s.next, 1)
		r.size += s.index.Offset(end) - s.merged
	}
	return r
}
