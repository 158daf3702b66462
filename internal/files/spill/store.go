// Package spill keeps runs in temporary space.
//
// Each directory gets one file, which has no name, so that the system reclaims
// it however the process ends, and so that any number of runs needs only a few
// descriptors. A run is a list of extents of those files.
package spill

import (
	"cmp"
	"context"
	"io"
	"os"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/merge"
)

// Config says where and how runs are stored.
type Config struct {
	Dirs    []string // default $TMPDIR or the system's
	Codec   codec.Kind
	Program string // if set, compresses in place of Codec
	Warn    func(error)
	Create  func(dir string) (File, error) // default Create
}

// A File is a temporary file.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
}

// A Store holds runs until it is closed. It touches no directory before the
// first Spill. Runs may be read concurrently, but are written one at a time.
type Store struct {
	config  Config
	volumes []volume
	turn    int      // the volume on which the next run starts
	merged  []extent // space that is no longer needed

	RawBytes, StoredBytes int64
}

// NewStore returns an empty Store.
func NewStore(config Config) *Store {
	if len(config.Dirs) == 0 {
		config.Dirs = []string{os.TempDir()}
	}
	if config.Create == nil {
		config.Create = Create
	}
	s := &Store{config: config, volumes: make([]volume, len(config.Dirs))}
	for i, dir := range config.Dirs {
		s.volumes[i].dir = dir
	}
	return s
}

// Files returns how many descriptors the Store may yet need for itself.
func (s *Store) Files() (n int) {
	for _, v := range s.volumes {
		if v.file == nil {
			n++
		}
	}
	if s.config.Program != "" {
		n += programFiles + programStartFiles
	}
	return n
}

// Spill stores what write writes, which it may give to a *codec.Writer's Pack.
// The source can be opened once.
func (s *Store) Spill(ctx context.Context, write func(io.Writer) error) (merge.Source, error) {
	r := &run{store: s, volume: s.turn}
	s.turn = (s.turn + 1) % len(s.volumes)
	// Space is freed here and not as each run is closed, because after the last
	// pass that would only be slower than closing the files.
	defer s.freeMerged()

	if s.config.Program != "" {
		if ran, err := s.spillThroughProgram(ctx, r, write); ran {
			open := func() (io.ReadCloser, error) { return r.openThroughProgram(ctx) }
			return merge.Source{Open: open, Run: true, Memory: programMemory, Files: programFiles}, err
		}
	}
	open := func() (io.ReadCloser, error) { return &reader{r, codec.NewReader(r)}, nil }
	return merge.Source{Open: open, Run: true}, s.encode(r, s.config.Codec, write)
}

func (s *Store) encode(dst io.Writer, kind codec.Kind, write func(io.Writer) error) error {
	w := codec.NewWriter(dst, kind)
	if err := write(w); err != nil {
		return err
	}
	s.RawBytes += w.Size()
	return w.Close()
}

func (s *Store) freeMerged() {
	for _, e := range s.merged {
		if f, ok := e.volume.file.(*os.File); ok {
			punchHole(f, e.start, alignUp(e.end)-e.start)
		}
	}
	s.merged = s.merged[:0]
}

// Close frees all temporary space.
func (s *Store) Close() (err error) {
	for i := range s.volumes {
		if v := &s.volumes[i]; v.file != nil {
			if closeErr := v.file.Close(); closeErr != nil {
				err = cmp.Or(err, fault.About("cannot close temporary file in", v.dir, closeErr, ""))
			}
			v.file = nil
		}
	}
	return err
}

// A reader decodes a run.
type reader struct {
	run     *run
	decoder *codec.Reader
}

func (r *reader) Read(p []byte) (int, error) {
	n, err := r.decoder.Read(p)
	if err != nil && err != io.EOF {
		err = fault.About("cannot read temporary file in", r.run.dir(), err, "")
	}
	return n, err
}

func (r *reader) Close() error {
	r.run.store.merged = append(r.run.store.merged, r.run.extents...)
	return nil
}
