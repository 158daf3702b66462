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

// jobDirName is all that a job puts into the work directory.
const jobDirName = "smoothsort.job"

// What a task gets where the options are silent. The submitting machine is no guide.
const (
	defaultTasks  = 16
	defaultMemory = 1 << 30
)

// newJobSpec returns the job that the command asks for, without its slices.
func newJobSpec(c Config, names []string, options job.Options) (d jobSpec, err error) {
	d = jobSpec{Version: c.Version, Options: options, Tasks: cmp.Or(c.Tasks, defaultTasks), Salt: make([]byte, 16)}
	d.Options.Memory = cmp.Or(options.Memory, defaultMemory)
	d.Options.Parallel = cmp.Or(options.Parallel, 1)
	d.Options.Progress = nil
	if _, err := io.ReadFull(cmp.Or(options.RandomSalt, rand.Reader), d.Salt); err != nil {
		return d, errors.New("the random source has fewer than 16 bytes")
	}
	for _, name := range names {
		in, err := slice.Stat(name)
		if err != nil {
			return d, err
		}
		if options.WithFilename {
			in.Alias = name
		}
		d.Inputs = append(d.Inputs, in)
	}
	d.PartsDir = c.PartsDir
	if err := d.makePathsAbsolute(); err != nil {
		return d, err
	}
	if d.Collation, err = collationFingerprint(options.Locale); err != nil {
		return d, err
	}
	d.Zone, err = zoneFingerprint(options.TimeZone)
	return d, err
}

// makePathsAbsolute makes paths absolute for tasks, which start elsewhere.
func (d *jobSpec) makePathsAbsolute() error {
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
func (d jobSpec) identity() string {
	o := &d.Options
	o.Memory, o.Parallel, o.BatchSize, o.TempDirs, o.CompressProgram = 0, 0, 0, nil, ""
	return digest(jobSpec{Version: d.Version, Collation: d.Collation, Zone: d.Zone, Options: d.Options, Salt: d.Salt, Inputs: d.Inputs, Tasks: d.Tasks, PartsDir: d.PartsDir})
}

// startOrResume writes the description of a new job, or takes up that of the same one.
func (s *submitter) startOrResume(ctx context.Context, saltIsGenerated bool) error {
	existing, err := s.readExistingSpec()
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = s.startNewJob(ctx)
	case err == nil:
		if saltIsGenerated {
			s.Salt = existing.Salt
		}
		s.Slices, s.Dates, s.MadeWorkDir = existing.Slices, existing.Dates, existing.MadeWorkDir
		err = s.checkSameJob(existing)
	}
	if err != nil {
		return err
	}
	if err := s.makeStagingDir(); err != nil {
		return err
	}
	return workdir.Write(s.dir, jobFile, s.jobSpec)
}

const startOverHint = "; choose another --work-dir, or remove %s to start afresh"

// readExistingSpec returns the description in the work directory. Of another build's, only the
// version can be relied on to parse.
func (s *submitter) readExistingSpec() (existing jobSpec, err error) {
	build, _, err := workdir.Read[struct{ Version string }](s.dir, jobFile)
	if err != nil {
		return existing, err
	}
	if build.Version != s.Version {
		return existing, fault.Value("the work directory has a job of smoothsort %s"+startOverHint, build.Version, string(s.dir))
	}
	existing, _, err = workdir.Read[jobSpec](s.dir, jobFile)
	return existing, err
}

func (s *submitter) checkSameJob(existing jobSpec) error {
	samePath := func(a, b slice.Input) bool { return a.Path == b.Path && a.Alias == b.Alias }
	if slices.EqualFunc(s.Inputs, existing.Inputs, samePath) {
		for i, in := range s.Inputs {
			if in != existing.Inputs[i] {
				return fault.Value("%s has changed since the job in the work directory began"+startOverHint, in.Path, string(s.dir))
			}
		}
	}
	if existing.identity() != s.identity() {
		return fault.Value("the work directory has another job"+startOverHint, string(s.dir))
	}
	return nil
}

func (s *submitter) startNewJob(ctx context.Context) (err error) {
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
	for name := range s.listDir() {
		if !strings.HasSuffix(name, workdir.DraftSuffix) {
			return fault.Value("the work directory has files of no known job"+startOverHint, string(s.dir))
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
		if err := os.RemoveAll(string(s.stagingDir())); err != nil {
			return fault.File("cannot remove", string(s.stagingDir()), err)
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
