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

// A pace is how a submission spends its time.
type pace struct {
	// It asks ever less often, since each question costs the controller.
	firstPause, longestPause time.Duration

	patience  time.Duration // with a controller that is away
	usualWait time.Duration // in a queue, which needs no word
}

var usualPace = pace{firstPause: time.Second, longestPause: 30 * time.Second, patience: 5 * time.Minute, usualWait: time.Minute}

func (p pace) after(pause time.Duration) time.Duration { return min(pause+pause/4, p.longestPause) }

// A submission is a wave's job arrays.
type submission struct {
	Wave
	pace
	script   string // its name, which no other job's has
	throttle string // the %N of the user's --array, or empty
	limit    int    // on an array's indexes

	waiting []int // the tasks that are in no array yet
	ids     []string
	cluster []string // the option that names it, if it is not the local one
	doubted bool     // some array may have been taken without our hearing its number
}

func (p pace) runSlurm(ctx context.Context, w Wave) error {
	s := &submission{Wave: w, pace: p, script: w.Name + "-" + rand.Text() + ".sh", throttle: throttle(w.Args), waiting: w.Tasks}
	if err := os.WriteFile(w.Dir.Path(s.script), []byte(script), 0o600); err != nil {
		return fault.File("write failed", w.Dir.Path(s.script), err)
	}
	defer os.Remove(w.Dir.Path(s.script)) // Slurm keeps a copy

	err := s.run(ctx)
	if err == errAnswered {
		_ = s.cancel("--state=PENDING") // an earlier attempt may have done their work; at worst they find it done
		return nil
	}
	if err != nil {
		return errors.Join(err, s.cancel())
	}
	return nil
}

var errAnswered = errors.New("all tasks have left word")

func (s *submission) sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-s.Answered:
		if ctx.Err() != nil { // it is closed after a failure too
			return ctx.Err()
		}
		return errAnswered
	case <-time.After(pause):
		return nil
	}
}

// run submits tasks as fast as the site takes them, until none is left in the queue.
func (s *submission) run(ctx context.Context) (err error) {
	if s.limit, err = s.askArrayLimit(ctx); err != nil {
		return err
	}
	room := len(s.waiting) // how many to offer at once
	queued := 0            // at the last look, and since
	var last *queue        // nil before the first
	idleSince := time.Now()
	for pause := s.firstPause; ; pause = s.after(pause) {
		submitted, refusal, err := s.offer(ctx, room)
		if err != nil {
			return err
		}
		if submitted > 0 {
			queued += submitted
			pause = s.firstPause
		} else if refusal != nil && last != nil && queued == 0 {
			if !last.others || !namesSubmitLimit(refusal) {
				return refusal // as no job that ends can make room
			}
			s.Warn(fmt.Errorf("no %s task has been submitted; your other jobs are as many as Slurm takes", s.Name))
		}

		if err := s.sleep(ctx, pause); err != nil {
			return err
		}
		if last, err = s.askQueue(ctx); err != nil {
			return err
		}
		if last.ours == 0 && len(s.waiting) == 0 {
			return ctx.Err()
		}
		if last.running {
			idleSince = time.Now()
		} else {
			s.explainWait(last.pending, time.Since(idleSince))
		}
		room, queued = s.room(queued, last.ours), last.ours
	}
}

// room returns how many tasks are worth offering, given how many were in the queue and are now.
func (s *submission) room(before, now int) int {
	switch {
	case now == 0:
		return len(s.waiting)
	case s.throttle != "": // which holds for each array by itself
		return 0
	}
	return 2 * max(before-now, 0) // other jobs may have made room too
}

// offer submits arrays of at most so many tasks. A site may limit the jobs that a user has in
// the queue, and counts each task as one, so what it refuses for that is offered again in halves.
func (s *submission) offer(ctx context.Context, most int) (submitted int, refusal, err error) {
	for most > 0 && len(s.waiting) > 0 && ctx.Err() == nil {
		n, _ := slices.BinarySearch(s.waiting, s.waiting[0]+s.limit)
		n = min(n, most)
		err := s.submit(ctx, s.waiting[:n])
		if isOverLimit(err) {
			most, refusal = n/2, err
			continue
		}
		if err != nil {
			return submitted, nil, err
		}
		s.waiting = s.waiting[n:]
		submitted += n
		if s.throttle != "" {
			break
		}
	}
	return submitted, refusal, ctx.Err()
}

// explainWait gives Slurm's reason for starting no task. That is no error, since
// even a job that no node can hold may start once others have been added.
func (s *submission) explainWait(first *pending, waited time.Duration) {
	usual := []string{"None", "Priority", "Resources", "JobArrayTaskLimit"}
	if first == nil || waited < s.usualWait && slices.Contains(usual, first.reason) {
		return
	}
	s.Warn(fmt.Errorf("no %s task is running (each asks for cpus=%s, mem=%s); Slurm's reason is %s", s.Name, first.cores, first.memory, first.reason))
}
