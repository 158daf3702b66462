package cluster

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/smoothsort/smoothsort/internal/cluster/scheduler"
	"github.com/smoothsort/smoothsort/internal/cluster/workdir"
	"github.com/smoothsort/smoothsort/internal/job"
)

var errOutdated = errors.New("the result is outdated")

// A wave is a set of tasks that can run in parallel, and the state of their results.
type wave struct {
	name  string
	phase job.Phase
	size  int
	check func(task int, r *taskReport) error // returns errOutdated if the task must run again

	reports  []taskReport
	failures map[int]taskFailure // the failures that running tasks again may fix
	started  int                 // the number of tasks given to the scheduler
	pending  []int               // the tasks that have neither a report nor a failure yet
}

// runWave runs the tasks whose results are missing or damaged. Unless there is an error,
// each task then has a report or a failure.
func (s *submitter) runWave(ctx context.Context, w wave) ([]taskReport, map[int]taskFailure, error) {
	w.reports = make([]taskReport, w.size)
	w.failures = map[int]taskFailure{}
	if err := s.loadExistingResults(&w); err != nil || len(w.pending) == 0 {
		return w.reports, nil, err
	}

	w.started = len(w.pending)
	finished := make(chan struct{})
	tasks := scheduler.Wave{
		Program: s.config.Program, Dir: s.dir, Name: w.name, Tasks: slices.Clone(w.pending),
		Memory: s.Options.Memory, Cores: s.Options.Parallel, Args: s.config.Args, Warn: s.warn, Finished: finished,
	}
	running, cancel := context.WithCancel(ctx)
	defer cancel()
	ended := make(chan struct{})
	var schedulerErr error
	go func() {
		defer close(ended)
		schedulerErr = s.config.Scheduler(running, tasks)
	}()

	err := s.watch(&w, ended)
	if err != nil {
		cancel()
	}
	close(finished)
	<-ended
	if err := cmp.Or(err, schedulerErr); err != nil {
		return nil, nil, err
	}
	if err := s.awaitLateResults(&w); err != nil {
		return nil, nil, err
	}
	// Killed tasks leave drafts. They can be removed only now that the wave is over, because until then a
	// draft may belong to a task of an earlier attempt that is still running.
	s.removeWaveFiles(&w, workdir.DraftSuffix)
	return w.reports, w.failures, nil
}

// loadExistingResults loads the valid results of earlier attempts. It marks the other tasks as pending, and
// removes their old files.
func (s *submitter) loadExistingResults(w *wave) error {
	for task := range w.size {
		err := s.readReport(w, task)
		if err == nil {
			continue
		}
		if err != errOutdated && !errors.Is(err, fs.ErrNotExist) && !workdir.IsDamage(err) {
			return err
		}
		name := resultName(w.name, task)
		if err := cmp.Or(s.dir.Remove(name), s.dir.Remove(name+failedSuffix)); err != nil {
			return err
		}
		w.pending = append(w.pending, task)
		s.started[name] = true
	}
	s.removeWaveFiles(w, scheduler.LogSuffix) // so that an old log is not quoted in an error of this attempt
	return nil
}

// waveFiles returns the names of the wave's files that end with suffix.
func (s *submitter) waveFiles(w *wave, suffix string) (names []string) {
	for name := range s.listDir() {
		if strings.HasPrefix(name, w.name) && strings.HasSuffix(name, suffix) {
			names = append(names, name)
		}
	}
	return names
}

func (s *submitter) removeWaveFiles(w *wave, suffix string) {
	for _, name := range s.waveFiles(w, suffix) {
		_ = s.dir.Remove(name) // a leftover log or draft does not affect the result
	}
}

func (s *submitter) readReport(w *wave, task int) error {
	r, sum, err := workdir.Read[taskReport](s.dir, resultName(w.name, task))
	if err != nil {
		return err
	}
	if err := w.check(task, &r); err != nil {
		return err
	}
	r.payloadSum = sum
	w.reports[task] = r
	return nil
}

// listDir returns the names in the job's directory. On a network file system, listing the directory is both
// cheaper and more up to date than calling stat for each name.
func (s *submitter) listDir() map[string]bool {
	entries, _ := os.ReadDir(string(s.dir)) // callers poll, and report a result that never appears
	names := map[string]bool{}
	for _, e := range entries {
		names[e.Name()] = true
	}
	return names
}

// watch polls the job's directory. It returns when every task has a report or a failure, when a task has
// failed in a way that a retry cannot fix, or when ended is closed.
func (s *submitter) watch(w *wave, ended <-chan struct{}) error {
	for pause := 10 * time.Millisecond; ; pause = min(pause+pause/8, time.Second) {
		if err := s.collect(w); err != nil || len(w.pending) == 0 {
			return err
		}
		select {
		case <-ended:
			return s.collect(w)
		case <-time.After(pause):
		}
	}
}

// collect reads the reports and failures that pending tasks have written, and removes those tasks from
// w.pending.
func (s *submitter) collect(w *wave) (err error) {
	names := s.listDir()
	w.pending = slices.DeleteFunc(w.pending, func(task int) bool {
		name := resultName(w.name, task)
		if names[name] && s.readReport(w, task) == nil {
			return true
		}
		if !names[name+failedSuffix] {
			return false
		}
		f, _, readErr := workdir.Read[taskFailure](s.dir, name+failedSuffix)
		if readErr != nil {
			err = cmp.Or(err, readErr)
		} else if !f.retryable() {
			err = cmp.Or(err, f.asError(w.name, task))
		}
		w.failures[task] = f
		return true
	})
	s.progress(job.Progress{Phase: w.phase, Done: int64(w.size - len(w.pending)), Total: int64(w.size)})
	return err
}

// awaitLateResults gives the file system a second to show what other machines have written. A task that still
// has neither a report nor a failure was killed or never started, which is an error.
func (s *submitter) awaitLateResults(w *wave) error {
	if len(w.pending) == 0 {
		return nil
	}
	late := make(chan struct{})
	defer time.AfterFunc(time.Second, func() { close(late) }).Stop()
	if err := s.watch(w, late); err != nil || len(w.pending) == 0 {
		return err
	}
	message := fmt.Sprintf("%s task %d ended without a result", w.name, w.pending[0])
	if more := len(w.pending) - 1; more > 0 {
		message += fmt.Sprintf(", as did %d more", more)
	}
	if line := s.lastLogLine(w); line != "" {
		message += " (" + line + ")"
	}
	return errors.New(message + s.missingResultHint(w))
}

// missingResultHint returns advice for the user about tasks that ended without a result. It suggests resuming
// only if some task has started, since otherwise the setup is at fault.
func (s *submitter) missingResultHint(w *wave) string {
	anyStarted := len(w.pending) < w.started || len(s.waveFiles(w, workdir.DraftSuffix)) > 0
	if anyStarted {
		return "; run the same command again to resume"
	}
	return "; no task has started, so check that every node has this program and the work directory, " +
		"and check the scheduler's options, including those in its variables (PARALLEL, SBATCH_*) and profiles"
}

// lastLogLine returns the last line of one of the wave's logs, or "" if all are empty. That may be the
// scheduler's message about a time limit, for example.
func (s *submitter) lastLogLine(w *wave) string {
	for _, name := range s.waveFiles(w, scheduler.LogSuffix) {
		text, _ := os.ReadFile(s.dir.Path(name)) // only used to add detail to an error
		text = bytes.TrimSpace(text)
		if len(text) > 0 {
			return string(text[bytes.LastIndexByte(text, '\n')+1:])
		}
	}
	return ""
}
