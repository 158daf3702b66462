// Package spill keeps runs in temporary space.
//
// Each directory gets files that have no name, so that the system reclaims
// them however the process ends, and so that any number of runs needs only a few
// descriptors. A run is a list of extents of those files.
package spill

import (
	"cmp"
	"context"
	"io"
	"os"
	"slices"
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
	Dirs      []string // default $TMPDIR or the system's
	Codec     codec.Kind
	Delimiter byte   // that ends the lines of runs
	Workers   int    // that can compress at once
	Program   string // if set, compresses in place of Codec
	Warn      func(error)
	Create    func(dir string) (File, error) // default Create

	FreeSpace   func(dir string) int64 // default limits.FreeSpace
	InputSize   func() int64           // how much text is expected; default 0, for unknown
	SpoolMemory func() int64           // how much all Spools may hold in memory; default next to nothing

	// For tests.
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
// first Spill. Runs may be read concurrently, but are spilled one at a time.
type Store struct {
	config        Config
	spoolMemory   func() int64
	inputSize     func() int64
	preloadBudget func() int64
	chooser       *effort.Chooser

	mu               sync.Mutex
	volumes          []volume // nil until needed
	nextVolume       int      // the volume on which the next run starts
	unreadRuns       int      // the runs that are not yet merged
	mergedExtents    []extent // space that is no longer needed
	spooledBytes     int64    // the memory that Spools hold
	extraSpoolMemory int64    // what they may hold beyond spoolMemory

	RawBytes, StoredBytes int64
}

// NewStore returns an empty Store.
func NewStore(config Config) *Store {
	if config.Create == nil {
		config.Create = Create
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
	s.preloadBudget = sync.OnceValue(pagecache.Room)
	s.chooser = s.newChooser()
	return s
}

func onceOrZero(f func() int64) func() int64 {
	if f == nil {
		return func() int64 { return 0 }
	}
	return sync.OnceValue(f)
}

// initVolumes must be called with the lock held.
func (s *Store) initVolumes() {
	if s.volumes != nil {
		return
	}
	dirs := s.config.Dirs
	if len(dirs) == 0 {
		dirs = []string{defaultDir(s.config.inMemory)}
	}
	for _, dir := range dirs {
		s.volumes = append(s.volumes, volume{dir: dir, maxFileSize: limits.MaxFileSize(), inMemory: s.config.inMemory(dir)})
	}
}

// InMemory reports whether all that is spilled will still take memory.
func (s *Store) InMemory() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.initVolumes()
	return !slices.ContainsFunc(s.volumes, func(v volume) bool { return !v.inMemory })
}

// Files returns how many descriptors the Store may yet need for itself.
func (s *Store) Files() int {
	n := max(len(s.config.Dirs), 1)
	for _, v := range s.volumes {
		n -= min(len(v.files), 1)
	}
	if s.config.Program != "" {
		n += programFiles + programStartFiles
	}
	return n
}

func (s *Store) newRun() *run {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.initVolumes()
	r := &run{store: s, volume: s.nextVolume}
	s.nextVolume = (s.nextVolume + 1) % len(s.volumes)
	s.unreadRuns++
	return r
}

// Spill stores what write writes, which it may give to a *runio.Writer's Pack.
// The source can be opened once.
func (s *Store) Spill(ctx context.Context, write func(io.Writer) error) (merge.Source, error) {
	return s.spill(ctx, s.newRun(), write)
}

// SpillEarly is Spill for the time before any merge. It may take descriptors that Files does
// not count, if there are plenty, so that Close has several files to share among workers.
func (s *Store) SpillEarly(ctx context.Context, write func(io.Writer) error) (merge.Source, error) {
	r := s.newRun()
	r.beforeMerge = true
	return s.spill(ctx, r, write)
}

func (s *Store) spill(ctx context.Context, r *run, write func(io.Writer) error) (merge.Source, error) {
	// Space is freed here and not as each run is closed, because after the last
	// pass that would only be slower than closing the files.
	defer s.freeMerged()

	if s.config.Program != "" {
		if ran, err := s.spillThroughProgram(ctx, r, write); ran {
			open := func() (io.ReadCloser, error) { return r.openThroughProgram(ctx) }
			return merge.Source{Open: open, Run: true, Memory: programMemory, Files: programFiles}, err
		}
	}
	open := func() (io.ReadCloser, error) {
		r.startReading()
		return &reader{r, runio.NewReader(r)}, nil
	}
	return merge.Source{Open: open, Run: true}, s.encode(r, s.chooser, write)
}

func (s *Store) encode(dst io.Writer, chooser *effort.Chooser, write func(io.Writer) error) error {
	w := runio.NewWriter(dst, chooser, s.config.Delimiter)
	if err := parallel.Guard(func() error { return write(w) }); err != nil {
		return err
	}
	return s.finish(w)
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

// Close frees all temporary space. A file's cache takes one core about a fifth of a second
// a gigabyte to free.
func (s *Store) Close() error {
	var closers []func() error
	for _, v := range s.volumes {
		for _, file := range v.files {
			closers = append(closers, func() error {
				if err := file.Close(); err != nil {
					return fault.About("cannot close temporary file in", v.dir, err, "")
				}
				return nil
			})
		}
	}
	s.volumes = nil
	pool := parallel.NewPool(max(s.config.Workers, 1))
	defer pool.Close()
	errs := make([]error, len(closers))
	err := pool.Each(context.Background(), len(closers), func(_, i int) error {
		errs[i] = closers[len(closers)-1-i]() // the largest first, and all even if one fails
		return nil
	})
	return cmp.Or(err, cmp.Or(errs...))
}

// A reader decodes a run.
type reader struct {
	run     *run
	decoder *runio.Reader
}

func (r *reader) Read(p []byte) (int, error) { return r.ReadOutlined(p, nil) }

// ReadOutlined makes a reader a lineio.Outliner.
func (r *reader) ReadOutlined(p []byte, outline *frontcode.Outline) (int, error) {
	n, err := r.decoder.ReadOutlined(p, outline)
	if err != nil && err != io.EOF {
		err = fault.About("cannot read temporary file in", r.run.dir(), err, "")
	}
	return n, err
}

// Size makes a reader a lineio.Sizer. It is the stored size, which the text mostly exceeds.
func (r *reader) Size() int64 { return r.run.size() }

func (r *reader) Close() error {
	r.run.release()
	return nil
}
