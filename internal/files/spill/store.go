// Package spill stores sorted runs in temporary files.
//
// The files have no names, so the system reclaims them however the process ends. Many runs share one file, so
// any number of runs needs only a few descriptors. A run is a list of extents of those files.
package spill

import (
	"cmp"
	"context"
	"io"
	"os"
	"sync"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/engine/frontcode"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/engine/runio"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
	"github.com/smoothsort/smoothsort/internal/sys/pagecache"
	"github.com/smoothsort/smoothsort/merge"
)

// Config says where and how runs are stored.
type Config struct {
	Dirs      []string // the temporary directories; by default $TMPDIR or the system's
	Codec     codec.Kind
	Delimiter byte       // the byte that ends each line
	Workers   func() int // returns how many goroutines may compress at once; by default 1
	Program   string     // if set, an external program that compresses in place of Codec
	Warn      func(error)
	Create    func(dir string) (File, error) // default Create

	FreeSpace   func(dir string) int64 // default limits.FreeSpace
	InputSize   func() int64           // the expected size of all text; by default 0, for unknown
	SpoolMemory func() int64           // the memory limit of all Spools together; by default 256 KiB

	Timings *effort.Timings // if set, codec.Auto uses these instead of measured times; for tests

	// Tests replace these functions.
	inMemory func(dir string) bool
	headroom func() int64
	load     func(file File, offset, size int64)
}

// A File is a temporary file.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
}

// A Store holds runs until it is closed. It writes to no directory before the
// first Spill. Runs may be read concurrently, but are spilled one at a time, though perhaps by several workers.
type Store struct {
	config        Config
	spoolMemory   func() int64
	inputSize     func() int64
	preloadBudget func() int64
	laneCount     func() int
	chooser       func() *effort.Chooser // makes it on the first call, since most jobs spill nothing

	mu               sync.Mutex
	lanes            []*lane  // nil until needed; all have volumes for the same directories
	nextVolume       int      // the index of the volume on which the next run starts
	unreadRuns       int      // the number of runs, or parts of striped runs, that have not been merged yet
	mergedExtents    []extent // the space of merged runs, waiting to be freed
	spooledBytes     int64    // the memory that Spools hold
	extraSpoolMemory int64    // how much Spools may hold beyond spoolMemory

	RawBytes, StoredBytes int64 // the size of all runs before and after compression
}

// NewStore returns an empty Store.
func NewStore(config Config) *Store {
	if config.Create == nil {
		config.Create = Create
	}
	if config.Workers == nil {
		config.Workers = func() int { return 1 }
	}
	if config.inMemory == nil {
		config.inMemory, config.headroom = limits.InMemory, limits.Headroom
	}
	if config.load == nil {
		config.load = loadFile
	}
	if config.FreeSpace == nil {
		config.FreeSpace = limits.FreeSpace
	}
	s := &Store{config: config, spoolMemory: onceOrZero(config.SpoolMemory), inputSize: onceOrZero(config.InputSize)}
	s.preloadBudget = sync.OnceValue(pagecache.ReadAheadLimit)
	s.laneCount = sync.OnceValue(s.countLanes)
	s.chooser = sync.OnceValue(s.newChooser)
	return s
}

func onceOrZero(f func() int64) func() int64 {
	if f == nil {
		return func() int64 { return 0 }
	}
	return sync.OnceValue(f)
}

// openLane returns lane i, and sets up the lanes up to that one if they are new. It creates no file. s.mu must be held.
func (s *Store) openLane(i int) *lane {
	for len(s.lanes) <= i {
		dirs := s.config.Dirs
		if len(s.lanes) > 0 {
			dirs = s.lanes[0].dirs()
		} else if len(dirs) == 0 {
			dirs = []string{defaultDir(s.config.inMemory)}
		}
		l := new(lane)
		for _, dir := range dirs {
			l.volumes = append(l.volumes, volume{dir: dir, maxFileSize: limits.MaxFileSize(), inMemory: s.config.inMemory(dir)})
		}
		s.lanes = append(s.lanes, l)
	}
	return s.lanes[i]
}

// InMemory reports whether every directory is on a tmpfs, so that spilled runs still take memory.
func (s *Store) InMemory() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	volumes := s.openLane(0).volumes
	for i := range volumes {
		if !volumes[i].inMemory {
			return false
		}
	}
	return true
}

// DescriptorsNeeded returns how many more descriptors the Store may need to open in order to spill.
func (s *Store) DescriptorsNeeded() int {
	n := max(len(s.config.Dirs), 1)
	if len(s.lanes) > 0 {
		for _, v := range s.lanes[0].volumes {
			n -= min(len(v.files), 1)
		}
	}
	if s.config.Program != "" {
		n += programFiles + programStartFiles
	}
	return n
}

// newRuns returns an empty run in each of the first n lanes. They start in the same directory, which is the one after
// that of the previous call.
func (s *Store) newRuns(n int) (runs []*run) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i := range n {
		runs = append(runs, &run{store: s, lane: s.openLane(i), volume: s.nextVolume})
	}
	s.nextVolume = (s.nextVolume + 1) % len(s.lanes[0].volumes)
	s.unreadRuns += n
	return runs
}

