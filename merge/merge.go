// Package merge merges sorted sequences with a slim heap. [Seqs] merges iterators over values of any
// type. [Merge] merges streams of lines, on all cores.
//
// # How Merge works
//
// Each source has a window that buffers its next lines, and the merge works in rounds. A round
// fills the windows, and finds each new line's end and key, once. It then takes the greatest line
// of each window. The smallest of these is the round's bound: no line that is still unread has to
// be written before it. The lines up to the bound are cut into key ranges, and each range is merged
// by a heap of its own:
//
//	source 0  | a c | f g | k m ┊ p r |
//	source 1  | b   | d h | j n ┊          n is the bound
//	source 2  | a   | e   | i l ┊ o |
//	           range range range
//
// If a source is not sorted, a line that is out of order is written right after
// the line before it, as GNU sort does, so unsorted input needs no separate
// code path. Filling, which includes decompression, and merging both use all
// cores. Neither needs to seek, so that is as true for pipes as for files.
package merge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// A Source is a stream of sorted lines. It is not opened until the pass that
// merges it.
type Source struct {
	Open func() (io.ReadCloser, error)

	// Run says that the source is the output of package runs or of Merge under
	// the same Order. Other sources are checked as they are read, and if one
	// turns out not to be sorted, its lines are merged in the order in which
	// they come, as GNU sort does.
	Run bool

	LongestLine int   // the length of the longest line, if known, so that memory can be planned for it
	Memory      int64 // bytes of memory that the open stream itself needs
	Files       int   // file descriptors that the open stream holds
}

// Options configures a merge. The zero value merges lines by their bytes.
type Options struct {
	Order   *order.Order // from smoothsort.NewOrder; nil for byte order
	Heap    heap.Kind    // default slim
	Memory  int64        // the budget in bytes; default half of what is available
	Workers int          // default GOMAXPROCS
	FanIn   int          // the most sources to merge at once; default as many as fit
	Files   int          // the most descriptors for sources to hold; default no limit

	// Spill stores an intermediate result. It must call write with a writer for
	// temporary storage, and return a Source that reads the data back. It is
	// needed when the sources cannot all be merged at once.
	Spill func(write func(io.Writer) error) (Source, error)

	// Progress, if not nil, is called with the size of each piece of input that
	// has been merged.
	Progress func(bytes int)
}

// Stats describes a merge.
type Stats struct {
	Lines, Bytes int64 // read from sources that are not runs
	heap.Counts
	Passes int // the greatest number of merges that any line went through
}

// Merge writes the lines of srcs to dst in order. Of equal lines, the one from
// the earlier source comes first. Every source that is opened is also closed,
// even if a source, dst or a callback panics. The panic then continues in the
// caller's goroutine.
func Merge(ctx context.Context, dst io.Writer, srcs []Source, options Options) (Stats, error) {
	if err := check(dst, srcs, options); err != nil {
		return Stats{}, fmt.Errorf("merge: %w", err)
	}
	stats, err := mergeInPasses(ctx, dst, srcs, options)
	return stats, parallel.Repanic(err)
}

func check(dst io.Writer, srcs []Source, o Options) error {
	switch {
	case dst == nil:
		return errors.New("the destination is nil")
	case o.Memory < 0 || o.Workers < 0 || o.FanIn < 0 || o.Files < 0:
		return errors.New("a size or count in the Options is negative")
	case o.Heap > heap.Pairing:
		return errors.New("unknown heap")
	}
	for _, s := range srcs {
		if err := s.check(); err != nil {
			return err
		}
	}
	return order.CheckCompiled(o.Order)
}

func (s Source) check() error {
	switch {
	case s.Open == nil:
		return errors.New("a Source has no Open")
	case s.LongestLine < 0 || s.LongestLine > lineio.MaxLine || s.Memory < 0 || s.Files < 0:
		return errors.New("a size or count in a Source is out of range")
	}
	return nil
}

func mergeInPasses(ctx context.Context, dst io.Writer, srcs []Source, options Options) (_ Stats, err error) {
	if len(srcs) == 0 {
		return Stats{}, ctx.Err()
	}
	m := &merger{progress: func(int) {}}
	defer func() { err = cmp.Or(err, m.closeStreams()) }()

	// A budget below minMemory would only add passes. The program's fixed
	// overhead covers this much.
	const minMemory = 4 << 20
	limit := passLimits{memory: minMemory, files: options.Files, sources: cmp.Or(options.FanIn, maxFanIn)}
	limit.madeKeys = true // assume the greater need for memory, until the workers exist and can tell
	if len(srcs) <= fewStreams && limit.countThatFit(srcs) == len(srcs) {
		// These sources fit one pass even in the smallest budget, so they can be opened now. m.budget needs their sizes to
		// detect a small merge, and m.merge does not open them again.
		if err := m.open(srcs); err != nil {
			return Stats{}, err
		}
	}
	workers, memory := limits.SplitBudget(m.budget(options.Memory), options.Workers)
	limit.memory = max(memory, minMemory)
	pool := parallel.NewPool(workers)
	defer pool.Close()
	m.startWorkers(options.Order, cmp.Or(options.Heap, heap.Slim), pool, limit.memory)
	m.allRuns = !slices.ContainsFunc(srcs, func(s Source) bool { return !s.Run })
	limit.madeKeys = m.makesKeys()
	if options.Progress != nil {
		m.progress = options.Progress
	}

	for passes := 1; ; passes++ {
		if limit.countThatFit(srcs) == len(srcs) {
			err = m.merge(ctx, dst, srcs)
			return m.stats(passes), err
		}
		if options.Spill == nil {
			return Stats{}, errors.New("merge: too many sources for one pass, and no Spill")
		}
		srcs, err = limit.mergePass(srcs, func(batch []Source) (Source, error) {
			run, err := options.Spill(func(w io.Writer) error { return m.merge(ctx, w, batch) })
			run.Run = true
			run.LongestLine = m.longestLine
			return run, cmp.Or(err, run.check())
		})
		if err != nil {
			return m.stats(passes), err
		}
	}
}
