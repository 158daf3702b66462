package cluster

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/smoothsort/smoothsort/internal/cluster/slice"
	"github.com/smoothsort/smoothsort/internal/cluster/workdir"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/paths"
)

// jobDirName is the subdirectory of the work directory that holds all of a job's files.
const jobDirName = "smoothsort.job"

// These defaults apply where the options give no value. They are fixed, because the submitting machine says
// nothing about the nodes.
const (
	defaultTasks  = 16
	defaultMemory = 1 << 30
)

// newJobSpec returns the spec of the requested job. Its Slices are not yet planned.
func newJobSpec(c Config, names []string, options job.Options) (d jobSpec, err error) {
	d = jobSpec{Version: c.Version, Options: options, Started: time.Now(), Tasks: cmp.Or(c.Tasks, defaultTasks)}
	d.Options.Memory = cmp.Or(options.Memory, defaultMemory)
	d.Options.Parallel = cmp.Or(options.Parallel, 1)
	d.Options.Progress = nil
	salt, err := options.Salt()
	if err != nil {
		return d, err
	}
	d.Salt, d.Options.Seed = salt[:], ""
	for _, name := range names {
		in, err := slice.Stat(name)
		if err != nil {
			return d, err
		}
		if options.WithFilename || len(options.InputZones) > 0 {
			in.Alias = name
		}
		if slices.Contains(options.ReplacedInputs, name) { // the tasks know the input by its absolute path
			d.Options.ReplacedInputs = append(slices.Clip(d.Options.ReplacedInputs), in.Path)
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
	d.Zones, err = zoneFingerprints(options.ZoneNames())
	return d, err
}

// makePathsAbsolute makes the spec's paths absolute, because tasks start in another working directory.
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

// identity returns a digest that is equal for two attempts at the same job. It leaves out the settings that
// may change when a job is resumed, such as its memory.
func (d jobSpec) identity() string {
	o := &d.Options
	o.Memory, o.Parallel, o.BatchSize, o.TempDirs, o.CompressProgram = 0, 0, 0, nil, ""
	return digest(jobSpec{Version: d.Version, Collation: d.Collation, Zones: d.Zones, Options: d.Options, Salt: d.Salt, Inputs: d.Inputs, Tasks: d.Tasks, PartsDir: d.PartsDir})
}

// startOrResume starts a new job, or resumes the job in the work directory if that is the same job. Either
// way it writes the spec. If saltIsGenerated, the user gave no random source, and a resumed job keeps its
// earlier salt.
func (s *submitter) startOrResume(ctx context.Context, saltIsGenerated bool) error {
	existing, err := s.readExistingSpec()
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = s.startNewJob(ctx)
	case err == nil:
		if saltIsGenerated {
			s.Salt = existing.Salt
		}
		s.Started, s.Slices, s.Dates, s.MadeWorkDir = existing.Started, existing.Slices, existing.Dates, existing.MadeWorkDir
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

const startOverHint = "; choose another --work-dir, or remove %s to start over"

// readExistingSpec returns the spec in the work directory. It first reads the version alone, because the rest
// of another build's spec may not parse.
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
	// Report a mistake in the options or the first header now, and not after a wait in the scheduler's queue.
	participant := s.participant(s.warn)
	if _, err := participant.Order(ctx); err != nil {
		return err
	}
	if err := s.checkNoParts(); err != nil {
		return err
	}
	if s.Slices, err = slice.Plan(ctx, s.Inputs, participant.Options, s.Tasks); err != nil {
		return err
	}
	parent := filepath.Dir(string(s.dir))
	_, err = os.Stat(parent)
	s.MadeWorkDir = errors.Is(err, fs.ErrNotExist)
	for name := range s.listDir() {
		if !strings.HasSuffix(name, workdir.DraftSuffix) {
			return fault.Value("the work directory has files but no job description"+startOverHint, string(s.dir))
		}
	}
	err = os.MkdirAll(string(s.dir), 0o700)
	return fault.File("cannot create", string(s.dir), err)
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
		_ = os.Remove(filepath.Dir(string(s.dir))) // fails, and so keeps the directory, if it holds other files
	}
	return nil
}
