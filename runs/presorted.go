package runs

import (
	"bytes"
	"context"
	"errors"

	"github.com/smoothsort/smoothsort/internal/order"
)

// checkSize is how many lines are checked in one task.
const checkSize = 1024

var errUnsorted = errors.New("unsorted")

// isSorted reports whether a large run can be written as it stands. Most input
// shows within a few lines that it cannot.
func (b *Builder) isSorted(ctx context.Context) (bool, error) {
	refs := b.arena.refs
	if b.options.NoSplit || len(refs) < 4*rangeLines || b.coder.Repeats() == order.Count {
		return false, nil
	}
	err := b.pool.Each(ctx, (len(refs)+checkSize-1)/checkSize, func(worker, i int) error {
		if !b.sorters[worker].ascends(refs[max(i*checkSize-1, 0):min((i+1)*checkSize, len(refs))]) {
			return errUnsorted
		}
		return nil
	})
	if err == errUnsorted {
		return false, nil
	}
	return true, err
}

// ascends reports whether lines are in order, with none that would be dropped.
func (s *sorter) ascends(refs []ref) bool {
	keys := refs
	text := s.lines.text
	if !s.coder.Plain() {
		s.refs = append(s.refs[:0], refs...)
		keys = s.refs
		text = s.encode(s.refs, 0, 128)
	}
	for i := 1; i < len(keys); i++ {
		side := bytes.Compare(keys[i-1].in(text), keys[i].in(text))
		if side < 0 {
			continue
		} else if side == 0 {
			side = s.coder.Compare(s.lines.get(refs[i-1]), s.lines.get(refs[i]))
		}
		if side > 0 || side == 0 && s.coder.Repeats() == order.Drop {
			return false
		}
	}
	return true
}
