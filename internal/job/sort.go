package job

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"os"

	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/merge"
	"github.com/smoothsort/smoothsort/runs"
)

// Sort writes the lines of all srcs to dst in order.
func Sort(ctx context.Context, dst io.Writer, srcs []io.Reader, options Options) (Stats, error) {
	return runJob(srcs, options, false, func(j *job) (err error) {
		s := newSorting(j, len(srcs) == 1 && mayMap(srcs[0], dst))
		defer func() { err = cmp.Or(err, s.close()) }()

		for i := range j.inputs.Len() {
			if err := s.read(ctx, i); err != nil {
				return err
			}
		}
		if len(s.runs) == 0 {
			return j.write(dst, func(w io.Writer) error { return s.flush(ctx, w) })
		}
		kept, err := s.finishLastRun(ctx)
		if err != nil {
			return err
		}
		// A quarter stays with the buffers of the workers that made the runs.
		return j.merge(ctx, dst, s.runs, remainder(options.Memory, options.Memory/4+int64(kept)))
	})
}

// mayMap reports whether src may be read in place while dst is written. Whoever
// reads a pipe or a terminal may rely on the input having been read in full, and
// start to overwrite it; nobody waits on a file or the null device.
func mayMap(src io.Reader, dst io.Writer) bool {
	file, ok := dst.(input.Statter)
	if !ok {
		return false
	}
	from := input.Stat(src)
	to, err := file.Stat()
	return err == nil && from != nil && (to.Mode().IsRegular() && !os.SameFile(from, to) || input.IsNull(to))
}

// remainder returns a budget less what is taken, the default staying the default.
func remainder(budget, taken int64) int64 {
	if budget == 0 {
		return 0
	}
	return max(budget-taken, 1)
}

// A sorting is the state of Sort while it makes runs.
type sorting struct {
	*job
	builder *runs.Builder
	stream  *input.Stream // stays open until the next, since it may be mapped
	bare    bool          // the builder reads stream's file directly
	top     *top          // for Options.Top
	runs    []merge.Source
	spilled bool
}

func newSorting(j *job, mapFile bool) *sorting {
	s, o := &sorting{job: j}, &j.options
	memory := o.Memory
	if o.Top != 0 {
		s.top = newTop(j)
		memory = remainder(memory, memory/2)
	}
	count := j.counter(Reading)
	s.builder = runs.NewBuilder(runs.Options{
		Order: j.order, Heap: o.RunHeap, NoSplit: o.NoSplit, Memory: memory, Workers: o.Parallel, MapFile: mapFile,
		Progress: func(n int) {
			if s.bare {
				count(n)
			}
		},
	})
	return s
}

// read takes in input i, spilling a run each time that memory is full.
func (s *sorting) read(ctx context.Context, i int) (err error) {
	if err := s.closeStream(); err != nil {
		return err
	}
	if s.stream, err = s.inputs.Open(i); err != nil {
		return err
	}
	if s.top != nil {
		return s.readTop(ctx)
	}
	file := s.stream.Bare()
	s.bare = file != nil
	if s.bare {
		return s.fill(ctx, file)
	}
	return s.fill(ctx, s.stream)
}

func (s *sorting) fill(ctx context.Context, src io.Reader) error {
	for {
		full, err := s.builder.Fill(ctx, src)
		s.count()
		if !full || err != nil {
			return wrapReadError(ctx, s.stream.Name, err)
		}
		if err := s.spill(ctx); err != nil {
			return err
		}
	}
}

func (s *sorting) flush(ctx context.Context, w io.Writer) error {
	if s.builder.Len() > 0 {
		s.stats.Runs++
	}
	return s.builder.Flush(ctx, w)
}

func (s *sorting) spill(ctx context.Context) error {
	longest := s.builder.LongestLine()
	run, err := s.store.Spill(ctx, func(w io.Writer) error { return s.flush(ctx, w) })
	run.LongestLine = longest
	s.runs = append(s.runs, run)
	s.spilled = true
	return err
}

// finishLastRun lets the last run join the merge from memory if there is room,
// and returns how much it then takes.
func (s *sorting) finishLastRun(ctx context.Context) (kept int, err error) {
	if s.builder.Len() > 0 {
		longest := s.builder.LongestLine()
		text, ok, err := s.builder.Keep(ctx)
		if ok {
			s.stats.Runs++
			s.runs = append(s.runs, memoryRun(text, longest))
			return len(text), s.closeStream()
		}
		if err == nil {
			err = s.spill(ctx)
		}
		if err != nil {
			return 0, err
		}
	}
	return 0, s.close()
}

func memoryRun(text []byte, longest int) merge.Source {
	open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(text)), nil }
	return merge.Source{Open: open, Run: true, LongestLine: longest}
}

// count brings the job's statistics up to date with the builder's.
func (s *sorting) count() {
	stats := s.builder.Stats()
	s.stats.Lines = stats.Lines
	s.stats.Bytes = stats.Bytes
	if s.top != nil {
		s.stats.Lines = s.top.lines.Load()
		s.stats.Bytes = s.top.bytes
	}
	s.stats.Sort.Counts = stats.Counts
	s.stats.Sort.MeanHeapSize = float64(stats.HeapItems) / float64(max(stats.Heaps, 1))
}

func (s *sorting) close() error {
	s.count()
	s.builder.Close()
	if s.top != nil {
		s.top.pool.Close()
	}
	return s.closeStream()
}

func (s *sorting) closeStream() error {
	if s.stream == nil {
		return nil
	}
	return s.stream.Close()
}
