package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/smoothsort/smoothsort/internal/cluster/runfile"
	"github.com/smoothsort/smoothsort/internal/cluster/scheduler"
	"github.com/smoothsort/smoothsort/internal/cluster/workdir"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/paths"
)

// Config says where and how a job runs.
type Config struct {
	Scheduler scheduler.Scheduler
	Args      []string // for that
	WorkDir   string
	Tasks     int    // the most in a wave; 0 for the default
	PartsDir  string // if not empty, the output stays there as numbered files
	Program   string // the path of this program, on every node
	Version   string // of that
}

// Output takes the sorted lines. Once Commit has succeeded, the job's files are removed.
type Output interface {
	io.Writer
	Commit() error
}

// Figures is how the work was shared out. Its JSON form is part of --stats=json.
type Figures struct {
	SortTasks    int     `json:"sort_tasks"`
	MergeTasks   int     `json:"merge_tasks"`
	Reused       int     `json:"reused_tasks"`  // whose results an earlier attempt had left
	LargestRange float64 `json:"largest_range"` // over the mean, in bytes of output
}

// A submitter is the process that the user has started.
type submitter struct {
	jobSpec
	config  Config
	dir     workdir.Dir
	started map[string]bool // the tasks that it has started

	callbackMu sync.Mutex // held for the callbacks, since a scheduler warns from a goroutine of its own
	onProgress func(job.Progress)
	warned     map[string]bool

	sorts, merges []taskReport
	plan          mergePlan
}

// Sort sorts the named files to dst, which is not used if there is a Config.PartsDir. After
// an error, the same call takes up the work where it was left.
func Sort(ctx context.Context, dst Output, names []string, options job.Options, c Config) (job.Stats, Figures, error) {
	start := time.Now()
	s := &submitter{config: c, onProgress: options.Progress, started: map[string]bool{}, warned: map[string]bool{}}
	if err := s.run(ctx, dst, names, options); err != nil {
		return job.Stats{}, Figures{}, err
	}
	stats, figures := s.totalStats()
	stats.Seconds = time.Since(start).Seconds()
	return stats, figures, nil
}

func (s *submitter) run(ctx context.Context, dst Output, names []string, options job.Options) (err error) {
	if s.jobSpec, err = newJobSpec(s.config, names, options); err != nil {
		return err
	}
	dir, err := paths.Absolute(s.config.WorkDir)
	if err != nil {
		return fault.File("cannot find", s.config.WorkDir, err)
	}
	s.dir = workdir.Dir(filepath.Join(dir, jobDirName))
	if err := s.startOrResume(ctx, options.RandomSalt == nil); err != nil {
		return err
	}

	// Some failures are mended by running a few tasks again.
	const maxRounds = 4
	for round := 1; ; round++ {
		err = s.runWaves(ctx)
		if _, retryable := errors.AsType[retryableError](err); !retryable || round == maxRounds {
			break
		}
	}
	if err != nil {
		return err
	}
	if err := s.writeOutput(ctx, dst); err != nil {
		return err
	}
	if err := s.cleanUp(); err != nil {
		s.warn(err) // the output is whole
	}
	return nil
}

// A retryableError is an error after which the waves can be run again with more hope.
type retryableError struct{ error }

func (s *submitter) runWaves(ctx context.Context) error {
	if err := s.sortSlices(ctx); err != nil {
		return err
	}
	if err := s.chooseRanges(ctx); err != nil {
		return err
	}
	return s.mergeRanges(ctx)
}

func (s *submitter) chooseRanges(ctx context.Context) error {
	var samples []runfile.Sample
	for _, r := range s.sorts {
		samples = append(samples, r.Samples...)
	}
	share := s.share(s.warn)
	share.Known = s.plan.Traits
	order, err := share.Order(ctx)
	if err != nil {
		return err
	}
	// One task must see all lines to find the first N, of which it has few, or to order them by their counts.
	if s.Options.Top == 0 && !s.Options.MostFrequent {
		s.plan.Bounds = runfile.ChooseBounds(order, samples, s.Tasks)
	}
	if s.Options.Log && s.Options.Unique { // whose repeats are among the entries of one time
		runfile.KeepTiesTogether(s.plan.Bounds)
	}
	for _, r := range s.sorts {
		s.plan.Files = append(s.plan.Files, sortResult{r.Layout.Locate(order, r.PageStarts, s.plan.Bounds), r.payloadSum})
	}
	return workdir.Write(s.dir, rangesFile, s.plan)
}

func (s *submitter) mergeRanges(ctx context.Context) error {
	current := digest(s.plan)
	check := func(_ int, r *taskReport) error {
		if r.PlanDigest != current {
			return errOutdated
		}
		return s.checkPart(r)
	}
	reports, failures, err := s.runWave(ctx, wave{name: mergeWave, phase: job.MergeTasks, size: len(s.plan.Bounds) + 1, check: check})
	if err != nil {
		return err
	}
	s.merges = reports
	for _, f := range failures {
		for _, task := range f.Damaged {
			if err := s.dir.Remove(resultName(sortWave, task)); err != nil {
				return err
			}
		}
		err = retryableError{errors.New(f.Message)}
	}
	if err != nil {
		s.warn(fmt.Errorf("%w; running again the tasks that this concerns", err))
	}
	return err
}

func (s *submitter) progress(p job.Progress) {
	s.callbackMu.Lock()
	defer s.callbackMu.Unlock()
	if s.onProgress != nil {
		s.onProgress(p)
	}
}

// warn gives each kind of warning once, though many tasks may have found cause for it. A
// warning names the place first, and what follows a semicolon is the same for its kind.
func (s *submitter) warn(err error) {
	s.callbackMu.Lock()
	defer s.callbackMu.Unlock()
	kind := err.Error()
	if _, advice, ok := strings.Cut(kind, "; "); ok {
		kind = advice
	}
	if !s.warned[kind] && s.Options.Warn != nil {
		s.Options.Warn(err)
	}
	s.warned[kind] = true
}

func (s *submitter) totalStats() (stats job.Stats, f Figures) {
	for _, r := range slices.Concat(s.sorts, s.merges) {
		stats.Add(r.Stats)
	}
	f = Figures{SortTasks: len(s.sorts), MergeTasks: len(s.merges)}
	f.Reused = max(f.SortTasks+f.MergeTasks-len(s.started), 0)
	var largest int64
	for _, r := range s.merges {
		largest = max(largest, r.Size)
	}
	f.LargestRange = float64(largest) * float64(f.MergeTasks) / float64(max(s.outputSize(), 1))
	return stats, f
}

func (s *submitter) outputSize() (total int64) {
	for _, r := range s.merges {
		total += r.Size
	}
	return total
}
