package scheduler

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/smoothsort/smoothsort/internal/sys/child"
)

// slurmCommand returns a Slurm command. It removes the environment variables that would make the command
// overlook jobs or wait for them. The command is shielded from interrupts, because a job whose ID we never
// received would be hard to cancel.
func slurmCommand(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "SQUEUE_") || strings.HasPrefix(v, "SCANCEL_") || strings.HasPrefix(v, "SBATCH_WAIT=")
	})
	child.Detach(cmd)
	return cmd
}

// errorContains reports whether err's message contains any of the phrases. Matching on text is safe because
// Slurm's messages are never translated.
func errorContains(err error, phrases ...string) bool {
	return err != nil && slices.ContainsFunc(phrases, func(w string) bool { return strings.Contains(err.Error(), w) })
}

func isUnreachable(err error) bool {
	return errorContains(err, "Unable to contact slurm controller", "Socket timed out", "Zero Bytes were transmitted", "in standby mode")
}

// withRetries calls call, and repeats it for up to s.retryTimeout while Slurm's controller is unreachable. It
// also retries after any failure of squeue, whatever the message, because giving up then would lose the
// tasks.
func (s *submission) withRetries(ctx context.Context, call func() error) error {
	start := time.Now()
	for pause := s.firstPause; ; pause = s.nextPause(pause) {
		err := call()
		_, isQueueError := errors.AsType[queueError](err)
		if !isQueueError && !isUnreachable(err) || time.Since(start) > s.retryTimeout {
			return err
		}
		s.Warn(fmt.Errorf("%w; trying again for up to %.0f minutes", err, s.retryTimeout.Minutes()))
		if err := s.sleep(ctx, pause); err != nil {
			return err
		}
	}
}

func (s *submission) queryArrayLimit(ctx context.Context) (int, error) {
	var config string
	err := s.withRetries(ctx, func() (err error) {
		config, err = output(slurmCommand("scontrol", "show", "config"))
		return err
	})
	limit := arrayLimit(config)
	if limit == 0 {
		return 0, errors.New("this Slurm allows no job arrays")
	}
	return limit, err
}

// arrayLimit returns how many tasks a job array may have, given the output of "scontrol show config".
func arrayLimit(config string) int {
	limit := 1001 // Slurm's default
	words := strings.FieldsFunc(strings.ToLower(config), func(c rune) bool { return strings.ContainsRune(" \t\n=,", c) })
	number := func(name string) (int, bool) {
		i := slices.Index(words, name)
		if i < 0 || i+1 == len(words) {
			return 0, false
		}
		n, err := strconv.Atoi(words[i+1])
		return n, err == nil
	}
	if n, ok := number("maxarraysize"); ok {
		limit = n
	}
	if n, ok := number("max_array_tasks"); ok {
		limit = min(limit, n)
	}
	return limit
}

// A queueStatus summarizes the user's queued and running jobs.
type queueStatus struct {
	ours         int          // the number of this submission's tasks
	running      bool         // some of this submission's tasks have started
	firstPending *pendingTask // this submission's first task that has not started, or nil
	hasOtherJobs bool
}

// A pendingTask is a task that waits to start.
type pendingTask struct{ cores, memory, reason string }

// A queueError is a failure of squeue.
type queueError struct{ error }

func (s *submission) squeue(options ...string) (string, error) {
	args := slices.Concat(s.clusterArgs, []string{"--all", "--noheader", fmt.Sprintf("--user=%d", os.Getuid())}, options)
	printed, err := output(slurmCommand("squeue", args...))
	if err != nil {
		return "", queueError{err}
	}
	return printed, nil
}

func (s *submission) queryQueue(ctx context.Context) (*queueStatus, error) {
	var printed string
	err := s.withRetries(ctx, func() (err error) {
		printed, err = s.squeue("--array", "--format=%F %t %C %m %r")
		return err
	})
	q := new(queueStatus)
	for line := range strings.Lines(printed) {
		fields := strings.SplitN(strings.TrimSpace(line), " ", 5)
		if len(fields) < 5 { // a heading that names a cluster
			continue
		}
		id, state := fields[0], fields[1]
		if !slices.Contains(s.ids, id) {
			q.hasOtherJobs = true
			continue
		}
		q.ours++
		q.running = q.running || state != "PD"
		if state == "PD" && q.firstPending == nil {
			q.firstPending = &pendingTask{cores: fields[2], memory: fields[3], reason: fields[4]}
		}
	}
	return q, err
}

// findUnconfirmedArrays searches the queue for arrays that run this submission's script, but whose IDs sbatch
// did not report. It adds them to s.ids, and reports whether it found any.
func (s *submission) findUnconfirmedArrays() (found bool, err error) {
	const mark = "smoothsort-job:" // starts each entry, since a path may hold line ends
	printed, err := s.squeue("--states=all", "--format="+mark+"%F %o")
	for entry := range strings.SplitSeq(printed, mark) {
		id, command, _ := strings.Cut(entry, " ")
		if strings.Contains(command, s.script) && !slices.Contains(s.ids, id) {
			s.ids = append(s.ids, id)
			found = true
		}
	}
	return found, err
}

// cancel runs scancel, with the given options, on all of the submission's arrays.
func (s *submission) cancel(options ...string) (err error) {
	if s.unconfirmed {
		_, err = s.findUnconfirmedArrays()
	}
	if len(s.ids) == 0 {
		return err
	}
	_, err = output(slurmCommand("scancel", slices.Concat(s.clusterArgs, []string{"--quiet"}, options, s.ids)...))
	return err
}
