package scheduler

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// script runs one task. An array's indexes are limited, so $4 is added to them.
const script = "#!/bin/sh\nexec \"$1\" " + TaskOption + ` "$2" "$3" "$((SLURM_ARRAY_TASK_ID + $4))"` + "\n"

// A submission is a wave's job arrays.
type submission struct {
	Wave
	ids     []string
	cluster []string // the option that names it, if it is not the local one
}

func runSlurm(ctx context.Context, w Wave) (err error) {
	s := &submission{Wave: w}
	defer func() {
		if err != nil {
			err = errors.Join(err, s.cancel())
		}
	}()
	config, err := output(command("scontrol", "show", "config"))
	if err != nil {
		return err
	}
	limit := arrayLimit(config)
	if limit == 0 {
		return errors.New("this Slurm allows no job arrays")
	}
	if err := os.WriteFile(w.Dir.Path("task.sh"), []byte(script), 0o600); err != nil {
		return fault.File("write failed", w.Dir.Path("task.sh"), err)
	}
	for tasks := w.Tasks; len(tasks) > 0 && ctx.Err() == nil; {
		n, _ := slices.BinarySearch(tasks, tasks[0]+limit)
		if err := s.submit(tasks[:n]); err != nil {
			return err
		}
		tasks = tasks[n:]
	}
	return s.wait(ctx)
}

// command returns one of Slurm's, without the variables that would make it overlook jobs.
// It is not interrupted, since a job whose number we missed could not be cancelled.
func command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SQUEUE_") || strings.HasPrefix(v, "SCANCEL_") })
	detach(cmd)
	return cmd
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

// indexes returns tasks as --array takes them, counted from the first.
func indexes(tasks []int) string {
	var spans []string
	for i := 0; i < len(tasks); i++ {
		start := tasks[i]
		for i+1 < len(tasks) && tasks[i+1] == tasks[i]+1 {
			i++
		}
		spans = append(spans, fmt.Sprintf("%d-%d", start-tasks[0], tasks[i]-tasks[0]))
	}
	return strings.Join(spans, ",")
}

func (s *submission) submit(tasks []int) error {
	// In a pattern, %% is a per cent sign, and a backslash turns all replacing off.
	log := strings.ReplaceAll(s.Dir.Path(s.Name), "%", "%%") + "-%A_%a" + LogSuffix
	if strings.Contains(log, `\`) {
		log = os.DevNull
	}
	const overhead = 64 // MiB; a task's peak is at most 1.1 times its budget, and 20 MiB
	args := []string{
		"--job-name=smoothsort-" + s.Name, "--chdir=/", "--output=" + log, "--ntasks=1",
		fmt.Sprintf("--cpus-per-task=%d", s.Cores),
	}
	if !slices.ContainsFunc(s.Args, func(arg string) bool { return strings.HasPrefix(arg, "--mem-per-") }) { // which excludes --mem
		args = append(args, fmt.Sprintf("--mem=%dM", s.Memory>>20*11/10+overhead))
	}
	args = append(args, s.Args...)
	args = append(args, "--parsable", "--array="+indexes(tasks), s.Dir.Path("task.sh"), s.Program, string(s.Dir), s.Name, strconv.Itoa(tasks[0]))
	printed, err := output(command("sbatch", args...))
	if err != nil {
		return err
	}
	lines := strings.Split(strings.TrimSpace(printed), "\n") // a site's wrapper may add some
	id, cluster, named := strings.Cut(lines[len(lines)-1], ";")
	if _, err := strconv.Atoi(id); err != nil {
		return fmt.Errorf("sbatch printed %q, and not a job's number", printed)
	}
	s.ids = append(s.ids, id)
	if named {
		s.cluster = []string{"--clusters=" + cluster}
	}
	return nil
}

// wait asks ever less often whether any task is left, since each question costs the
// controller. It bears with one that is away for some minutes.
func (s *submission) wait(ctx context.Context) error {
	const longestPause, patience = 30 * time.Second, 5 * time.Minute
	answered := time.Now()
	for pause := time.Second; ; pause = min(pause+pause/4, longestPause) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-s.Answered:
			return nil
		case <-time.After(pause):
		}
		queue, err := output(command("squeue", append(s.cluster, "--all", "--noheader", "--format=%F", fmt.Sprintf("--user=%d", os.Getuid()))...))
		if err != nil && time.Since(answered) < patience {
			continue
		}
		if err != nil || !slices.ContainsFunc(strings.Fields(queue), func(id string) bool { return slices.Contains(s.ids, id) }) {
			return cmp.Or(err, ctx.Err())
		}
		answered = time.Now()
	}
}

func (s *submission) cancel() error {
	if len(s.ids) == 0 {
		return nil
	}
	_, err := output(command("scancel", slices.Concat(s.cluster, []string{"--quiet"}, s.ids)...))
	return err
}