func (s *Store) newRun() *run { return s.newRuns(1)[0] }

// Spill calls write and stores what it writes as a new run. The writer is a *runio.Writer, so write may also
// use its Pack and WritePacked methods. The returned Source can be opened only once.
func (s *Store) Spill(ctx context.Context, write func(io.Writer) error) (merge.Source, error) {
	return s.spill(ctx, s.newRun(), write)
}

// SpillEarly is like Spill, but may be used only before any merge has started. If descriptors are plentiful,
// it may open more files than DescriptorsNeeded counts, so that several workers can write at once, and Close can
// free several files in parallel.
func (s *Store) SpillEarly(ctx context.Context, write func(io.Writer) error) (merge.Source, error) {
	parts := s.newRuns(s.laneCount())
	for _, part := range parts {
		part.beforeMerge = true
	}
	if len(parts) == 1 {
		return s.spill(ctx, parts[0], write)
	}
	defer s.freeMerged()
	return s.spillEncoded(newStripedRun(parts), write)
}

func (s *Store) spill(ctx context.Context, r *run, write func(io.Writer) error) (merge.Source, error) {
	// The space of merged runs is freed here rather than when each run is closed. After the last merge pass
	// nothing is spilled, and closing the files is faster than punching holes in them.
	defer s.freeMerged()

	if s.config.Program != "" {
		if ran, err := s.spillThroughProgram(ctx, r, write); ran {
			open := func() (io.ReadCloser, error) { return r.openThroughProgram(ctx) }
			return merge.Source{Open: open, Run: true, Memory: programMemory, Files: programFiles}, err
		}
	}
	return s.spillEncoded(r, write)
}

// A storedRun is a *run or a *stripedRun.
type storedRun interface {
	io.ReadWriter
	startReading()
	dir() string
	size() int64
	release()
}

// spillEncoded stores what write writes in r, compressed by the Store's codec.
func (s *Store) spillEncoded(r storedRun, write func(io.Writer) error) (merge.Source, error) {
	open := func() (io.ReadCloser, error) {
		r.startReading()
		return &reader{r, runio.NewReader(r)}, nil
	}
	return merge.Source{Open: open, Run: true}, s.encode(r, s.chooser(), write)
}

func (s *Store) encode(dst io.Writer, chooser *effort.Chooser, write func(io.Writer) error) error {
	w := runio.NewWriter(dst, chooser, s.config.Delimiter)
	if err := parallel.Guard(func() error { return write(w) }); err != nil {
		return err
	}
	return s.finish(w)
}

func (s *Store) countStored(size int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.StoredBytes += int64(size)
}

func (s *Store) finish(w *runio.Writer) error {
	s.mu.Lock()
	s.RawBytes += w.Size()
	s.mu.Unlock()
	return w.Close()
}

func (s *Store) freeMerged() {
	for _, e := range s.mergedExtents {
		if f, ok := e.file.(*os.File); ok {
			punchHole(f, e.start, alignUp(e.end)-e.start)
		}
	}
	s.mergedExtents = s.mergedExtents[:0]
}

// Close frees all temporary space. It closes the files in parallel, because freeing a file's cached pages
// takes one core about a fifth of a second per gigabyte.
func (s *Store) Close() error {
	var closers []func() error
	for _, l := range s.lanes {
		for _, v := range l.volumes {
			for _, file := range v.files {
				closers = append(closers, func() error {
					return fault.About("cannot close temporary file in", v.dir, file.Close(), "")
				})
			}
		}
	}
	s.lanes = nil
	if len(closers) == 0 {
		return nil
	}
	pool := parallel.NewPool(s.config.Workers())
	defer pool.Close()
	errs := make([]error, len(closers))
	err := pool.Each(context.Background(), len(closers), func(_, i int) error {
		errs[i] = closers[len(closers)-1-i]() // start with the largest file, and go on after a failure
		return nil
	})
	return cmp.Or(err, cmp.Or(errs...))
}

// A reader decodes a run.
type reader struct {
	run     storedRun
	decoder *runio.Reader
}

func (r *reader) Read(p []byte) (int, error) { return r.ReadOutlined(p, nil) }

// ReadOutlined implements lineio.Outliner. It reads like Read, and also reports the line ends and
// shared prefixes that the decoder knows.
func (r *reader) ReadOutlined(p []byte, outline *frontcode.Outline) (int, error) {
	n, err := r.decoder.ReadOutlined(p, outline)
	if err != nil && err != io.EOF {
		err = fault.About("cannot read temporary file in", r.run.dir(), err, "")
	}
	return n, err
}

// Size implements lineio.Sizer. It returns the stored size of the run, which is usually less than its text.
func (r *reader) Size() int64 { return r.run.size() }

func (r *reader) Close() error {
	r.run.release()
	return nil
}
