package scheduler

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// script runs one task. Slurm limits the indexes of an array, so they start at 0, and $4 is the number of the
// array's first task.
const script = "#!/bin/sh\nexec \"$1\" " + TaskOption + ` "$2" "$3" "$((SLURM_ARRAY_TASK_ID + $4))"` + "\n"

// A pollConfig holds the intervals and timeouts with which a submission polls Slurm.
type pollConfig struct {
	// The pause between polls grows, because each poll is work for the controller.
	firstPause, longestPause time.Duration

	retryTimeout time.Duration // how long to retry while the controller is unreachable
	normalWait   time.Duration // how long tasks may be queued before the user is told why
}

var defaultPolling = pollConfig{firstPause: time.Second, longestPause: 30 * time.Second, retryTimeout: 5 * time.Minute, normalWait: time.Minute}

func (p pollConfig) nextPause(pause time.Duration) time.Duration {
	return min(pause+pause/4, p.longestPause)
}

// A submission submits one wave to Slurm as job arrays, and tracks them.
type submission struct {
	Wave
	pollConfig
	script     string // the script's file name, which is unique to this submission
	throttle   string // the %N of the user's --array, or empty
	arrayLimit int    // the number of indexes that an array may use

	unsubmitted []int    // the tasks that are in no array yet
	ids         []string // the job IDs of the submitted arrays
	clusterArgs []string // the --clusters option, if the arrays went to another cluster
	unconfirmed bool     // Slurm may have accepted an array whose ID we did not receive
}

func (p pollConfig) runSlurm(ctx context.Context, w Wave) error {
	s := &submission{Wave: w, pollConfig: p, script: w.Name + "-" + rand.Text() + ".sh", throttle: throttle(w.Args), unsubmitted: w.Tasks}
	if err := os.WriteFile(w.Dir.Path(s.script), []byte(script), 0o600); err != nil {
		return fault.File("write failed", w.Dir.Path(s.script), err)
	}
	defer os.Remove(w.Dir.Path(s.script)) // Slurm keeps a copy

	err := s.run(ctx)
	if err == errFinished {
		// Tasks can still be queued if an earlier attempt has done their work. If they cannot be cancelled,
		// they will find their results there and exit.
		_ = s.cancel("--state=PENDING")
		return nil
	}
	if err != nil {
		return errors.Join(err, s.cancel())
	}
	return nil
}

var errFinished = errors.New("all tasks have finished")

// sleep waits for pause to pass. It returns early with an error if ctx is done, or with errFinished if all
// tasks have finished.
func (s *submission) sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-s.Finished:
		if ctx.Err() != nil { // Finished is also closed after a failure
			return ctx.Err()
		}
		return errFinished
	case <-time.After(pause):
		return nil
	}
}

// run submits the tasks as fast as Slurm accepts them, and returns when none is left in the queue.
func (s *submission) run(ctx context.Context) (err error) {
	if s.arrayLimit, err = s.queryArrayLimit(ctx); err != nil {
		return err
	}
	batchSize := len(s.unsubmitted) // how many tasks to submit at once
	queued := 0                     // our tasks in the queue at the last poll, plus those submitted since
	var last *queueStatus           // the result of the last poll, or nil
	idleSince := time.Now()
	for pause := s.firstPause; ; pause = s.nextPause(pause) {
		submitted, refusal, err := s.submitBatch(ctx, batchSize)
		if err != nil {
			return err
		}
		if submitted > 0 {
			queued += submitted
			pause = s.firstPause
		} else if refusal != nil && last != nil && queued == 0 {
			if !last.hasOtherJobs || !namesSubmitLimit(refusal) {
				return refusal // waiting for other jobs to end would not help
			}
			s.Warn(fmt.Errorf("no %s task has been submitted; your other jobs have reached Slurm's limit on submitted jobs", s.Name))
		}

		if err := s.sleep(ctx, pause); err != nil {
			return err
		}
		if last, err = s.queryQueue(ctx); err != nil {
			return err
		}
		if last.ours == 0 && len(s.unsubmitted) == 0 {
			return ctx.Err()
		}
		if last.running {
			idleSince = time.Now()
		} else {
			s.explainWait(last.firstPending, time.Since(idleSince))
		}
		batchSize, queued = s.nextBatchSize(queued, last.ours), last.ours
	}
}

// nextBatchSize returns how many tasks to try to submit next, given how many of ours were in the queue before
// the last poll and how many are now.
func (s *submission) nextBatchSize(before, now int) int {
	switch {
	case now == 0:
		return len(s.unsubmitted)
	case s.throttle != "": // a throttle applies per array, so only one array may be queued
		return 0
	}
	return 2 * max(before-now, 0) // the user's other jobs may have ended too
}

// submitBatch submits the remaining tasks in arrays of at most batchSize tasks, or only one array if there is
// a throttle. A site may limit how many jobs a user has in the queue, and counts each task as a job. When an
// array is refused for that reason, submitBatch halves the size and tries again. It returns the last such
// error as refusal.
func (s *submission) submitBatch(ctx context.Context, batchSize int) (submitted int, refusal, err error) {
	for batchSize > 0 && len(s.unsubmitted) > 0 && ctx.Err() == nil {
		n, _ := slices.BinarySearch(s.unsubmitted, s.unsubmitted[0]+s.arrayLimit)
		n = min(n, batchSize)
		err := s.submit(ctx, s.unsubmitted[:n])
		if isOverLimit(err) {
			batchSize, refusal = n/2, err
			continue
		}
		if err != nil {
			return submitted, nil, err
		}
		s.unsubmitted = s.unsubmitted[n:]
		submitted += n
		if s.throttle != "" {
			break
		}
	}
	return submitted, refusal, ctx.Err()
}

// explainWait warns with Slurm's reason for starting none of the tasks: at once if the reason is unusual, and
// otherwise after s.normalWait. It is not an error, because even a job that fits no node may start once more
// nodes are added.
func (s *submission) explainWait(first *pendingTask, waited time.Duration) {
	normalReasons := []string{"None", "Priority", "Resources", "JobArrayTaskLimit"}
	if first == nil || waited < s.normalWait && slices.Contains(normalReasons, first.reason) {
		return
	}
	s.Warn(fmt.Errorf("no %s task is running (each asks for cpus=%s, mem=%s); Slurm's reason is %s", s.Name, first.cores, first.memory, first.reason))
}
