package cluster

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/cluster/slice"
	"github.com/smoothsort/smoothsort/internal/cluster/workdir"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/paths"
)

// ownDir is all that a job puts into the work directory.
const ownDir = "smoothsort.job"

// What a task gets where the options are silent. The submitting machine is no guide.
const (
	defaultTasks  = 16
	defaultMemory = 1 << 30
)

// describe returns the job that the command asks for, without its slices.
func describe(c Config, names []string, options job.Options) (d description, err error) {
	d = description{Version: c.Version, Options: options, Tasks: cmp.Or(c.Tasks, defaultTasks), Salt: make([]byte, 16)}
	d.Options.Memory = cmp.Or(options.Memory, defaultMemory)
	d.Options.Parallel = cmp.Or(options.Parallel, 1)
	d.Options.Progress = nil
	if _, err := io.ReadFull(cmp.Or(options.RandomSalt, rand.Reader), d.Salt); err != nil {
		return d, errors.New("the random source has fewer than 16 bytes")
	}
	for _, name := range names {
		in, err := slice.Describe(name)
		if err != nil {
			return d, err
		}
		if options.WithFilename {
			in.Alias = name
		}
		d.Inputs = append(d.Inputs, in)
	}
	d.PartsDir = c.PartsDir
	if err := d.anchorPaths(); err != nil {
		return d, err
	}
	if d.Collation, err = collation(options.Locale); err != nil {
		return d, err
	}
	d.Zone, err = zoneFingerprint(options.TimeZone)
	return d, err
}

// anchorPaths makes paths absolute for tasks, which start elsewhere.
func (d *description) anchorPaths() error {
	o := &d.Options
	o.TempDirs = slices.Clone(o.TempDirs)
	var all []*string
	for i := range o.TempDirs {
		all = append(all, &o.TempDirs[i])
	}
	if d.PartsDir != "" {
		all = append(all, &d.PartsDir)
	}
	if strings.ContainsRune(o.CompressProgram, filepath.Separator) {
		all = append(all, &o.CompressProgram)
	}
	for _, path := range all {
		absolute, err := paths.Absolute(*path)
		if err != nil {
			return fault.File("cannot find", *path, err)
		}
		*path = absolute
	}
	return nil
}

// identity leaves out what may change when a job is resumed, such as its memory.
func (d description) identity() string {
	o := &d.Options
	o.Memory, o.Parallel, o.BatchSize, o.TempDirs, o.CompressProgram = 0, 0, 0, nil, ""
	return digest(description{Version: d.Version, Collation: d.Collation, Zone: d.Zone, Options: d.Options, Salt: d.Salt, Inputs: d.Inputs, Tasks: d.Tasks, PartsDir: d.PartsDir})
}

// begin writes the description of a new job, or takes up that of the same one.
func (s *submitter) begin(ctx context.Context, ownSalt bool) error {
	earlier, err := s.readEarlier()
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = s.beginAnew(ctx)
	case err == nil:
		if ownSalt {
			s.Salt = earlier.Salt
		}
		s.Slices, s.Dates, s.MadeWorkDir = earlier.Slices, earlier.Dates, earlier.MadeWorkDir
		err = s.checkSame(earlier)
	}
	if err != nil {
		return err
	}
	if err := s.makeStaging(); err != nil {
		return err
	}
	return workdir.Write(s.dir, jobFile, s.description)
}

const startAfresh = "; choose another --work-dir, or remove %s to start afresh"

// readEarlier returns the description in the work directory. Of another build's, only the
// version can be relied on to parse.
func (s *submitter) readEarlier() (earlier description, err error) {
	build, _, err := workdir.Read[struct{ Version string }](s.dir, jobFile)
	if err != nil {
		return earlier, err
	}
	if build.Version != s.Version {
		return earlier, fault.Value("the work directory has a job of smoothsort %s"+startAfresh, build.Version, string(s.dir))
	}
	earlier, _, err = workdir.Read[description](s.dir, jobFile)
	return earlier, err
}

func (s *submitter) checkSame(earlier description) error {
	samePath := func(a, b slice.Input) bool { return a.Path == b.Path && a.Alias == b.Alias }
	if slices.EqualFunc(s.Inputs, earlier.Inputs, samePath) {
		for i, in := range s.Inputs {
			if in != earlier.Inputs[i] {
				return fault.Value("%s has changed since the job in the work directory began"+startAfresh, in.Path, string(s.dir))
			}
		}
	}
	if earlier.identity() != s.identity() {
		return fault.Value("the work directory has another job"+startAfresh, string(s.dir))
	}
	return nil
}

func (s *submitter) beginAnew(ctx context.Context) (err error) {
	// A mistake in the options or the first header should not wait for the queue.
	share := s.share(s.warn)
	if _, err := share.Order(ctx); err != nil {
		return err
	}
	if err := s.checkNoParts(); err != nil {
		return err
	}
	if s.Slices, err = slice.Plan(ctx, s.Inputs, share.Options, s.Tasks); err != nil {
		return err
	}
	parent := filepath.Dir(string(s.dir))
	_, err = os.Stat(parent)
	s.MadeWorkDir = errors.Is(err, fs.ErrNotExist)
	for name := range s.listing() {
		if !strings.HasSuffix(name, workdir.DraftSuffix) {
			return fault.Value("the work directory has files of no known job"+startAfresh, string(s.dir))
		}
	}
	if err := os.MkdirAll(string(s.dir), 0o700); err != nil {
		return fault.File("cannot create", string(s.dir), err)
	}
	return nil
}

// cleanUp removes what the job has made, other than its output.
func (s *submitter) cleanUp() error {
	if s.PartsDir != "" {
		if err := os.RemoveAll(string(s.staging())); err != nil {
			return fault.File("cannot remove", string(s.staging()), err)
		}
	}
	if err := os.RemoveAll(string(s.dir)); err != nil {
		return fault.File("cannot remove", string(s.dir), err)
	}
	if s.MadeWorkDir {
		_ = os.Remove(filepath.Dir(string(s.dir))) // which fails if it has come to hold anything else
	}
	return nil
}
