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

// script runs one task. An array's indexes are limited, so $4 is added to them.
const script = "#!/bin/sh\nexec \"$1\" " + TaskOption + ` "$2" "$3" "$((SLURM_ARRAY_TASK_ID + $4))"` + "\n"

// A polling is how a submission spends its time.
type polling struct {
	// It asks ever less often, since each question costs the controller.
	firstPause, longestPause time.Duration

	retryTimeout time.Duration // with a controller that is away
	normalWait   time.Duration // in a queue, which needs no word
}

var defaultPolling = polling{firstPause: time.Second, longestPause: 30 * time.Second, retryTimeout: 5 * time.Minute, normalWait: time.Minute}

func (p polling) nextPause(pause time.Duration) time.Duration {
	return min(pause+pause/4, p.longestPause)
}

// A submission is a wave's job arrays.
type submission struct {
	Wave
	polling
	script     string // its name, which no other job's has
	throttle   string // the %N of the user's --array, or empty
	arrayLimit int    // on an array's indexes

	unsubmitted []int // the tasks that are in no array yet
	ids         []string
	clusterArgs []string // the option that names it, if it is not the local one
	unconfirmed bool     // some array may have been taken without our hearing its number
}

func (p polling) runSlurm(ctx context.Context, w Wave) error {
	s := &submission{Wave: w, polling: p, script: w.Name + "-" + rand.Text() + ".sh", throttle: throttle(w.Args), unsubmitted: w.Tasks}
	if err := os.WriteFile(w.Dir.Path(s.script), []byte(script), 0o600); err != nil {
		return fault.File("write failed", w.Dir.Path(s.script), err)
	}
	defer os.Remove(w.Dir.Path(s.script)) // Slurm keeps a copy

	err := s.run(ctx)
	if err == errFinished {
		_ = s.cancel("--state=PENDING") // an earlier attempt may have done their work; at worst they find it done
		return nil
	}
	if err != nil {
		return errors.Join(err, s.cancel())
	}
	return nil
}

var errFinished = errors.New("all tasks have left word")

func (s *submission) sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-s.Finished:
		if ctx.Err() != nil { // it is closed after a failure too
			return ctx.Err()
		}
		return errFinished
	case <-time.After(pause):
		return nil
	}
}

// run submits tasks as fast as the site takes them, until none is left in the queue.
func (s *submission) run(ctx context.Context) (err error) {
	if s.arrayLimit, err = s.queryArrayLimit(ctx); err != nil {
		return err
	}
	batchSize := len(s.unsubmitted) // how many to offer at once
	queued := 0                     // at the last look, and since
	var last *queueStatus           // nil before the first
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
				return refusal // as no job that ends can make room
			}
			s.Warn(fmt.Errorf("no %s task has been submitted; your other jobs are as many as Slurm takes", s.Name))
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

// nextBatchSize returns how many tasks are worth offering, given how many were in the queue and are now.
func (s *submission) nextBatchSize(before, now int) int {
	switch {
	case now == 0:
		return len(s.unsubmitted)
	case s.throttle != "": // which holds for each array by itself
		return 0
	}
	return 2 * max(before-now, 0) // other jobs may have made room too
}

// submitBatch submits arrays of at most so many tasks. A site may limit the jobs that a user has in
// the queue, and counts each task as one, so what it refuses for that is offered again in halves.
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

// explainWait gives Slurm's reason for starting no task. That is no error, since
// even a job that no node can hold may start once others have been added.
func (s *submission) explainWait(first *pendingTask, waited time.Duration) {
	normalReasons := []string{"None", "Priority", "Resources", "JobArrayTaskLimit"}
	if first == nil || waited < s.normalWait && slices.Contains(normalReasons, first.reason) {
		return
	}
	s.Warn(fmt.Errorf("no %s task is running (each asks for cpus=%s, mem=%s); Slurm's reason is %s", s.Name, first.cores, first.memory, first.reason))
}
