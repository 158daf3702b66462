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
	Args      []string // extra arguments for the scheduler
	WorkDir   string
	Tasks     int    // the most tasks in a wave, or 0 for the default
	PartsDir  string // if not empty, the output stays there as numbered files
	Program   string // the path of this program, on every node
	Version   string // the version of this program
}

// An Output receives the sorted lines. Once Commit has succeeded, the job's files are removed.
type Output interface {
	io.Writer
	Commit() error
}

// TaskStats records how the work was divided among tasks. Its JSON form is part of --stats=json.
type TaskStats struct {
	SortTasks    int     `json:"sort_tasks"`
	MergeTasks   int     `json:"merge_tasks"`
	Reused       int     `json:"reused_tasks"`  // tasks whose results were left by an earlier attempt
	LargestRange float64 `json:"largest_range"` // the largest range's output size divided by the mean
}

// A submitter runs a job from the process that the user has started. It submits the tasks, and collects their
// results.
type submitter struct {
	jobSpec
	config  Config
	dir     workdir.Dir
	started map[string]bool // the result names of the tasks that this attempt has started

	callbackMu sync.Mutex // serializes the callbacks, since a scheduler warns from its own goroutine
	onProgress func(job.Progress)
	warned     map[string]bool

	sorts, merges []taskReport
	plan          mergePlan
}

// Sort sorts the named files to dst. If c.PartsDir is set, the output goes there and dst is not used. After
// an error, calling Sort again with the same arguments resumes the job.
func Sort(ctx context.Context, dst Output, names []string, options job.Options, c Config) (job.Stats, TaskStats, error) {
	start := time.Now()
	s := &submitter{config: c, onProgress: options.Progress, started: map[string]bool{}, warned: map[string]bool{}}
	if err := s.run(ctx, dst, names, options); err != nil {
		return job.Stats{}, TaskStats{}, err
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
	if err := s.startOrResume(ctx, options.RandomSalt == nil && options.Seed == ""); err != nil {
		return err
	}

	// Some failures can be fixed by running a few tasks again.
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
		s.warn(err) // only a warning, since the output is complete
	}
	return nil
}

// A retryableError is an error that running the waves again may fix.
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

// chooseRanges divides the keys into ranges by the sort tasks' samples, and writes the mergePlan.
func (s *submitter) chooseRanges(ctx context.Context) error {
	var samples []runfile.Sample
	for _, r := range s.sorts {
		samples = append(samples, r.Samples...)
	}
	participant := s.participant(s.warn)
	participant.Known = s.plan.Findings
	order, err := participant.Order(ctx)
	if err != nil {
		return err
	}
	// --top and --most-frequent use a single range. One task must see all lines to find the first N, for
	// which each run holds few lines, or to order the lines by their counts.
	if s.Options.Top == 0 && !s.Options.MostFrequent {
		// The duplicates of a log entry are among the entries with the same time, so one task must get all of
		// them.
		keepTiesTogether := s.Options.FormatDropsRepeats()
		s.plan.Bounds = runfile.ChooseBounds(order, samples, s.Tasks, keepTiesTogether)
	}
	for _, r := range s.sorts {
		s.plan.Files = append(s.plan.Files, sortResult{r.Layout.Locate(order, r.PageStarts, s.plan.Bounds), r.payloadSum})
	}
	return workdir.Write(s.dir, rangesFile, s.plan)
}

// mergeRanges runs the second wave. If a task finds runs damaged or missing, it removes the damaged ones and
// returns a retryableError.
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
		s.warn(fmt.Errorf("%w; running the affected tasks again", err))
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

// warn passes on each kind of warning only once, although many tasks may report it. A warning starts with the
// place that it is about, so its kind is identified by the advice after the first semicolon.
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

func (s *submitter) totalStats() (stats job.Stats, f TaskStats) {
	for _, r := range slices.Concat(s.sorts, s.merges) {
		stats.Add(r.Stats)
	}
	f = TaskStats{SortTasks: len(s.sorts), MergeTasks: len(s.merges)}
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
