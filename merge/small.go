package merge

import (
	"cmp"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A merge of a few small files takes only a millisecond or two. Touching fresh memory for large buffers would be a quarter
// of that, and asking the system for its memory limits would be another 5%. So a small merge does neither.

const (
	fewStreams = 8        // the most streams that a small merge can have
	smallTotal = 16 << 20 // the most bytes that they can have together

	// smallStreamMemory is the most memory that each may need for itself. That rules out compressed files, whose sizes
	// say little about the length of their text.
	smallStreamMemory = mem.HugePage / 2 / fewStreams
)

// isSmall reports whether the merger has open streams, and they are few, known to be short, and need little memory themselves.
func (m *merger) isSmall() bool {
	if len(m.streams) == 0 || len(m.streams) > fewStreams {
		return false
	}
	var total int64
	for _, s := range m.streams {
		size := lineio.Size(s.reader)
		// A spilled run gives its size after compression, and its text can be far longer.
		if size == 0 || s.Run || s.Memory > smallStreamMemory {
			return false
		}
		total += size
	}
	return total <= smallTotal
}

// budget returns the memory budget for a request, in which 0 stands for the default.
func (m *merger) budget(request int64) int64 {
	if !m.isSmall() {
		return limits.Budget(request)
	}
	// limits.SplitBudget gives this budget four workers. A small merge has too little work for more, and uses only a few
	// megabytes.
	const smallBudget = 32 << 20
	return min(cmp.Or(request, smallBudget), smallBudget)
}

// bufferMemory returns how much memory the buffers of the open streams may take. A small merge aims for one huge page.
func (m *merger) bufferMemory() int64 {
	if !m.isSmall() {
		return m.memory
	}
	const forRounding = 4 << 10 // planBuffers rounds each buffer up to a cache line
	return min(m.memory, mem.HugePage-forRounding)
}
