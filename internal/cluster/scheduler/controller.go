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
)

// command returns one of Slurm's, without the variables that would make it overlook jobs or wait
// for them. It is not interrupted, since a job whose number we missed would be hard to cancel.
func command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "SQUEUE_") || strings.HasPrefix(v, "SCANCEL_") || strings.HasPrefix(v, "SBATCH_WAIT=")
	})
	detach(cmd)
	return cmd
}

// says reports whether an error has any of some words. Slurm's are never translated.
func says(err error, words ...string) bool {
	return err != nil && slices.ContainsFunc(words, func(w string) bool { return strings.Contains(err.Error(), w) })
}

func isUnreachable(err error) bool {
	return says(err, "Unable to contact slurm controller", "Socket timed out", "Zero Bytes were transmitted", "in standby mode")
}

// patiently asks until the controller answers, and bears with one that is away for some minutes.
// It bears with any failure of squeue, in whatever words, as giving up then would lose the tasks.
func (s *submission) patiently(ctx context.Context, ask func() error) error {
	start := time.Now()
	for pause := s.firstPause; ; pause = s.after(pause) {
		err := ask()
		_, asking := errors.AsType[queueError](err)
		if !asking && !isUnreachable(err) || time.Since(start) > s.patience {
			return err
		}
		s.Warn(fmt.Errorf("%w; trying again for up to %.0f minutes", err, s.patience.Minutes()))
		if err := s.sleep(ctx, pause); err != nil {
			return err
		}
	}
}

func (s *submission) askArrayLimit(ctx context.Context) (int, error) {
	var config string
	err := s.patiently(ctx, func() (err error) {
		config, err = output(command("scontrol", "show", "config"))
		return err
	})
	limit := arrayLimit(config)
	if limit == 0 {
		return 0, errors.New("this Slurm allows no job arrays")
	}
	return limit, err
}

// arrayLimit returns how many tasks an array may have, by what scontrol shows.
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

// A queue is what Slurm has of the user's jobs that have not ended.
type queue struct {
	ours    int      // tasks of the submission
	running bool     // some of those have started
	pending *pending // the first that has not, or nil
	others  bool
}

// A pending is a task that waits to start.
type pending struct{ cores, memory, reason string }

// A queueError is a failure of squeue.
type queueError struct{ error }

func (s *submission) squeue(options ...string) (string, error) {
	args := slices.Concat(s.cluster, []string{"--all", "--noheader", fmt.Sprintf("--user=%d", os.Getuid())}, options)
	printed, err := output(command("squeue", args...))
	if err != nil {
		return "", queueError{err}
	}
	return printed, nil
}

func (s *submission) askQueue(ctx context.Context) (*queue, error) {
	var printed string
	err := s.patiently(ctx, func() (err error) {
		printed, err = s.squeue("--array", "--format=%F %t %C %m %r")
		return err
	})
	q := new(queue)
	for line := range strings.Lines(printed) {
		fields := strings.SplitN(strings.TrimSpace(line), " ", 5)
		if len(fields) < 5 { // it names a cluster
			continue
		}
		id, state := fields[0], fields[1]
		if !slices.Contains(s.ids, id) {
			q.others = true
			continue
		}
		q.ours++
		q.running = q.running || state != "PD"
		if state == "PD" && q.pending == nil {
			q.pending = &pending{cores: fields[2], memory: fields[3], reason: fields[4]}
		}
	}
	return q, err
}

// adopt finds by their script any arrays whose numbers sbatch has not told, and reports whether there are any.
func (s *submission) adopt() (found bool, err error) {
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

func (s *submission) cancel(options ...string) (err error) {
	if s.doubted {
		_, err = s.adopt()
	}
	if len(s.ids) == 0 {
		return err
	}
	_, err = output(command("scancel", slices.Concat(s.cluster, []string{"--quiet"}, options, s.ids)...))
	return err
}
